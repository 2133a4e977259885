"""The time that is closed to a task's work or to its setup, and where work that pauses then ends."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from operator import itemgetter
from typing import TypeVar

from cpmodels.core.shop.caching import once_per_instance
from cpmodels.core.shop.instance import Instance, Mode, Need

Span = tuple[int, int]
AnySpan = TypeVar("AnySpan", bound=tuple[int, ...])
# By how long something takes on the clock, the first and last of each run of starts for which it does.
StartsByLength = dict[int, list[list[int]]]


def merged(spans: Iterable[Span], *, touching: bool = False) -> list[Span]:
    """Overlapping spans as one. Unless told, spans that only touch stay apart: empty work fits between."""
    result: list[Span] = []
    for start, end in sorted(spans):
        if result and start < result[-1][1] + touching:
            result[-1] = (result[-1][0], max(end, result[-1][1]))
        else:
            result.append((start, end))
    return result


def reaching_into(spans: Sequence[AnySpan], start: int, end: int) -> Sequence[AnySpan]:
    """Of spans that are in order and disjoint, those that begin before `end` and end after `start`."""
    return spans[bisect_right(spans, start, key=itemgetter(1)) : bisect_left(spans, end, key=itemgetter(0))]


class Calendar:
    """Closed spans, in order and apart. Its clock runs like time itself, but stands still in them."""

    def __init__(self, closed: Iterable[Span]) -> None:
        self.closed = merged(closed, touching=True)
        self._closes = [start for start, _ in self.closed]
        # The closed time before each span, and what the clock shows during it.
        self._lost = list(accumulate((end - start for start, end in self.closed), initial=0))
        self._stands_at = [start - lost for start, lost in zip(self._closes, self._lost, strict=False)]

    def clock(self, moment: int) -> int:
        passed = bisect_right(self._closes, moment)
        return max(moment - self._lost[passed], self._stands_at[passed - 1]) if passed else moment

    def open_between(self, since: int, until: int) -> int:
        return self.clock(until) - self.clock(since)

    def last_at(self, reading: int) -> int:
        """The last moment at which the clock shows this. It is an open one."""
        return reading + self._lost[bisect_right(self._stands_at, reading)]

    def end_of(self, start: int, duration: int) -> int:
        """The first moment by which that much open time has passed."""
        return self.last_at(self.clock(start) + duration - 1) + 1 if duration else start

    def work_lengths(self, duration: int, earliest: int, latest: int) -> StartsByLength:
        """For work that may pause and starts at an open moment: the time from its start to its end."""
        low, high = self.clock(earliest), self.clock(latest + 1)
        lengths: StartsByLength = defaultdict(list)
        for first, stop in self._runs(low, high, max(0, duration - 1)):
            start = self.last_at(first)
            lengths[self.end_of(start, duration) - start].append([start, start + stop - first - 1])
        return lengths

    def setup_lengths(self, setup: int, earliest: int, latest: int) -> StartsByLength:
        """For a setup that may pause: the time from its beginning to each open moment as a start."""
        lengths: StartsByLength = defaultdict(list)
        for first, stop in self._runs(self.clock(earliest), self.clock(latest) + 1, -setup):
            start = self.last_at(first)
            lengths[start - self.last_at(first - setup)].append([start, start + stop - first - 1])
        return lengths

    def spans_between(self, earliest: int, latest: int) -> Sequence[Span]:
        """The closed spans that reach into this time."""
        return reaching_into(self.closed, earliest, latest + 1)

    def _runs(self, low: int, high: int, offset: int) -> Iterator[Span]:
        """Cut the readings from `low` to `high` where the clock stands still, there or `offset` on."""
        cuts = {low, high}
        for shift in (0, offset):
            between = slice(
                bisect_right(self._stands_at, low + shift), bisect_left(self._stands_at, high + shift)
            )
            cuts.update(reading - shift for reading in self._stands_at[between])
        return pairwise(sorted(cuts) if low < high else [])


def work_calendar(instance: Instance, mode: Mode) -> Calendar:
    return calendar_of(instance, mode.machine, mode.needs)


def setup_calendar(instance: Instance, mode: Mode) -> Calendar:
    return calendar_of(instance, mode.machine, mode.setup_needs)


def calendar_of(instance: Instance, machine: int | None, needs: Iterable[Need]) -> Calendar:
    """Closed while the machine or any of the resources is."""
    resources = frozenset(need.resource for need in needs if instance.resources[need.resource].closed)
    known, machine = (
        _calendars(instance),
        None if machine is None else _first_with_same_downtime(instance)[machine],
    )
    if (machine, resources) not in known:
        closed = [span for resource in resources for span in instance.resources[resource].closed]
        closed += () if machine is None else instance.machines[machine].downtime
        known[machine, resources] = Calendar(closed)
    return known[machine, resources]


@once_per_instance
def _first_with_same_downtime(instance: Instance) -> list[int]:
    """Most machines of a plant work the same shifts, and can share one calendar."""
    first: dict[tuple[Span, ...], int] = {}
    return [first.setdefault(tuple(machine.downtime), m) for m, machine in enumerate(instance.machines)]


@once_per_instance
def _calendars(_instance: Instance) -> dict[tuple[int | None, frozenset[int]], Calendar]:
    return {}
