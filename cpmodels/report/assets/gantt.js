// The Gantt chart's state: its bars, the span in view, and what lies under the pointer.

const AXIS_HEIGHT = 24;
const DUE_HEIGHT = 16;
const LEVEL_HEIGHT = 90;
// How many pixels the pointer may miss a thin bar or a due date by.
const REACH = 5;

function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}

function nearest(items, distance) {
  const best = items.reduce((best, item) => (distance(item) <= distance(best) ? item : best), items[0]);
  return best && distance(best) <= REACH ? best : null;
}

class Gantt {
  constructor(canvas, chart, colours) {
    Object.assign(this, { canvas, colours, level: chart.level, whole: chart.view, lit: null, hovered: null });
    [this.begin, this.end] = chart.view;
    this.viewport = canvas.closest("#viewport");
    this.timeline = new Timeline(chart);
    this.unpack(chart);
    this.layOut();
    new ResizeObserver(() => this.redraw()).observe(this.viewport);
    this.viewport.addEventListener("scroll", () => this.redraw());
    for (const event of ["beforeprint", "afterprint"]) addEventListener(event, () => this.paint());
    matchMedia("print").addEventListener("change", () => this.paint());
    this.paint();
  }

  unpack({ rows, groups, bars, styles }) {
    this.rows = rows.map(([name, section], index) => ({ name, section, index, bars: [] }));
    this.groups = groups.map(([name, labels, colour, facts, due, late], index) => {
      return { name, labels, colour, facts, due, late, index, steps: [] };
    });
    // Late jobs come last, so that their marks lie on top.
    this.dated = this.groups.filter((group) => group.due !== null).sort((a, b) => a.late - b.late);
    for (const [row, start, end, kind, group, note, late] of bars) {
      const bar = { start, end, kind, note, late, style: styles[kind], row: this.rows[row] };
      bar.group = this.groups[group] ?? null;
      bar.isLabelled = kind === "work" || kind === "fermenting";
      bar.row.bars.push(bar);
      if (bar.isLabelled) bar.group.steps.push(bar);
    }
    const order = Object.keys(styles);
    for (const row of this.rows) row.bars.sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind));
  }

  /** The canvas stays as high as the viewport, and scrolling only moves the rows within it. */
  layOut() {
    this.head = AXIS_HEIGHT + (this.dated.length ? DUE_HEIGHT : 0);
    this.foot = this.level ? LEVEL_HEIGHT : 0;
    const room = 0.78 * innerHeight - this.head - this.foot;
    this.rowHeight = clamp(Math.floor(room / this.rows.length), 19, 44);
    const pen = freshContext(this.canvas);
    this.namesWidth = this.rows.reduce((width, row) => Math.max(width, pen.measureText(row.name).width), 40);
    this.canvas.parentElement.style.height = `${this.head + this.rows.length * this.rowHeight + this.foot}px`;
  }

  paint() {
    const { clientWidth: right, clientHeight: height } = this.viewport;
    const left = Math.ceil(Math.min(this.namesWidth, 200, right / 4)) + 12;
    this.canvas.style.height = `${height}px`;
    this.box = { left, top: this.head, right, bottom: height - this.foot, height };
    this.scrolled = this.viewport.scrollTop;
    if (right > left) new Painter(this).paint();
  }

  redraw() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.paint());
  }

  x(time) {
    return this.box.left + ((time - this.begin) / (this.end - this.begin)) * (this.box.right - this.box.left);
  }

  y(row) {
    return this.box.top + (row + 0.5) * this.rowHeight - this.scrolled;
  }

  timeAt(x) {
    return this.begin + ((x - this.box.left) / (this.box.right - this.box.left)) * (this.end - this.begin);
  }

  rowAt(y) {
    return Math.floor((y - this.box.top + this.scrolled) / this.rowHeight);
  }

  rowsInView() {
    return this.rows.slice(this.rowAt(this.box.top), this.rowAt(this.box.bottom) + 1);
  }

  isInView(start, end) {
    return end >= this.begin && start <= this.end;
  }

  /** What lies at a point: `{bar, group}`, a due date's `{group}`, the buffer's `{time}`, or null. */
  thingAt(x, y) {
    if (x < this.box.left) return null;
    if (y > this.box.bottom) return this.level && { time: this.timeAt(x) };
    if (y < this.box.top) {
      const group = y > AXIS_HEIGHT && nearest(this.dated, ({ due }) => Math.abs(this.x(due) - x));
      return group ? { group } : null;
    }
    const bars = this.rows[this.rowAt(y)]?.bars ?? [];
    const bar = nearest(bars, ({ start, end }) => Math.max(0, this.x(start) - x, x - this.x(end)));
    return bar && { bar, group: bar.group };
  }

  show(begin, length) {
    const [first, last] = this.whole;
    length = Math.min(length, last - first);
    this.begin = clamp(begin, first, last - length);
    this.end = this.begin + length;
    this.redraw();
  }

  zoom(factor, around = (this.begin + this.end) / 2) {
    const before = this.end - this.begin;
    const after = Math.max(before / factor, (this.whole[1] - this.whole[0]) / 1e5);
    this.show(around - ((around - this.begin) * after) / before, after);
  }

  pan(pixels) {
    this.show(this.timeAt(this.box.left + pixels), this.end - this.begin);
  }

  fit() {
    this.show(this.whole[0], Infinity);
  }

  /** Brings a group's first step into view. */
  reveal({ steps: [first] }) {
    if (!first) return;
    const length = this.end - this.begin;
    if (!this.isInView(first.start, first.end)) this.show(first.start - length / 10, length);
    const y = this.y(first.row.index);
    if (y < this.box.top || y > this.box.bottom) this.viewport.scrollTop = first.row.index * this.rowHeight;
  }
}
