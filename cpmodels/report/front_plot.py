"""A Pareto front as a picture. Points carry the numbers that they have in the table."""

from collections.abc import Sequence
from typing import Literal

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from cpmodels.report.canvas import drawing, to_bytes
from cpmodels.report.chart import INK, MUTED, PALETTE, colour_at
from cpmodels.report.front_table import headline
from cpmodels.report.summary import title_of
from cpmodels.report.text import number, printable, shortened
from cpmodels.results.front import Front
from cpmodels.shop.data import Shop

POINT = "#2f6fb3"
# The share of each axis that a point's label needs.
LABEL_ROOM = 0.045


def front_plot(shop: Shop, front: Front, format: Literal["svg", "png"]) -> bytes:
    """Two measures are the axes and a third is the colour. With more, each point is a line across them."""
    with drawing(7.5, 5) as figure:
        figure.set_layout_engine("constrained")
        figure.suptitle(shortened(printable(title_of(shop)), 70), x=0.01, ha="left", weight="bold", size=12)
        axes = figure.add_subplot()
        axes.set_title(headline(front), loc="left", color=MUTED, size=9, pad=12)
        if front.points:
            draw = _scatter if len(front.measures) <= 3 else _parallel_coordinates
            draw(axes, front)
        return to_bytes(figure, format)


def _scatter(axes: Axes, front: Front) -> None:
    xs, ys, *third = zip(*front.values, strict=True)
    if third:
        dots = axes.scatter(xs, ys, c=third[0], cmap="viridis", edgecolors=INK, linewidths=0.4, zorder=3)
        axes.figure.colorbar(dots, ax=axes, label=front.measures[2])
    else:
        axes.step(xs, ys, where="post", color=colour_at(0), linestyle="-" if front.status == "exact" else ":")
        axes.scatter(xs, ys, color=POINT, s=24, zorder=3)
    for index in _labelled(xs, ys):
        axes.annotate(str(index + 1), (xs[index], ys[index]), (4, 4), textcoords="offset points", size=8)
    for axis, measure, values in zip((axes.xaxis, axes.yaxis), front.measures, (xs, ys), strict=False):
        axis.set_label_text(measure)
        axis.set_major_locator(MaxNLocator(8, integer=all(value == int(value) for value in values)))
    axes.ticklabel_format(useOffset=False, scilimits=(-4, 9))
    axes.margins(0.08)
    axes.grid()


def _parallel_coordinates(axes: Axes, front: Front) -> None:
    """Each measure has its own upright scale, from its best value to its worst."""
    ranges = [(min(column), max(column)) for column in zip(*front.values, strict=True)]
    for index, values in enumerate(front.values):
        heights = [
            (value - low) / (high - low or 1) for value, (low, high) in zip(values, ranges, strict=True)
        ]
        axes.plot(heights, marker="o", markersize=3, color=colour_at(index), label=str(index + 1))
    for place, (low, high) in enumerate(ranges):
        axes.text(place, -0.03, number(low), ha="center", va="top")
        axes.text(place, 1.03, number(high), ha="center", va="bottom")
    axes.set_xticks(range(len(ranges)), front.measures)
    axes.set(yticks=[], ylim=(-0.1, 1.1))
    axes.grid(axis="x")
    if len(front.points) <= len(PALETTE):
        axes.legend(title="point", loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)


def _labelled(xs: Sequence[float], ys: Sequence[float]) -> list[int]:
    """The points whose labels would not run into an earlier one's."""
    width, height = max(xs) - min(xs) or 1, max(ys) - min(ys) or 1
    chosen: list[int] = []
    for index, (x, y) in enumerate(zip(xs, ys, strict=True)):
        if all(max(abs(x - xs[k]) / width, abs(y - ys[k]) / height) > LABEL_ROOM for k in chosen):
            chosen.append(index)
    return chosen
