// Times as people read them. A plan's dates have no time zone, so they are all handled as UTC.

const DAY_SECONDS = 86400;

function formatNumber(value) {
  return String(Number(value.toFixed(3)));
}

function multiples(step, begin, end) {
  const first = Math.ceil(begin / step);
  return Array.from({ length: Math.floor(end / step) - first + 1 }, (_, index) => (first + index) * step);
}

function roundNumbers(begin, end, most) {
  const least = Math.max((end - begin) / most, 0.001);
  const power = 10 ** Math.floor(Math.log10(least));
  return multiples(power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10), begin, end);
}

class Timeline {
  constructor({ origin, unitSeconds, symbol, dateSteps }) {
    Object.assign(this, { unitSeconds, symbol, dateSteps });
    this.origin = origin === null ? null : Date.parse(`${origin}Z`) / 1000;
  }

  date(time) {
    return new Date(Math.round(this.origin + time * this.unitSeconds) * 1000);
  }

  moment(time) {
    if (this.origin === null || isNaN(this.date(time))) return formatNumber(time);
    const date = this.date(time);
    const [day, clock] = date.toISOString().split("T");
    return `${date.toUTCString().slice(0, 3)} ${day} ${clock.slice(0, date.getUTCSeconds() ? 8 : 5)}`;
  }

  length(time) {
    return `${formatNumber(time)} ${this.symbol}`.trim();
  }

  /** Round moments for an axis. The first one always says which day it is. */
  ticks(begin, end, most) {
    const step = this.dateSteps.find((seconds) => seconds >= ((end - begin) / most) * this.unitSeconds);
    if (this.origin === null || !step) {
      return roundNumbers(begin, end, most).map((time) => ({ time, label: this.length(time) }));
    }
    // The first Monday of 1970 was its fifth day.
    const offset = this.origin - 4 * DAY_SECONDS;
    const marks = multiples(step, offset + begin * this.unitSeconds, offset + end * this.unitSeconds);
    return marks.map((mark, index) => {
      const time = (mark - offset) / this.unitSeconds;
      const [weekday, day, month, , clock] = this.date(time).toUTCString().split(/,? /);
      const date = `${weekday} ${Number(day)} ${month}`;
      if (mark % DAY_SECONDS === 0) return { time, label: date, major: true };
      return { time, label: (index ? "" : `${weekday} `) + clock.slice(0, 5) };
    });
  }
}
