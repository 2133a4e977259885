"""From a solved model to a timetable."""

from cpmodels.core.brewery.instance import Instance
from cpmodels.core.brewery.timetable import Batch, Timetable
from cpmodels.cpsat.brewery.variables import BreweryModel
from cpmodels.cpsat.solver import Values


def read_timetable(model: BreweryModel, values: Values) -> Timetable:
    instance, value = model.instance, values.value
    # For each brewhouse, its wort and its brews of that in a row. They place the short washes.
    held = [(house.wort, house.run) for house in instance.houses]
    batches = []
    for slot in model.slots:
        if not value(slot.used):
            continue
        wort = next(w for w, chosen in slot.worts.items() if value(chosen))
        tank = next(t for t, chosen in slot.tanks.items() if value(chosen))
        stop = value(slot.latest_stop) if value(slot.stops) else None
        if stop is not None:
            held = [(wort, 0)] * len(held)
        brews = []
        for h, share in slot.shares.items():
            house, count, start = instance.houses[h], value(share.brews), value(share.start)
            carried = held[h][1] % house.every if house.every and held[h][0] == wort else 0
            for brew in range(count):
                washes = (carried + brew) // house.every if house.every else 0
                unbroken = start + brew * house.cycle + washes * house.short_wash
                brews.append((h, value(share.starts[brew]) if share.starts else unbroken))
            if count:
                held[h] = wort, carried + count
        batches.append(Batch(wort, tank, tuple(brews), value(slot.transfer), stop))
    return _with_prompt_transfers(instance, batches, [value(start) for start in model.emptied])


def _with_prompt_transfers(instance: Instance, batches: list[Batch], emptied: list[int]) -> Timetable:
    """The model leaves a transfer anywhere that does no harm; a planner wants it as early as it can be."""
    starts = [*(batch.transfer for batch in batches), *emptied]
    ripe = [batch.end(instance) + instance.worts[batch.wort].fermentation for batch in batches]
    ripe += [batch.ripe for batch in instance.fermenting]
    free = instance.line_ready
    for index in sorted(range(len(starts)), key=starts.__getitem__):
        starts[index] = max(ripe[index], free if instance.transfer else instance.line_ready)
        free = starts[index] + instance.transfer
    prompt = (batch._replace(transfer=start) for batch, start in zip(batches, starts, strict=False))
    return Timetable(tuple(prompt), tuple(starts[len(batches) :]))
