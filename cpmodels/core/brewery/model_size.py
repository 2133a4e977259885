"""How many batch slots, and how much time, a model needs to hold every plan up to a given score.

An optimal plan may hold batches that no demand calls for: to break a yeast's run, or as a cheap way
round a long wash. So slots are not counted from the demand, but from what the plant could physically
start within that score. No plan as good has more, whatever its reasons.
"""

from typing import NamedTuple

from cpmodels.core.brewery.instance import Instance

# A model gets this many slots for each batch that the demand needs, and these few more, at most.
SLOTS_PER_BATCH = 4
SPARE_SLOTS = 60


class ModelSize(NamedTuple):
    """A model has `slots` places for batches, a score up to `horizon`, and times up to `latest`.

    If `complete`, these limits cut off no score up to the horizon that some plan reaches. So the
    model's bound holds for the whole problem, and a model without a solution proves a bound of
    `horizon + 1`. Otherwise the model proves nothing.
    """

    slots: int
    horizon: int
    latest: int
    complete: bool


def model_size_for(instance: Instance, horizon: int, most_slots: int | None = None) -> ModelSize:
    """The size that holds the plans that score at most `horizon`, cut to `most_slots` if it is larger."""
    needed = most_batches(instance, horizon)
    slots = needed if needed is not None else 2 * instance.fewest_batches_in_all + 2
    slots = slots if most_slots is None else min(slots, most_slots)
    latest = horizon
    if not instance.until_transferred:
        ripe = horizon + max((wort.fermentation for wort in instance.worts), default=0)
        ripe = max(ripe, instance.line_ready, *(batch.ripe for batch in instance.fermenting))
        latest = ripe + (slots + len(instance.fermenting)) * instance.transfer
    return ModelSize(slots, horizon, latest, complete=slots == needed)


def slot_limit(instance: Instance) -> int:
    return SLOTS_PER_BATCH * instance.fewest_batches_in_all + SPARE_SLOTS


def most_batches(instance: Instance, horizon: int) -> int | None:
    """No plan that scores at most `horizon` has more batches. None if zero times allow any number."""
    brewing_end = horizon - (instance.shortest_rest if instance.until_transferred else 0)
    brews = None
    if all(house.cycle for house in instance.houses):
        earliest = min(instance.tank_ready, default=0)
        brews = sum(max(0, brewing_end - max(h.ready, earliest)) // h.cycle for h in instance.houses)
    batches = 0
    for tank, ready in sorted(
        zip(instance.tanks, instance.tank_ready, strict=True), key=lambda t: t[0].capacity
    ):
        fill = instance.fill_times[tank.capacity]
        if fill + instance.shortest_rest == 0:
            return instance.batches_left
        last_start = brewing_end - fill
        if instance.last_start is not None:
            last_start = min(last_start, instance.last_start)
        uses = max(0, (last_start - ready) // (fill + instance.shortest_rest) + 1)
        if brews is not None:
            uses = min(uses, brews // tank.capacity)
            brews -= uses * tank.capacity
        batches += uses
    return batches if instance.batches_left is None else min(batches, instance.batches_left)


def serial_length(instance: Instance, batches: int) -> int:
    """Any list of that many batches can be timed to end by then: each waits for all before it."""
    stop = instance.stop
    earliest = max(
        instance.now,
        instance.reached,
        instance.line_ready,
        stop.earliest if stop else 0,
        *instance.tank_ready,
        *(house.ready for house in instance.houses),
    )
    brew = max((house.cycle + house.short_wash for house in instance.houses), default=0)
    wash = max((max(row, default=0) for house in instance.houses for row in house.washes), default=0)
    rest = max((wort.fermentation for wort in instance.worts), default=0) + instance.transfer
    pause = stop.duration + stop.min_gap if stop else 0
    each = pause + wash + instance.largest_tank * brew + rest
    return earliest + len(instance.fermenting) * instance.transfer + batches * each
