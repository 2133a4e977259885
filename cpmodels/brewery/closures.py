"""When a brewhouse is closed, as the checker and the reports see it. Spans count in thousandths."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from cpmodels.base.fields import thousandths, unscaled
from cpmodels.base.shifts import off_shift, week_length
from cpmodels.brewery.data import Brewery, Brewhouse


class Closure(NamedTuple):
    start: int
    end: int
    cause: Literal["shifts", "downtime"]


def closures(brewery: Brewery, house: Brewhouse, since: int, until: int) -> Iterator[Closure]:
    """Those that hold at some moment from `since` until before `until`. They may overlap."""
    for stop in house.downtime:
        start, end = thousandths(stop.start), thousandths(stop.end)
        if start < until and since < end:
            yield Closure(start, end, "downtime")
    if house.shifts:
        # Every week has the same breaks, so one week of a long span shows whether it meets any.
        last = min(until - 1, since + thousandths(week_length(brewery)))
        for span in off_shift(brewery, house.shifts, unscaled(last, 1000), unscaled(since, 1000)):
            yield Closure(thousandths(span[0]), thousandths(span[1]), "shifts")


def working_spans(brewery: Brewery, house: Brewhouse, since: int, until: int) -> Iterator[tuple[int, int]]:
    """The brewhouse's working time between these moments, latest first."""
    step = thousandths(week_length(brewery)) if house.shifts else until - since
    while since < until:
        first = max(since, until - step)
        closed = closures(brewery, house, first, until)
        for start, end, _ in sorted(closed, key=lambda closure: -closure.end):
            if end < until:
                yield end, until
            until = min(until, start)
        if first < until:
            yield first, until
            until = first
