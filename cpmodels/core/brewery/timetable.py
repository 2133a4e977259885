"""A plan in an instance's indices and whole numbers, and the way to and from the user's terms."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cpmodels.base.fields import unscaled
from cpmodels.brewery import schedule
from cpmodels.brewery.schedule import Brew, BreweryPlan, PlannedStop
from cpmodels.brewery.washes import stop_positions
from cpmodels.core.brewery.instance import Instance


class Batch(NamedTuple):
    """`brews` holds (brewhouse, start) pairs.

    `transfer` is when the batch begins to leave its tank, and `stop` when a stop directly before it begins.
    """

    wort: int
    tank: int
    brews: tuple[tuple[int, int], ...]
    transfer: int
    stop: int | None = None

    @property
    def start(self) -> int:
        return min(start for _, start in self.brews)

    def end(self, instance: Instance) -> int:
        return max(start + instance.houses[house].cycle for house, start in self.brews)

    def output(self, instance: Instance) -> int:
        return sum(instance.houses[house].output for house, _ in self.brews)

    def shares(self) -> dict[int, list[int]]:
        """The starts of the brews on each brewhouse, in order."""
        starts: dict[int, list[int]] = {}
        for house, start in sorted(self.brews):
            starts.setdefault(house, []).append(start)
        return starts


class Timetable(NamedTuple):
    """The batches in list order. `emptied` has the start of the transfer of each of `instance.fermenting`."""

    batches: tuple[Batch, ...]
    emptied: tuple[int, ...] = ()


class Delivery(NamedTuple):
    """An amount of a wort that has left its tank by `time`."""

    time: int
    wort: int
    output: int


def score_of(instance: Instance, timetable: Timetable) -> int:
    if instance.by_tardiness:
        done = completions(instance, _deliveries(instance, timetable))
        return instance.reached + tardiness(instance, done)
    if instance.until_transferred:
        return max(instance.reached, end_of(instance, timetable))
    return max([instance.reached, *(batch.end(instance) for batch in timetable.batches)])


def end_of(instance: Instance, timetable: Timetable) -> int:
    """When the last tank is empty."""
    starts = (*timetable.emptied, *(batch.transfer for batch in timetable.batches))
    return max((start + instance.transfer for start in starts), default=0)


def completions(instance: Instance, deliveries: Iterable[Delivery]) -> dict[int, int]:
    """When the deliveries cover what is owed of each wort with a due date, if they do."""
    owed, done = {w: instance.worts[w].owed for w in instance.dues}, {}
    for time, wort, output in sorted(deliveries):
        if wort in owed and wort not in done:
            owed[wort] -= output
            if owed[wort] <= 0:
                done[wort] = time
    return done


def tardiness(instance: Instance, done: dict[int, int]) -> int:
    return sum(max(0, time - instance.dues[w]) for w, time in done.items())


def _deliveries(instance: Instance, timetable: Timetable) -> Iterator[Delivery]:
    for old, start in zip(instance.fermenting, timetable.emptied, strict=True):
        yield Delivery(start + instance.transfer, old.wort, old.output)
    for batch in timetable.batches:
        yield Delivery(batch.transfer + instance.transfer, batch.wort, batch.output(instance))


def to_plan(instance: Instance, timetable: Timetable) -> BreweryPlan:
    def span(start: int, length: int) -> tuple[float, float]:
        return unscaled(start, instance.scale), unscaled(start + length, instance.scale)

    batches, stops = [], []
    for batch in timetable.batches:
        if batch.stop is not None and instance.stop:
            start, end = span(batch.stop, instance.stop.duration)
            stops.append(PlannedStop(start=start, end=end))
        brews = []
        for house, time in sorted(batch.brews, key=lambda brew: brew[::-1]):
            start, end = span(time, instance.houses[house].cycle)
            brews.append(Brew(brewhouse=instance.houses[house].name, start=start, end=end))
        start, end = span(batch.transfer, instance.transfer)
        wort, tank = instance.worts[batch.wort].name, instance.tanks[batch.tank].name
        batches.append(
            schedule.Batch(wort=wort, tank=tank, brews=tuple(brews), transfer_start=start, transfer_end=end)
        )
    return BreweryPlan(batches=tuple(batches), stops=tuple(stops))


def to_timetable(instance: Instance, plan: BreweryPlan) -> Timetable:
    """The plan's names must be known. Of several stops in a row only the last matters, and is kept."""
    worts, houses, tanks = instance.names
    starts = (round(stop.start * instance.scale) for stop in plan.stops)
    stop_before = dict(sorted(zip(stop_positions(plan), starts, strict=True)))
    batches = (
        Batch(
            wort=worts[batch.wort],
            tank=tanks[batch.tank],
            brews=tuple((houses[brew.brewhouse], round(brew.start * instance.scale)) for brew in batch.brews),
            transfer=round(batch.transfer_start * instance.scale),
            stop=stop_before.get(b),
        )
        for b, batch in enumerate(plan.batches)
    )
    return Timetable(tuple(batches))


def moments_of(plan: BreweryPlan) -> set[float]:
    """The times that `to_instance` has to make whole, for the plan to have a timetable."""
    brews = {brew.start for batch in plan.batches for brew in batch.brews}
    return brews | {batch.transfer_start for batch in plan.batches} | {stop.start for stop in plan.stops}
