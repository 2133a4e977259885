"""When machines and resources are closed, and what capacity a resource has. Times are in thousandths.

The checker and the reports use this. The solvers have calendars of their own.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import chain, pairwise
from typing import NamedTuple

from cpmodels.base.fields import thousandths
from cpmodels.base.limits import MAX_HORIZON
from cpmodels.base.shifts import Shift, off_shift, week_length
from cpmodels.shop.data import Machine, Shop
from cpmodels.shop.supplies import Resource

Span = tuple[int, int]

# Only this many weeks of a span are looked at, so that an absurd time in a plan cannot stall its check.
MAX_WEEKS = 20_000


class Level(NamedTuple):
    """A resource's capacity from `start` to `end`."""

    start: int
    end: int
    capacity: int


class Calendars:
    """Shifts repeat without end, so they are worked out for the weeks that are asked about."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._machines = {machine.name: machine for machine in shop.machines}
        self._resources = {resource.name: resource for resource in shop.resources}
        has_shifts = any(m.shifts for m in shop.machines) or any(r.shifts for r in shop.resources)
        self._period = thousandths(week_length(shop) if has_shifts else 2 * MAX_HORIZON)
        self._levels_in = cache(self._work_out_levels)
        self._closed_in = cache(self._work_out_closed)

    def closed(self, machine: str | None, resources: Iterable[str], since: int, until: int) -> list[Span]:
        """The time from `since` to `until` in which the machine or one of the resources is closed."""
        names, spans = frozenset(resources), []
        for period in self._periods(since, until):
            closed = self._closed_in(machine, names, period)
            first = bisect_right(closed, since, key=lambda span: span[1])
            stop = bisect_right(closed, until - 1, key=lambda span: span[0])
            spans += [(max(start, since), min(end, until)) for start, end in closed[first:stop]]
        return _joined(spans)

    def open_time(self, machine: str | None, resources: Iterable[str], since: int, until: int) -> int:
        return (
            until - since - sum(end - start for start, end in self.closed(machine, resources, since, until))
        )

    def setup_time(self, machine: Machine, setup_start: int, start: int) -> int:
        """How much of a setup that may pause is work."""
        return self.open_time(machine.name, held(machine.setup_needs), setup_start, start)

    def levels(self, resource: str, since: int, until: int) -> Iterator[Level]:
        """The resource's capacity from `since` to `until`, in order."""
        for period in self._periods(since, until):
            for start, end, capacity in self._levels_in(resource, period):
                if start < until and end > since:
                    yield Level(max(start, since), min(end, until), capacity)

    def _periods(self, since: int, until: int) -> range:
        return range(since // self._period, (until - 1) // self._period + 1 if until > since else 0)[
            :MAX_WEEKS
        ]

    def _work_out_closed(self, machine: str | None, resources: frozenset[str], period: int) -> list[Span]:
        spans = [
            level[:2] for name in resources for level in self._levels_in(name, period) if not level.capacity
        ]
        if machine is not None:
            stops = self._machines[machine].downtime
            spans += [(thousandths(stop.start), thousandths(stop.end)) for stop in stops]
            spans += self._off_shift(self._machines[machine].shifts, period)
        return _joined(spans)

    def _work_out_levels(self, name: str, period: int) -> list[Level]:
        resource, since, until = self._resources[name], period * self._period, (period + 1) * self._period
        breaks = [self._off_shift([shift], period) for shift in resource.shifts]
        stops = [(thousandths(stop.start), thousandths(stop.end)) for stop in resource.downtime]
        changes = {moment for span in chain(stops, *breaks) for moment in span if since < moment < until}
        return [
            Level(start, end, thousandths(_capacity_at(start, resource, breaks, stops)))
            for start, end in pairwise(sorted({since, *changes, until}))
        ]

    def _off_shift(self, shifts: Iterable[Shift], period: int) -> list[Span]:
        since, until = period * self._period / 1000, (period + 1) * self._period / 1000
        return [
            (thousandths(a), thousandths(b)) for a, b in off_shift(self._shop, list(shifts), until, since)
        ]


def held(needs: Mapping[str, float]) -> list[str]:
    """The resources of which more than nothing is needed."""
    return [name for name, amount in needs.items() if amount]


def _capacity_at(moment: int, resource: Resource, breaks: list[list[Span]], stops: list[Span]) -> float:
    """Of shifts that overlap the larger capacity holds, and of downtimes the smaller."""
    on_shift = [
        resource.capacity_in(shift)
        for shift, spans in zip(resource.shifts, breaks, strict=True)
        if not any(start <= moment < end for start, end in spans)
    ]
    if resource.shifts and not on_shift:
        return 0
    down = [
        stop.capacity
        for stop, (start, end) in zip(resource.downtime, stops, strict=True)
        if start <= moment < end
    ]
    return min(down, default=max(on_shift, default=resource.capacity))


def _joined(spans: Iterable[Span]) -> list[Span]:
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return joined
