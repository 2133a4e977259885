"""A rough Gantt chart in coloured characters."""

import math
from collections.abc import Sequence
from itertools import groupby

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from cpmodels.report.chart import MUTED, Bar, Chart, Kind
from cpmodels.report.text import printable, shortened

# Slightly short blocks leave a line between the rows.
_BLOCK = "▇"
_MARKS: dict[Kind, str] = {
    "closed": "·",
    "stop": "░",
    "maintenance": "▒",
    "setup": "▂",
    "wash": "▂",
    "fermenting": "▄",
    "waiting": "▁",
}
_MAX_WIDTH = 140


def text_chart(chart: Chart, width: int) -> list[Text]:
    """A line for each row and one for the time axis, or none if the terminal is too narrow."""
    names = [shortened(printable(row.name), 18) for row in chart.rows]
    margin = max(map(cell_len, names), default=0) + 2
    columns = min(width, _MAX_WIDTH) - margin
    if columns < 20 or chart.end <= chart.begin:
        return []
    lines = [
        Text(set_cell_size(name, margin)) + _strip(chart, bars, columns)
        for name, bars in zip(names, chart.by_row, strict=True)
    ]
    axis = ""
    for time, label in chart.timeline.ticks(chart.begin, chart.end, max(1, columns // 13)):
        column = math.floor(_column(chart, time, columns))
        if len(axis) <= column < columns - len(label):
            axis = f"{axis:{column}}╵{label}"
    return [*lines, Text(" " * margin + axis, "dim")]


def _strip(chart: Chart, bars: Sequence[Bar], columns: int) -> Text:
    """Each character shows the bar that covers its middle."""
    cells = [(" ", "")] * columns
    for bar in bars:
        first, last = (min(columns, max(0, round(_column(chart, t, columns)))) for t in (bar.start, bar.end))
        colour = MUTED if bar.kind in ("closed", "setup", "wash") else chart.colour_of(bar)
        cells[first:last] = [(_MARKS.get(bar.kind, _BLOCK), colour)] * (last - first)
    return Text.assemble(*((mark * len(list(run)), colour) for (mark, colour), run in groupby(cells)))


def _column(chart: Chart, time: float, columns: int) -> float:
    return (time - chart.begin) / (chart.end - chart.begin) * columns
