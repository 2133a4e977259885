"""Adds one batch to a plan, as early as the rules allow."""

from heuristics.arrays import NEVER, NONE, Ints, copy_into, shift
from heuristics.brewery.calendars import next_downtime, start_in_working_time
from heuristics.brewery.data import (
    BOOKED,
    BREWED,
    CLEAN,
    END,
    FAULTS,
    LAST_STOP,
    NEXT_STOP,
    NOW,
    PLACED,
    YEAST,
    YEAST_RUN,
    Plant,
    PlantState,
    Record,
    Workspace,
)
from heuristics.compiling import inline, routine


@routine
def reset(initial: PlantState, state: PlantState) -> None:
    for index in range(len(state)):
        copy_into(state[index], initial[index])


@inline
def yeast_allows(plant: Plant, state: PlantState, wort: int) -> bool:
    yeast = plant.yeast[wort]
    return yeast != state.scalars[YEAST] or state.scalars[YEAST_RUN] < plant.yeast_limit[yeast]


@inline
def wash_before(plant: Plant, state: PlantState, house: int, wort: int) -> int:
    if state.held[house] != wort:
        return plant.washes[house, state.held[house], wort]
    return plant.short_wash[house] if state.run[house] == plant.every[house] else 0


@inline
def start_after(plant: Plant, house: int, ready: int, wash: int, earliest: int) -> int:
    """The first start of a brew, from `earliest` on, after a wash that may begin at `ready`."""
    if not plant.has_calendars:
        return max(earliest, ready + wash)
    return start_in_working_time(
        plant.calendars, plant.windows, house, ready, wash, earliest, plant.cycle[house]
    )


@inline
def next_start(plant: Plant, state: PlantState, house: int, wort: int, earliest: int) -> int:
    return start_after(plant, house, state.ready[house], wash_before(plant, state, house, wort), earliest)


@inline
def brew(plant: Plant, state: PlantState, record: Record, house: int, wort: int, earliest: int) -> int:
    """Make one brew, no earlier than `earliest`. Return its start."""
    wash = wash_before(plant, state, house, wort)
    start = start_after(plant, house, state.ready[house], wash, earliest)
    goes_on = state.held[house] == wort and state.run[house] != plant.every[house]
    state.run[house] = state.run[house] + 1 if goes_on else 1
    state.held[house] = wort
    state.ready[house] = start + plant.cycle[house]
    state.busy[house] += wash + plant.cycle[house]
    state.made[wort] += plant.output[house]
    index = state.scalars[BREWED]
    record.brew_house[index], record.brew_start[index] = house, start
    state.scalars[BREWED] = index + 1
    return start


@inline
def book_line(plant: Plant, scalars: Ints, record: Record, batch: int) -> int:
    """Give the batch the earliest gap on the transfer line. Return when its transfer ends."""
    line, booked = record.line, scalars[BOOKED]
    start, index = max(record.ripe[batch], plant.line_ready), booked
    while index > 0 and line[index - 1] + plant.transfer > start:
        index -= 1
    while index < booked and line[index] < start + plant.transfer:
        start, index = line[index] + plant.transfer, index + 1
    for later in range(booked, index, -1):
        line[later] = line[later - 1]
    line[index], record.transfer[batch], scalars[BOOKED] = start, start, booked + 1
    if plant.by_tardiness:
        record.carried[booked] = batch
        shift(record.carried, booked, index)
    if start + plant.transfer > record.gone_by[batch]:
        scalars[FAULTS] += 1
    return start + plant.transfer


@routine
def choose_tank(plant: Plant, state: PlantState, house: int, wort: int, size: int) -> int:
    """Put first the tank of that size that can first take a batch between its downtimes. Return when it can.

    The batch is taken to come from this brewhouse alone, and to find the line free.
    """
    soonest = NEVER
    for tank in range(plant.size_start[size], plant.size_start[size + 1]):
        time = max(state.scalars[NOW], state.empty[tank])
        while time < soonest:
            begins, ends = next_downtime(plant.downtime, plant.downtime_start, tank, time)
            if begins == NEVER or _ripe_at(plant, state, house, wort, size, time) + plant.transfer <= begins:
                soonest, state.first_tank[size] = time, tank
            time = ends
    return soonest


@inline
def _ripe_at(plant: Plant, state: PlantState, house: int, wort: int, size: int, earliest: int) -> int:
    end = next_start(plant, state, house, wort, earliest) + plant.cycle[house]
    run = state.run[house] if state.held[house] == wort else 0
    for brewed in range(run + 1, run + plant.capacity[size]):
        washes = plant.every[house] > 0 and brewed % plant.every[house] == 0
        end = start_after(plant, house, end, plant.short_wash[house] if washes else 0, 0) + plant.cycle[house]
    return end + plant.fermentation[wort]


@inline
def take_tank(plant: Plant, state: PlantState, record: Record, house: int, wort: int, size: int) -> int:
    """Empty the first free tank of that size. Return when a batch from that brewhouse may start in it.

    The line is booked only now, so that it serves first the tanks that are needed first.
    """
    earliest = choose_tank(plant, state, house, wort, size) if len(plant.downtime) else state.scalars[NOW]
    tank, batch = state.first_tank[size], state.scalars[PLACED]
    record.tank[batch], record.stop[batch] = tank, NONE
    if state.occupant[tank] != NONE:
        state.empty[tank] = max(
            state.empty[tank], book_line(plant, state.scalars, record, state.occupant[tank])
        )
    return max(earliest, state.empty[tank])


@inline
def hold_stop(plant: Plant, state: PlantState, record: Record, lead: int, earliest: int) -> int:
    """Hold a stop before a batch that cannot start on its `lead` before `earliest`. Return the stop's end.

    The stop is put as late as it can be without delaying the batch, which also puts off the next one.
    """
    scalars = state.scalars
    end = start_after(
        plant, lead, state.ready[lead], 0, max(earliest, scalars[NEXT_STOP] + plant.stop_duration)
    )
    start = end - plant.stop_duration
    record.stop[scalars[PLACED]], scalars[LAST_STOP], scalars[NEXT_STOP] = start, start, start + plant.min_gap
    for house in range(len(state.held)):
        state.held[house], state.ready[house] = CLEAN, max(state.ready[house], end)
    return end


@inline
def close_batch(
    plant: Plant, state: PlantState, record: Record, wort: int, size: int, start: int, end: int
) -> None:
    """Leave the batch to ferment, and move on the yeast's run."""
    scalars, yeast = state.scalars, plant.yeast[wort]
    if not yeast_allows(plant, state, wort) or start >= scalars[LAST_STOP] + plant.max_gap:
        scalars[FAULTS] += 1
    scalars[YEAST_RUN] = scalars[YEAST_RUN] + 1 if yeast == scalars[YEAST] else 1
    scalars[YEAST], scalars[NOW] = yeast, start
    scalars[END], scalars[NEXT_STOP] = max(scalars[END], end), max(scalars[NEXT_STOP], end)
    batch, tank = scalars[PLACED], state.first_tank[size]
    record.ripe[batch], record.gone_by[batch] = end + plant.fermentation[wort], NEVER
    if len(plant.downtime):
        record.gone_by[batch], _ = next_downtime(plant.downtime, plant.downtime_start, tank, start)
    if plant.by_tardiness:
        record.wort[batch], record.output[batch] = wort, 0
        for index in range(scalars[BREWED] - plant.capacity[size], scalars[BREWED]):
            record.output[batch] += plant.output[record.brew_house[index]]
    state.occupant[tank], state.empty[tank] = batch, record.ripe[batch] + plant.transfer
    scalars[PLACED] = batch + 1
    soonest = NEVER
    for other in range(plant.size_start[size], plant.size_start[size + 1]):
        if state.empty[other] < soonest:
            soonest, tank = state.empty[other], other
    state.first_tank[size] = tank


@routine
def empty_cellar(plant: Plant, space: Workspace) -> int:
    """Transfer what is left in the tanks, ripest first. Return when the last transfer ends."""
    state, record, queue, count = space.state, space.record, space.queue, 0
    for tank in range(len(state.occupant)):
        batch, state.occupant[tank] = state.occupant[tank], NONE
        if batch != NONE:
            index, count = count, count + 1
            while index > 0 and record.ripe[queue[index - 1]] > record.ripe[batch]:
                queue[index], index = queue[index - 1], index - 1
            queue[index] = batch
    for index in range(count):
        book_line(plant, state.scalars, record, queue[index])
    booked = state.scalars[BOOKED]
    return record.line[booked - 1] + plant.transfer if booked else 0


@routine
def score_plan(plant: Plant, space: Workspace) -> int:
    """The last transfers are booked only if they count, or could be faults."""
    brewing_end = space.state.scalars[END]
    if not (plant.until_transferred or plant.by_tardiness or len(plant.downtime)):
        return brewing_end
    transfer_end = empty_cellar(plant, space)
    if plant.by_tardiness:
        return _tardiness(plant, space, transfer_end)
    return max(brewing_end, transfer_end) if plant.until_transferred else brewing_end


@routine
def _tardiness(plant: Plant, space: Workspace, transfer_end: int) -> int:
    """A wort that falls short completes with the last transfer of all, so that this gains nothing."""
    record, undelivered, total = space.record, space.undelivered, 0
    copy_into(undelivered, plant.owed)
    for index in range(space.state.scalars[BOOKED]):
        batch = record.carried[index]
        wort = record.wort[batch]
        if 0 < undelivered[wort] <= record.output[batch]:
            total += max(0, record.line[index] + plant.transfer - plant.due[wort])
        undelivered[wort] -= record.output[batch]
    for wort in range(len(undelivered)):
        if undelivered[wort] > 0:
            total += max(0, transfer_end - plant.due[wort])
    return total


@routine
def shortfall(plant: Plant, state: PlantState) -> int:
    """The brews that are missing from the demand."""
    missing = 0
    for wort in range(len(plant.demand)):
        if state.made[wort] < plant.demand[wort]:
            missing += (plant.demand[wort] - state.made[wort] - 1) // plant.best_output[wort] + 1
    return missing
