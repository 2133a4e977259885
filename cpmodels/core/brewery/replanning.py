"""What an old plan hands on to a new one, and what changed between them."""

from collections.abc import Iterator
from dataclasses import dataclass

from cpmodels.base.errors import InputError
from cpmodels.base.fields import thousandths, unscaled
from cpmodels.brewery.checker import check_brewery, tanks_are_empty_in_downtime
from cpmodels.brewery.data import Brewery
from cpmodels.brewery.schedule import Batch, BreweryPlan, PlannedStop
from cpmodels.brewery.washes import end_of, start_of
from cpmodels.core.brewery.instance import Instance
from cpmodels.core.brewery.plant_state import remainder
from cpmodels.core.brewery.timetable import Timetable, to_plan, to_timetable

# The rules that the rest of a plan may yet meet.
_OPEN_RULES = ("demand", "last_stop", "tank_downtime")


@dataclass(frozen=True)
class Past:
    """The batches, with all their brews, and the stops that began before `now`."""

    batches: tuple[Batch, ...] = ()
    stops: tuple[PlannedStop, ...] = ()
    now: float = 0

    @classmethod
    def of(cls, brewery: Brewery, old: BreweryPlan, now: float) -> "Past":
        """Raises InputError if what has begun breaks the rules of the brewery as it is now."""
        batches = tuple(batch for batch in old.batches if start_of(batch) < now)
        stops = sorted((stop for stop in old.stops if stop.start < now), key=lambda stop: stop.start)
        past = cls(batches, tuple(stops), now)
        violations = check_brewery(brewery, past._with_transfers_put_off(brewery)).violations
        faults = [each.message for each in violations if each.rule not in _OPEN_RULES]
        if not faults:
            stays = tanks_are_empty_in_downtime(brewery, past._with_prompt_transfers(brewery))
            faults = [message for _, message in stays]
        if faults:
            raise InputError(*(f"what began before {now} no longer fits: {fault}" for fault in faults))
        return past

    def left_of(self, instance: Instance) -> Instance:
        """The instance of what remains to be planned."""
        kept = to_timetable(instance, BreweryPlan(batches=self.batches, stops=self.stops)).batches
        pending = [round(stop.start * instance.scale) for stop in self.stops[len(self._passed_stops()) :]]
        return remainder(instance, kept, round(self.now * instance.scale), max(pending, default=None))

    def followed_by(self, instance: Instance, timetable: Timetable) -> BreweryPlan:
        """The whole plan, given a timetable of the remaining instance."""
        future, emptied = to_plan(instance, timetable), iter(timetable.emptied)
        kept = [
            batch
            if batch.transfer_start < self.now
            else _with_transfer(batch, next(emptied), instance.transfer, instance.scale)
            for batch in self.batches
        ]
        stops = self.stops if future.batches else self._passed_stops()
        return BreweryPlan(batches=(*kept, *future.batches), stops=(*stops, *future.stops))

    def future_of(self, instance: Instance, old: BreweryPlan) -> Timetable:
        """The rest of the old plan, less what the brewery no longer has. It may break any rule."""
        worts, houses, tanks = instance.names
        batches = []
        for batch in old.batches:
            brews = tuple(brew for brew in batch.brews if brew.brewhouse in houses)
            if brews and batch.wort in worts and batch.tank in tanks and batch not in self.batches:
                batches.append(batch.model_copy(update={"brews": brews}))
        stops = tuple(stop for stop in old.stops if stop not in self.stops and instance.stop)
        waiting = (batch.transfer_start for batch in self.batches if batch.transfer_start >= self.now)
        future = to_timetable(instance, BreweryPlan(batches=tuple(batches), stops=stops))
        return Timetable(future.batches, tuple(round(start * instance.scale) for start in waiting))

    def _passed_stops(self) -> tuple[PlannedStop, ...]:
        """The stops that a kept batch follows."""
        last = max(map(start_of, self.batches), default=-1)
        return tuple(stop for stop in self.stops if stop.end <= last)

    def _with_transfers_put_off(self, brewery: Brewery) -> BreweryPlan:
        """Transfers that have not begun are free to move, so they go after all else."""
        length = thousandths(brewery.transfer)
        ends = [self.now, *(brew.end for batch in self.batches for brew in batch.brews)]
        late = thousandths(max(ends) + max((wort.fermentation for wort in brewery.worts), default=0))
        batches = (
            batch
            if batch.transfer_start < self.now
            else _with_transfer(batch, late + b * length, length, 1000)
            for b, batch in enumerate(self.batches, 1)
        )
        return BreweryPlan(batches=tuple(batches), stops=self.stops)

    def _with_prompt_transfers(self, brewery: Brewery) -> BreweryPlan:
        """Transfers that have not begun go as early as they could, if each had the line to itself."""
        fermentation = {wort.name: thousandths(wort.fermentation) for wort in brewery.worts}
        batches = []
        for batch in self.batches:
            ripe = max(thousandths(self.now), thousandths(end_of(batch)) + fermentation[batch.wort])
            prompt = _with_transfer(batch, ripe, thousandths(brewery.transfer), 1000)
            batches.append(batch if batch.transfer_start < self.now else prompt)
        return BreweryPlan(batches=tuple(batches), stops=self.stops)


def changes(old: BreweryPlan, new: BreweryPlan) -> Iterator[str]:
    """What moved. A wort's batches are paired: first those that stayed, then the others in order."""
    for wort in dict.fromkeys(batch.wort for batch in (*new.batches, *old.batches)):
        before, after = ([batch for batch in plan.batches if batch.wort == wort] for plan in (old, new))
        unmoved = {(batch.tank, start_of(batch)): batch for batch in before}
        added = []
        for batch in after:
            if was := unmoved.pop((batch.tank, start_of(batch)), None):
                yield from _altered(was, batch)
            else:
                added.append(batch)
        dropped = list(unmoved.values())
        for was, batch in zip(dropped, added, strict=False):
            yield f"{wort} {_place(was)} is now {_place(batch)}"
        yield from (f"{wort} {_place(batch)} is new" for batch in added[len(dropped) :])
        yield from (f"{wort} {_place(batch)} is dropped" for batch in dropped[len(added) :])
    yield from (f"the stop at {stop.start} is dropped" for stop in old.stops if stop not in new.stops)
    yield from (f"the stop at {stop.start} is new" for stop in new.stops if stop not in old.stops)


def _altered(was: Batch, batch: Batch) -> Iterator[str]:
    if set(was.brews) != set(batch.brews):
        yield f"{batch.wort} {_place(batch)} has its brews rearranged"
    if was.transfer_start != batch.transfer_start:
        yield f"{batch.wort} {_place(batch)} leaves at {batch.transfer_start}, not {was.transfer_start}"


def _place(batch: Batch) -> str:
    return f"in {batch.tank} from {start_of(batch)}"


def _with_transfer(batch: Batch, start: int, length: int, scale: int) -> Batch:
    times = {"transfer_start": unscaled(start, scale), "transfer_end": unscaled(start + length, scale)}
    return batch.model_copy(update=times)
