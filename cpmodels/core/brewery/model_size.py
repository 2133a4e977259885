"""How many batch slots, and how much time, a model needs to hold every plan up to a given score.

An optimal plan may hold batches that no demand calls for: to break a yeast's run, or as a cheap way
round a long wash. So slots are not counted from the demand, but from what the plant could physically
start within that score. No plan as good has more, whatever its reasons.

Tardiness sets no end to a plan, only to the batches that meet a due date. Whatever starts after the last of
those can be replaced, at no cost, by a short list that meets the rest of the demand: the tail.
"""

from itertools import product
from typing import NamedTuple

from cpmodels.core.brewery.horizon import serial_length
from cpmodels.core.brewery.instance import CLEAN, FRESH, Instance, divide_up
from cpmodels.core.brewery.timetable import Timetable, end_of, score_of

# A model gets this many slots for each batch that the demand needs, and these few more, at most.
SLOTS_PER_BATCH = 4
SPARE_SLOTS = 60
# Comparing each wash with each way round it takes too long for more worts than this.
MOST_WORTS_TO_COMPARE = 12


class ModelSize(NamedTuple):
    """A model has `slots` places for batches, brews that end by `horizon`, and transfers up to `latest`.

    If `complete`, these limits cut off no score up to `score_limit` that some plan reaches. So the
    model's bound holds for the whole problem, and a model without a solution proves a bound of
    `score_limit + 1`. Otherwise the model proves nothing.
    """

    slots: int
    horizon: int
    latest: int
    score_limit: int
    complete: bool


def model_size_for(instance: Instance, score: int, most_slots: int | None = None) -> ModelSize:
    """The size that holds the plans up to that score, cut to `most_slots` if it is larger."""
    if instance.by_tardiness:
        return _size_for_tardiness(instance, score, most_slots)
    needed = most_batches(instance, score)
    slots = _slots(instance, needed, most_slots)
    latest = score if instance.until_transferred else _all_transferred(instance, score, slots)
    return ModelSize(slots, score, latest, score, complete=slots == needed)


def size_until(instance: Instance, slots: int, end: int) -> ModelSize:
    """A size for the plans that are over by `end`, whatever they score. It proves nothing."""
    return ModelSize(slots, end, end, worst_score(instance, end), complete=False)


def size_for_repair(instance: Instance, timetable: Timetable) -> ModelSize:
    """A size for plans as good as this one. Less tardiness may take a somewhat longer plan."""
    score = score_of(instance, timetable)
    if not instance.by_tardiness:
        return model_size_for(instance, score)
    end = end_of(instance, timetable)
    size = size_until(instance, len(timetable.batches), end + max(0, end - instance.now) // 4)
    return size._replace(score_limit=score)


def worst_score(instance: Instance, end: int) -> int:
    """No plan that is over by `end` scores more."""
    if not instance.by_tardiness:
        return end
    return instance.reached + sum(max(0, end - due) for due in instance.dues.values())


def slot_limit(instance: Instance) -> int:
    return SLOTS_PER_BATCH * instance.fewest_batches_in_all + SPARE_SLOTS


def most_batches(instance: Instance, score: int) -> int | None:
    """No plan that ends by `score` has more batches. None if zero times allow any number."""
    brewing_end = score - (instance.shortest_rest if instance.until_transferred else 0)
    brews = None
    if all(house.cycle for house in instance.houses):
        earliest = min(instance.tank_ready, default=0)
        brews = sum(house.most_brews(max(house.ready, earliest), brewing_end) for house in instance.houses)
    last_starts = {size: brewing_end - fill for size, fill in instance.fill_times.items()}
    return _most_uses(instance, last_starts, brews)


def _most_uses(instance: Instance, last_starts: dict[int, int], brews: int | None) -> int | None:
    """The most batches of so many brews in all, if tanks of each size can be started until the given time."""
    batches = 0
    for tank, ready in sorted(
        zip(instance.tanks, instance.tank_ready, strict=True), key=lambda t: t[0].capacity
    ):
        fill = instance.fill_times[tank.capacity]
        if fill + instance.shortest_rest == 0:
            return instance.batches_left
        last_start = last_starts[tank.capacity]
        if instance.last_start is not None:
            last_start = min(last_start, instance.last_start)
        uses = max(0, (last_start - ready) // (fill + instance.shortest_rest) + 1)
        if brews is not None:
            uses = min(uses, brews // tank.capacity)
            brews -= uses * tank.capacity
        batches += uses
    return batches if instance.batches_left is None else min(batches, instance.batches_left)


def _slots(instance: Instance, needed: int | None, most_slots: int | None) -> int:
    slots = needed if needed is not None else 2 * instance.fewest_batches_in_all + 2
    return slots if most_slots is None else min(slots, most_slots)


def _all_transferred(instance: Instance, brewing_end: int, slots: int) -> int:
    ripe = brewing_end + max((wort.fermentation for wort in instance.worts), default=0)
    ripe = max(ripe, instance.line_ready, *(batch.ripe for batch in instance.fermenting))
    return ripe + (slots + len(instance.fermenting)) * instance.transfer


def _size_for_tardiness(instance: Instance, score: int, most_slots: int | None) -> ModelSize:
    """The batches that start by `last_start` keep their starts. Those of the `tail` follow one by one."""
    slack = max(0, score - instance.reached)
    brewed_by = (
        due + slack - instance.transfer - instance.worts[w].fermentation for w, due in instance.dues.items()
    )
    last_start = max(brewed_by, default=-1) - min(instance.fill_times.values(), default=0)
    tail = sum(instance.fewest_batches(w) for w in instance.wanted if w not in instance.dues)
    if instance.last_start is not None:
        # No batch can be put off for as long as a tail might need.
        last_start, tail = instance.last_start, 0
    elif any(yeast.limit for yeast in instance.yeasts):
        # Each may need a filler before it.
        tail *= 2

    early = _most_starts(instance, last_start)
    limits = (None if early is None else early + tail, instance.batches_left, _without_fillers(instance))
    needed = min((limit for limit in limits if limit is not None), default=None)
    slots = _slots(instance, needed, most_slots)
    # At `last_start` each tank holds at most one batch that is still to be finished.
    end = serial_length(instance, min(slots, len(instance.tanks) + tail), since=last_start)
    return ModelSize(slots, end, end, score, complete=slots == needed)


def _most_starts(instance: Instance, time: int) -> int | None:
    """The most batches that can start by then. Each takes a tank's turn, and a first brew."""
    batches = _most_uses(instance, dict.fromkeys(instance.fill_times, time), None)
    houses = [instance.houses[h] for h in instance.useful_houses]
    if batches is None or not all(house.cycle for house in houses):
        return batches
    earliest = min(instance.tank_ready, default=0)
    brews = sum(house.most_brews(max(house.ready, earliest), time + house.cycle) for house in houses)
    if len(houses) == 1:
        # A lone brewhouse finishes each batch before it starts the next.
        brews = divide_up(brews, min(instance.fill_times, default=1))
    return min(batches, brews)


def _without_fillers(instance: Instance) -> int | None:
    """The most batches that the demand can take, or None if one beyond the demand could be of use."""
    houses, worts = [instance.houses[h] for h in instance.useful_houses], instance.makeable
    if len(worts) > MOST_WORTS_TO_COMPARE or any(yeast.limit for yeast in instance.yeasts):
        return None
    for house in houses:
        washes = house.washes
        detours = product([FRESH, CLEAN, *range(len(instance.worts))], worts, worts)
        if (
            house.every
            or not house.output
            or any(washes[u][v] + washes[v][w] < washes[u][w] for u, v, w in detours)
        ):
            return None
    least = min((house.output for house in houses), default=1) * min(instance.fill_times, default=1)
    return sum(divide_up(wort.demand, least) for wort in instance.worts)
