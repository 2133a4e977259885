"""The mean gap against time: a panel for each family, a line for each method."""

import math
from collections.abc import Mapping
from statistics import fmean
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, SymmetricalLogLocator

from cpmodels.bench.cases import Case, gap_to
from cpmodels.bench.summary import Runs, grouped
from cpmodels.report.canvas import drawing, to_bytes
from cpmodels.report.text import printable

PANELS_ACROSS = 3
EARLIEST_SECONDS = 0.01
# Gaps are drawn to a logarithmic scale from this percentage up.
LINEAR_UP_TO = 1


def gap_plot(runs: Runs, format: Literal["svg", "png"]) -> bytes:
    families = grouped(runs, lambda case, _: case.family)
    methods = grouped(runs, lambda _, record: record.key.method)
    # Later lines are thinner, so that one which repeats an earlier line does not hide it.
    line_styles = {
        method: {"color": f"C{index}", "linewidth": 2.4 - 1.9 * index / len(methods)}
        for index, method in enumerate(methods)
    }
    across = min(len(families), PANELS_ACROSS)
    down = math.ceil(len(families) / across)
    with drawing(max(6.5, 4.6 * across), 3.8 * down) as figure:
        figure.set_layout_engine("constrained")
        for index, (family, of_family) in enumerate(families.items(), 1):
            axes = figure.add_subplot(down, across, index)
            axes.set_title(printable(family))
            _draw_family(axes, of_family, line_styles)
        return to_bytes(figure, format)


def mean_gaps(runs: Runs, targets: Mapping[Case, float]) -> list[tuple[float, float]]:
    """The seconds and mean gap at each improvement, from when every run that gets a schedule has one."""
    solved = [(case, record) for case, record in runs if record.history]
    events = sorted(
        (seconds, -gap_to(targets[case], value), run)
        for run, (case, record) in enumerate(solved)
        for seconds, value in record.history
    )
    gaps: dict[int, float] = {}
    points = []
    for seconds, negated_gap, run in events:
        gaps[run] = -negated_gap
        if len(gaps) == len(solved):
            points.append((seconds, fmean(gaps.values())))
    return points


def _targets(runs: Runs) -> dict[Case, float]:
    """The best known value of each file or, without one, the best of these runs."""
    targets = {}
    for case, own in grouped(runs, lambda case, _: case).items():
        found = min((record.objective for _, record in own if record.objective is not None), default=0)
        targets[case] = found if case.reference.best_known is None else case.reference.best_known
    return targets


def _draw_family(axes: Axes, runs: Runs, line_styles: Mapping[str, Mapping[str, Any]]) -> None:
    targets, end = _targets(runs), max(2 * EARLIEST_SECONDS, *(record.seconds for _, record in runs))
    for method, own in grouped(runs, lambda _, record: record.key.method).items():
        points = mean_gaps(own, targets)
        if points:
            _, final_gap = points[-1]
            points.append((end, final_gap))
        missing = sum(record.objective is None for _, record in own)
        axes.step(
            [max(seconds, EARLIEST_SECONDS) for seconds, _ in points],
            [100 * gap for _, gap in points],
            where="post",
            linestyle="--" if missing else "-",
            marker="o",
            markersize=4,
            markevery=[0] if points else None,
            label=printable(method) + (f" (no schedule in {missing} of {len(own)})" if missing else ""),
            **line_styles[method],
        )
    known = all(case.reference.best_known is not None for case in targets)
    axes.set(xlabel="seconds", ylabel=f"mean gap to the best {'known' if known else 'found'} value")
    axes.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.18), frameon=False)
    _scale_axes(axes, end)


def _scale_axes(axes: Axes, end: float) -> None:
    points = [point for line in axes.lines for point in np.asarray(line.get_xydata())]
    seconds, gaps = zip(*points or [(EARLIEST_SECONDS, 0)], strict=True)
    axes.set_xlim(min(*seconds, end / 10) / 1.2, end * 1.2)
    axes.set_ylim(min(*gaps, 0) - 0.1, max(1.4 * max(gaps), 1))
    axes.set_xscale("log")
    axes.set_yscale("symlog", linthresh=LINEAR_UP_TO, linscale=0.5)
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 3), numticks=20))
    axes.yaxis.set_major_locator(SymmetricalLogLocator(linthresh=LINEAR_UP_TO, base=10, subs=(1, 3)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter("{x:g}%")
    axes.minorticks_off()
    axes.grid()
