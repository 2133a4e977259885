"""Adds one batch to a plan, as early as the rules allow."""

from heuristics.arrays import NEVER, NONE, Ints, copy_into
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
def next_start(plant: Plant, state: PlantState, house: int, wort: int) -> int:
    return state.ready[house] + wash_before(plant, state, house, wort)


@inline
def brew(plant: Plant, state: PlantState, record: Record, house: int, wort: int, earliest: int) -> int:
    """Make one brew, no earlier than `earliest`. Return its start."""
    wash = wash_before(plant, state, house, wort)
    start = max(earliest, state.ready[house] + wash)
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
    return start + plant.transfer


@inline
def take_tank(plant: Plant, state: PlantState, record: Record, size: int) -> int:
    """Empty the first free tank of that size. Return when a batch may start in it.

    The line is booked only now, so that it serves first the tanks that are needed first.
    """
    tank, batch = state.first_tank[size], state.scalars[PLACED]
    record.tank[batch], record.stop[batch] = tank, NONE
    if state.occupant[tank] != NONE:
        state.empty[tank] = max(
            state.empty[tank], book_line(plant, state.scalars, record, state.occupant[tank])
        )
    return max(state.scalars[NOW], state.empty[tank])


@inline
def hold_stop(plant: Plant, state: PlantState, record: Record, earliest: int) -> int:
    """Hold a stop before a batch that cannot start before `earliest`. Return its end.

    The stop is put as late as it can be without delaying the batch, which also puts off the next one.
    """
    scalars = state.scalars
    start = max(scalars[NEXT_STOP], earliest - plant.stop_duration)
    end = start + plant.stop_duration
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
    record.ripe[batch] = end + plant.fermentation[wort]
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
    """The last transfers are booked only if they count."""
    return max(space.state.scalars[END], empty_cellar(plant, space) if plant.until_transferred else 0)


@routine
def shortfall(plant: Plant, state: PlantState) -> int:
    """The brews that are missing from the demand."""
    missing = 0
    for wort in range(len(plant.demand)):
        if state.made[wort] < plant.demand[wort]:
            missing += (plant.demand[wort] - state.made[wort] - 1) // plant.best_output[wort] + 1
    return missing
