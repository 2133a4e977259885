"""A problem's times as people read them: dates if it has a start, or else plain numbers."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from cpmodels.base.dates import SECONDS_IN, TimeUnit, date_of
from cpmodels.report.text import number
from cpmodels.results.result import Problem

_SYMBOLS: dict[TimeUnit, str] = {"second": "s", "minute": "min", "hour": "h", "day": "d"}
_DAY = SECONDS_IN["day"]
# Round distances between the marks on an axis of dates, in seconds.
DATE_STEPS = (
    *(60 * minutes for minutes in (1, 5, 15, 30, 60, 120, 180, 360, 720)),
    *(_DAY * days for days in (1, 2, 7, 14, 28, 91, 364)),
)


@dataclass(frozen=True)
class Timeline:
    start: datetime | None
    time_unit: TimeUnit | None

    @classmethod
    def of(cls, problem: Problem) -> "Timeline":
        return cls(date_of(problem, 0), problem.time_unit)

    @property
    def symbol(self) -> str:
        return _SYMBOLS[self.time_unit] if self.time_unit else ""

    @property
    def unit_seconds(self) -> int:
        return SECONDS_IN[self.time_unit] if self.time_unit else 1

    def date(self, time: float) -> datetime | None:
        return date_of(self, time)

    def moment(self, time: float) -> str:
        date = self.date(time)
        if date is None:
            return number(time)
        return f"{date:%a} {date.isoformat(' ', 'seconds' if date.second else 'minutes')}"

    def length(self, time: float) -> str:
        return f"{number(time)} {self.symbol}".rstrip()

    def ticks(self, begin: float, end: float, most: int) -> list[tuple[float, str]]:
        """Up to `most` round moments for an axis, with their labels."""
        least = (end - begin) / most
        step = next((step for step in DATE_STEPS if step >= least * self.unit_seconds), None)
        if self.start is None or step is None or self.date(end) is None:
            return [(time, number(time)) for time in _multiples(_round_step(least), begin, end)]
        # Counting from a Monday's midnight puts the marks on whole hours, days and weeks.
        offset = (self.start - datetime.min).total_seconds() % (7 * _DAY)
        marks = _multiples(step, offset + begin * self.unit_seconds, offset + end * self.unit_seconds)
        monday = self.start - timedelta(seconds=offset)
        dates = {(mark - offset) / self.unit_seconds: monday + timedelta(seconds=mark) for mark in marks}
        return [(time, _tick_label(date, is_first=time == min(dates))) for time, date in dates.items()]


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)


def _multiples(step: float, begin: float, end: float) -> list[float]:
    return [index * step for index in range(math.ceil(begin / step), math.floor(end / step) + 1)]


def _tick_label(date: datetime, is_first: bool) -> str:
    if date.hour or date.minute:
        return f"{date:%a %H:%M}" if is_first else f"{date:%H:%M}"
    return f"{date:%a} {date.day} {date:%b}"
