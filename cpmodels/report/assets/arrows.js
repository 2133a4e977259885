// Links between bars. An arrow runs from inside one bar to inside the other, clear of their labels.

const ARROW_INSET = 6;
const ARROW_HOP = 7;
const ARROW_HEAD = 6;

/** The main arrows or, once something is lit, its own. Those of the bar under the pointer lie on top. */
function paintArrows({ pen, gantt, colours }) {
  const pointed = gantt.hovered?.arrows ?? [];
  const standing = gantt.lit ? gantt.litArrows : gantt.arrows.filter(({ isMain }) => isMain);
  pen.globalAlpha = pointed.length && !gantt.lit ? 0.25 : 1;
  for (const arrow of standing) paintArrow(pen, gantt, arrow, colours.link, gantt.lit ? 1.3 : 1);
  pen.globalAlpha = 1;
  for (const arrow of pointed) paintArrow(pen, gantt, arrow, colours.link, 1.6);
}

function anchorOf(gantt, bar, atEnd, other) {
  const [left, right] = partsOf(bar).at(atEnd ? -1 : 0).map((time) => gantt.x(time));
  const inset = Math.min(ARROW_INSET, (right - left) / 2);
  const offset = (bar.isMilestone ? 5 : gantt.rowHeight / 4) * (other.row.index > bar.row.index ? 1 : -1);
  return [atEnd ? right - inset : left + inset, gantt.y(bar.row.index) + offset];
}

function paintArrow(pen, gantt, { first, second, fromEnd, toEnd }, colour, width) {
  const [tail, head] = [anchorOf(gantt, first, fromEnd, second), anchorOf(gantt, second, toEnd, first)];
  const rise = first.row === second.row ? Math.min(2 * ARROW_HOP, Math.abs(head[0] - tail[0]) / 8) : 0;
  const bend = [(tail[0] + head[0]) / 2, (tail[1] + head[1]) / 2 - rise];
  Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: width });
  pen.beginPath();
  pen.moveTo(...tail);
  pen.quadraticCurveTo(...bend, ...head);
  pen.stroke();

  const angle = Math.atan2(head[1] - bend[1], head[0] - bend[0]);
  pen.beginPath();
  pen.arc(...tail, 1.8, 0, 2 * Math.PI);
  pen.moveTo(...head);
  for (const barb of [angle - 0.45, angle + 0.45]) {
    pen.lineTo(head[0] - ARROW_HEAD * Math.cos(barb), head[1] - ARROW_HEAD * Math.sin(barb));
  }
  pen.fill();
}
