// The search's progress: the best value and the bound over time.

function paintSearch(canvas, { history, seconds, colours }) {
  const pen = freshContext(canvas);
  const series = [
    { name: "best", column: 1, colour: "#2f74b5", labelOffset: -8 },
    { name: "bound", column: 2, colour: colours.muted, labelOffset: 8, dashes: [5, 4] },
  ];
  const values = history.flatMap((point) => point.slice(1)).filter((value) => value !== null);
  const [lowest, highest] = [Math.min(...values), Math.max(...values)];
  const margin = (highest - lowest || Math.abs(highest) || 1) / 12;
  const end = Math.max(seconds, history.at(-1)[0], 0.01);
  const left = pen.measureText(formatNumber(highest)).width + 20;
  const [right, bottom] = [canvas.clientWidth - left - 44, canvas.clientHeight - 26];
  const x = (time) => left + (time / end) * (right - left);
  const y = (value) => bottom - ((value - lowest + margin) / (highest - lowest + 2 * margin)) * (bottom - 8);

  for (const value of roundNumbers(lowest - margin, highest + margin, 6)) {
    strokePath(pen, [[left, y(value)], [right, y(value)]], colours.grid);
    write(pen, formatNumber(value), left - 8, y(value), colours.muted, "right");
  }
  for (const time of roundNumbers(0, end, Math.max(1, (right - left) / 70))) {
    write(pen, `${formatNumber(time)} s`, x(time), bottom + 13, colours.muted);
  }
  for (const { name, column, colour, labelOffset, dashes } of series) {
    const known = history.filter((point) => point[column] !== null);
    if (!known.length) continue;
    const last = known.at(-1)[column];
    strokePath(pen, staircase(known.map((point) => [x(point[0]), y(point[column])]), right), colour, 2, dashes);
    write(pen, `${name} ${formatNumber(last)}`, right + 8, y(last) + labelOffset, colour, "left");
  }
}

function showSearch(canvas, report) {
  if (canvas) new ResizeObserver(() => paintSearch(canvas, report)).observe(canvas);
}
