"""Packs work that has no machine into lanes, so that none overlaps and chains read from left to right."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from heapq import heappop, heappush
from itertools import pairwise

from rich.cells import cell_len

from cpmodels.report.chart import Bar, Chart, Row, Span

# About how many letters of a label fit across a chart.
LETTERS_ACROSS = 150
# Up to this many bars, the lanes of a project leave room for every name.
MAX_NAMED_BARS = 300


def with_lanes(chart: Chart) -> Chart:
    """Spreads the bars that lie below the chart's last row over new rows."""
    first_row, bars = len(chart.rows), list(chart.bars)
    places = [place for place, bar in enumerate(bars) if bar.row == first_row]
    if not places:
        return chart
    is_project = 2 * len(places) > sum(bar.kind == "work" for bar in bars)
    if is_project and len(places) <= MAX_NAMED_BARS:
        spans = {place: _with_label(chart, bars[place]) for place in places}
    else:
        spans = {place: (bars[place].start, bars[place].end) for place in places}
    lanes = _pack(spans, _predecessors(chart, places))
    for place, lane in lanes.items():
        bars[place] = bars[place]._replace(row=first_row + lane)
    title = "No machine" if first_row else "Work"
    rows = [Row("" if lane else title, title, is_lane=True) for lane in range(max(lanes.values()) + 1)]
    return replace(chart, rows=[*chart.rows, *rows], bars=bars)


def _with_label(chart: Chart, bar: Bar) -> Span:
    """A label that is too long for its bar goes after it or, at the chart's end, before it."""
    begin, end = chart.view
    letter = (end - begin) / LETTERS_ACROSS
    length = cell_len(chart.lane_label(bar)) * letter
    if length + letter / 2 <= max(until - since for since, until in bar.parts):
        return bar.start, bar.end
    length += 2 * letter
    return (bar.start, bar.end + length) if bar.end + length <= end else (bar.start - length, bar.end)


def _predecessors(chart: Chart, places: Sequence[int]) -> dict[int, list[int]]:
    """The bars that arrows lead from or, for a bar that none leads to, its job's bar before it."""
    before: dict[int, list[int]] = defaultdict(list)
    for arrow in chart.arrows:
        before[arrow.second].append(arrow.first)
    for first, second in pairwise(places):
        if chart.bars[first].group == chart.bars[second].group:
            before.setdefault(second, [first])
    return before


def _pack(spans: Mapping[int, Span], before: Mapping[int, Sequence[int]]) -> dict[int, int]:
    """Each span takes the free lane that is nearest to its latest predecessor's, or else to the top."""
    lanes: dict[int, int] = {}
    taken: list[tuple[float, int]] = []
    free: set[int] = set()
    for place in sorted(spans, key=spans.__getitem__):
        start, end = spans[place]
        while taken and taken[0][0] <= start:
            free.add(heappop(taken)[1])
        leaders = [other for other in before.get(place, ()) if other in lanes]
        wanted = lanes[max(leaders, key=lambda other: spans[other][1])] if leaders else 0
        _, lane = min(((abs(each - wanted), each) for each in free), default=(0, len(taken)))
        free.discard(lane)
        heappush(taken, (end, lane))
        lanes[place] = lane
    return lanes
