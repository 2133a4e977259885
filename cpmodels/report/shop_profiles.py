"""How a shop's resources, materials and feed buffer fare under the bars of its chart."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from cpmodels.base.fields import thousandths, unscaled
from cpmodels.report.chart import Bar
from cpmodels.report.profile import Profile, Reading
from cpmodels.shop.data import Shop

# By how many thousandths a quantity changes at each time.
Changes = Counter[float]


def resource_profiles(capacities: dict[str, dict[float, float]], bars: Sequence[Bar]) -> Iterator[Profile]:
    """`capacities` has, for each resource, its capacity from each time at which that changes."""
    held: dict[str, Changes] = defaultdict(Counter)
    paused: dict[str, Changes] = defaultdict(Counter)
    for bar in bars:
        for name, amount in bar.needs.items():
            _add(held[name], bar.start, bar.end, amount)
            for start, end in bar.pauses:
                _add(paused[name], start, end, amount)
    for name, capacity in capacities.items():
        yield Profile(name, "resource", list(_loads(held[name], paused[name], capacity)))


def material_profiles(shop: Shop, bars: Sequence[Bar], begin: float, end: float) -> Iterator[Profile]:
    changes: dict[str, Changes] = defaultdict(Counter)
    for bar in bars:
        if bar.task:
            for name, amount in bar.task.consumes.items():
                changes[name][bar.start] -= thousandths(amount)
            for name, amount in bar.task.produces.items():
                changes[name][bar.end] += thousandths(amount)
    for material in shop.materials:
        stock = changes[material.name]
        stock[begin] += thousandths(material.stock)
        for delivery in material.deliveries:
            if delivery.time <= end:
                stock[max(begin, delivery.time)] += thousandths(delivery.amount)
        yield Profile(material.name, "material", _totals(stock))


def buffer_profile(shop: Shop, bars: Sequence[Bar], begin: float) -> Profile:
    """A job is in the buffer from its arrival until any of its operations is taken."""
    taken: dict[int, float] = {}
    for bar in bars:
        if bar.group is not None and (bar.kind == "work" or shop.setup_mode == "attached"):
            taken[bar.group] = min(bar.start, taken.get(bar.group, bar.start))
    changes: Changes = Counter({min(0, begin): 0})
    for index, time in taken.items():
        job = shop.jobs[index]
        _add(changes, round(job.release + job.supply_time, 3), time, job.volume)
    return Profile("Buffer", "buffer", _totals(changes, shop.feed_buffer))


def _add(changes: Changes, start: float, end: float, amount: float) -> None:
    if start < end:
        changes[start] += thousandths(amount)
        changes[end] -= thousandths(amount)


def _totals(changes: Changes, capacity: float | None = None) -> list[Reading]:
    times = sorted(changes)
    totals = (unscaled(total, 1000) for total in accumulate(changes[time] for time in times))
    return [Reading(time, total, total, capacity) for time, total in zip(times, totals, strict=True)]


def _loads(held: Changes, paused: Changes, capacities: dict[float, float]) -> Iterator[Reading]:
    """Work that is paused while the resource itself is closed is no load on it."""
    holding = pausing = 0
    capacity: float = 0
    before = None
    for time in sorted({*held, *paused, *capacities}):
        holding, pausing = holding + held.get(time, 0), pausing + paused.get(time, 0)
        capacity = capacities.get(time, capacity)
        working = holding - pausing
        state = working, holding if capacity else working, capacity
        if state != before:
            yield Reading(time, unscaled(working, 1000), unscaled(state[1], 1000), capacity)
        before = state
