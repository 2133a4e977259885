"""When a replanned schedule may stand in for the user's old plan in a later round."""

from collections.abc import Hashable

from cpmodels.result import AnySchedule
from cpmodels.shop.schedule import Schedule


def poses_the_same_replan(old: AnySchedule, new: AnySchedule, now: float) -> bool:
    """A replan keeps what began before `now`. If `new` adds to that, its proofs are of a narrower problem."""
    return _past(new, now) <= _past(old, now)


def _past(plan: AnySchedule, now: float) -> set[Hashable]:
    if isinstance(plan, Schedule):
        operations = (entry for entry in plan.operations if entry.setup_start < now)
        return {*operations, *(stop for stop in plan.maintenance if stop.start < now)}
    past: set[Hashable] = {stop for stop in plan.stops if stop.start < now}
    for batch in plan.batches:
        past.update((batch.wort, batch.tank, brew) for brew in batch.brews if brew.start < now)
        if batch.transfer_start < now:
            past.add((batch.tank, batch.transfer_start, batch.transfer_end))
    return past
