"""Links in a picture."""

import math
from collections.abc import Iterator

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from cpmodels.report.chart import LINK, Bar, Chart

# An arrow begins and ends this many inches inside its bars, so that it is clear which of two neighbours
# is meant. Between bars of one row it rises by up to `HOP` inches.
INSET, HOP, MAX_BEND = 0.05, 0.07, 0.12
# How far from the middle of its row, as a share of the row. That keeps it clear of the label.
OFFSET = 0.25


def draw_arrows(axes: Axes, chart: Chart, span: float) -> None:
    inch = (chart.view[1] - chart.view[0]) / span
    tails = []
    for arrow in chart.main_arrows:
        first, second = chart.bars[arrow.first], chart.bars[arrow.second]
        tail = _anchor(chart, first, arrow.from_end, second, inch)
        head = _anchor(chart, second, arrow.to_end, first, inch)
        inches = (head[0] - tail[0]) / inch
        bend = (
            -math.copysign(min(MAX_BEND, 2 * HOP / (abs(inches) or 1)), inches)
            if first.row == second.row
            else 0
        )
        line = FancyArrowPatch(
            tail, head, arrowstyle="-|>,head_length=3.6,head_width=1.5", connectionstyle=f"arc3,rad={bend}",
            shrinkA=0, shrinkB=0, color=LINK, linewidth=0.7, zorder=2.5, clip_on=False,
        )  # fmt: skip
        axes.add_artist(line)
        tails.append(tail)
    if tails:
        times, rows = zip(*tails, strict=True)
        axes.scatter(times, rows, s=6, color=LINK, linewidths=0, zorder=2.5, clip_on=False)


def arrow_key(chart: Chart) -> Iterator[tuple[str, Artist]]:
    if chart.arrows:
        line = Line2D([], [], color=LINK, linewidth=0.7, marker=">", markersize=3)
        yield chart.arrows_caption, line


def _anchor(chart: Chart, bar: Bar, at_end: bool, other: Bar, inch: float) -> tuple[float, float]:
    """A point in the bar, on the side that faces the other one."""
    start, end = bar.parts[-1 if at_end else 0]
    inset = min(INSET * inch, (end - start) / 2)
    offset = (OFFSET / 2 if chart.is_milestone(bar) else OFFSET) * (1 if other.row > bar.row else -1)
    return end - inset if at_end else start + inset, bar.row + offset
