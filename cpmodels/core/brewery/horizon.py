"""A time by which any list of batches can be done."""

from cpmodels.core.brewery.calendar import merged
from cpmodels.core.brewery.instance import Instance


def serial_length(instance: Instance, batches: int, since: int = 0) -> int:
    """From `since`, any list of that many batches can be done by then: each waits for all before it."""
    stop = instance.stop
    earliest = max(
        since,
        instance.now,
        0 if instance.by_tardiness else instance.reached,
        instance.line_ready,
        stop.earliest if stop else 0,
        *instance.tank_ready,
        *(house.ready for house in instance.houses),
    )
    time = earliest + len(instance.fermenting) * instance.transfer
    washes = [max(max(row, default=0) for row in house.washes) for house in instance.houses]
    rest = max((wort.fermentation for wort in instance.worts), default=0) + instance.transfer
    pause = stop.duration + stop.min_gap if stop else 0
    if not instance.has_calendars:
        brew = max((house.cycle + house.short_wash for house in instance.houses), default=0)
        return time + batches * (pause + max(washes, default=0) + instance.largest_tank * brew + rest)

    # Closed time could swallow a wait for the line that is only counted once, so each batch counts them all.
    rest += (min(batches, len(instance.tanks)) + len(instance.fermenting)) * instance.transfer
    downtime = merged([span for tank in instance.tanks for span in tank.downtime])
    for _ in range(batches):
        time += pause
        end = _slowest_fill(instance, washes, time) + rest
        for span in downtime:
            if time < span.end and span.start < end:
                time, end = span.end, _slowest_fill(instance, washes, span.end) + rest
        time = end
    return time


def _slowest_fill(instance: Instance, washes: list[int], time: int) -> int:
    """When a tank is full if all brewhouses are washed from `time`, and each brew goes where it ends last."""
    houses = [(instance.houses[h], washes[h]) for h in instance.useful_houses]
    time = max((house.start_after(time, max(wash, house.short_wash)) for house, wash in houses), default=time)
    for brew in range(instance.largest_tank):
        ends = (house.start_after(time, house.short_wash if brew else 0) + house.cycle for house, _ in houses)
        time = max(ends, default=time)
    return time
