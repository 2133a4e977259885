// Draws one frame of the Gantt chart. Only what is in view is drawn, so large charts stay quick.

const FONT = "12px system-ui, sans-serif";
const SMALL_FONT = "11px system-ui, sans-serif";
const DIMMED = 0.16;

/** A cleared drawing context that is sharp on any screen, and takes the page's pixels. */
function freshContext(canvas) {
  const scale = window.devicePixelRatio;
  canvas.width = Math.round(canvas.clientWidth * scale);
  canvas.height = Math.round(canvas.clientHeight * scale);
  const pen = canvas.getContext("2d");
  pen.scale(scale, scale);
  return Object.assign(pen, { font: FONT, textBaseline: "middle", textAlign: "center" });
}

function strokePath(pen, points, colour, width = 1, dashes = []) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).setLineDash(dashes);
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.stroke();
  pen.setLineDash([]);
}

function write(pen, text, x, y, colour, align = "center") {
  Object.assign(pen, { fillStyle: colour, textAlign: align }).fillText(text, x, y);
}

/** The corners of a line that keeps each point's height until the next point, and then until `end`. */
function staircase(points, end) {
  return points.flatMap(([x, y], index) => [[x, y], [points[index + 1]?.[0] ?? end, y]]);
}

function hatching(pen) {
  const tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 });
  strokePath(tile.getContext("2d"), [[0, 6], [6, 0]], "white");
  return pen.createPattern(tile, "repeat");
}

class Painter {
  constructor(gantt) {
    this.gantt = gantt;
    this.colours = gantt.colours;
    this.pen = freshContext(gantt.canvas);
    this.hatching = hatching(this.pen);
  }

  paint() {
    const { gantt } = this;
    const { left, top, right, bottom, height } = gantt.box;
    const rows = gantt.rowsInView();
    const bars = rows.flatMap((row) => row.bars.filter((bar) => gantt.isInView(bar.start, bar.end)));
    this.within(left, top, right, bottom, () => {
      for (const bar of bars) if (bar.kind === "closed") this.bar(bar);
    });
    this.axis();
    this.within(0, top, right, bottom, () => rows.forEach((row) => this.rowName(row)));
    this.within(left, top, right, bottom, () => {
      this.pen.font = SMALL_FONT;
      for (const bar of bars) if (bar.kind !== "closed") this.bar(bar);
      if (gantt.lit) this.route(gantt.lit);
    });
    if (gantt.dated.length) this.dueDates();
    if (gantt.level) {
      write(this.pen, "Buffer", left - 10, (bottom + height) / 2 + 6, this.colours.ink, "right");
      this.within(left, bottom, right, height, () => this.level(gantt.level));
    }
  }

  within(left, top, right, bottom, draw) {
    this.pen.save();
    this.pen.beginPath();
    this.pen.rect(left, top, right - left, bottom - top);
    this.pen.clip();
    draw();
    this.pen.restore();
  }

  axis() {
    const { pen, gantt, colours } = this;
    const { left, right, height } = gantt.box;
    for (const { time, label, major } of gantt.timeline.ticks(gantt.begin, gantt.end, (right - left) / 85)) {
      const x = Math.round(gantt.x(time)) + 0.5;
      strokePath(pen, [[x, 20], [x, height]], major ? "#cfd5de" : colours.grid);
      const at = Math.min(x, right - pen.measureText(label).width / 2);
      write(pen, label, at, 10, major ? colours.ink : colours.muted);
    }
  }

  rowName(row) {
    const { pen, gantt, colours } = this;
    const y = gantt.y(row.index);
    let name = row.name;
    for (let kept = 40; kept > 0 && pen.measureText(name).width > gantt.box.left - 10; kept -= 2) {
      name = `${row.name.slice(0, kept)}…`;
    }
    write(pen, name, gantt.box.left - 10, y, colours.ink, "right");
    if (row.index && gantt.rows[row.index - 1].section !== row.section) {
      const line = Math.round(y - gantt.rowHeight / 2) + 0.5;
      strokePath(pen, [[0, line], [gantt.box.right, line]], "#aeb7c5");
    }
  }

  bar(bar) {
    const { pen, gantt } = this;
    const { style, group } = bar;
    const start = Math.max(gantt.x(bar.start), gantt.box.left - 5);
    const room = Math.min(gantt.x(bar.end), gantt.box.right + 5) - start;
    const width = room > 4 && group ? room - 1 : Math.max(room, 1);
    const height = style.height * gantt.rowHeight;
    const top = gantt.y(bar.row.index) - height / 2;
    const strength = gantt.lit && group && group !== gantt.lit ? DIMMED : 1;

    Object.assign(pen, { globalAlpha: style.opacity * strength, fillStyle: style.colour ?? group.colour });
    pen.fillRect(start, top, width, height);
    pen.globalAlpha = strength;
    if (style.hatched) Object.assign(pen, { fillStyle: this.hatching }).fillRect(start, top, width, height);
    if (bar.late) Object.assign(pen, { fillStyle: this.colours.late }).fillRect(start, top + height - 3, width, 3);
    if (bar.isLabelled && width > 10) this.label(group, start + width / 2, top + height / 2, width - 3);
    pen.globalAlpha = 1;
    if (group && (bar === gantt.hovered || group === gantt.lit) && !style.colour) {
      Object.assign(pen, { strokeStyle: this.colours.ink, lineWidth: 1 }).strokeRect(start, top, width, height);
    }
  }

  label(group, x, y, room) {
    group.labelWidths ??= group.labels.map((label) => this.pen.measureText(label).width);
    const label = group.labels.find((_, index) => group.labelWidths[index] <= room);
    if (label) write(this.pen, label, x, y, this.colours.ink);
  }

  /** Links each step of a job or batch to the next that follows it, and shows when the job is due. */
  route({ steps, due, late }) {
    const { pen, gantt, colours } = this;
    steps.forEach((from, index) => {
      const to = steps.find((step, later) => later > index && step.start >= from.end);
      if (!to) return;
      const ends = [[gantt.x(from.end), gantt.y(from.row.index)], [gantt.x(to.start), gantt.y(to.row.index)]];
      strokePath(pen, ends, `${colours.ink}b0`, 1.2);
    });
    if (due !== null) {
      const x = gantt.x(due);
      strokePath(pen, [[x, 0], [x, gantt.box.bottom]], late ? colours.late : colours.ink, 1.2, [5, 4]);
    }
  }

  dueDates() {
    const { pen, gantt, colours } = this;
    const y = gantt.box.top - 3;
    write(pen, "Due", gantt.box.left - 10, y - 5, colours.muted, "right");
    for (const group of gantt.dated.filter(({ due }) => gantt.isInView(due, due))) {
      const x = gantt.x(group.due);
      pen.globalAlpha = gantt.lit && group !== gantt.lit ? DIMMED : 1;
      const corners = [[x, y], [x - 5, y - 10], [x + 5, y - 10], [x, y]];
      strokePath(pen, corners, group.late ? colours.late : "white", group.late ? 3 : 1);
      Object.assign(pen, { fillStyle: group.colour }).fill();
    }
    pen.globalAlpha = 1;
  }

  level({ capacity, steps }) {
    const { pen, gantt, colours } = this;
    const { left, right, bottom, height } = gantt.box;
    const most = steps.reduce((highest, [, volume]) => Math.max(highest, volume), capacity) || 1;
    const y = (volume) => height - 1 - (volume / most) * (height - bottom - 22);
    const line = staircase(steps.map(([time, volume]) => [gantt.x(time), y(volume)]), right);
    strokePath(pen, [[line[0][0], y(0)], ...line, [right, y(0)]], colours.accent, 1.5);
    Object.assign(pen, { fillStyle: `${colours.accent}55` }).fill();
    strokePath(pen, [[left, y(capacity)], [right, y(capacity)]], colours.ink, 1, [5, 4]);
    write(pen, `capacity ${formatNumber(capacity)}`, right, y(capacity) - 9, colours.muted, "right");
  }
}
