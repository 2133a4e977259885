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
    Floor,
    Plant,
    Record,
    Workspace,
)
from heuristics.compiling import inline, routine


@routine
def reset(initial: Floor, floor: Floor) -> None:
    for index in range(len(floor)):
        copy_into(floor[index], initial[index])


@inline
def yeast_allows(plant: Plant, floor: Floor, wort: int) -> bool:
    yeast = plant.yeast[wort]
    return yeast != floor.marks[YEAST] or floor.marks[YEAST_RUN] < plant.yeast_limit[yeast]


@inline
def wash_before(plant: Plant, floor: Floor, house: int, wort: int) -> int:
    if floor.held[house] != wort:
        return plant.washes[house, floor.held[house], wort]
    return plant.short_wash[house] if floor.run[house] == plant.every[house] else 0


@inline
def next_start(plant: Plant, floor: Floor, house: int, wort: int) -> int:
    return floor.ready[house] + wash_before(plant, floor, house, wort)


@inline
def brew(plant: Plant, floor: Floor, record: Record, house: int, wort: int, earliest: int) -> int:
    """Make one brew, no earlier than `earliest`. Return its start."""
    wash = wash_before(plant, floor, house, wort)
    start = max(earliest, floor.ready[house] + wash)
    goes_on = floor.held[house] == wort and floor.run[house] != plant.every[house]
    floor.run[house] = floor.run[house] + 1 if goes_on else 1
    floor.held[house] = wort
    floor.ready[house] = start + plant.cycle[house]
    floor.busy[house] += wash + plant.cycle[house]
    floor.made[wort] += plant.output[house]
    index = floor.marks[BREWED]
    record.brew_house[index], record.brew_start[index] = house, start
    floor.marks[BREWED] = index + 1
    return start


@inline
def book_line(plant: Plant, marks: Ints, record: Record, batch: int) -> int:
    """Give the batch the earliest gap on the transfer line. Return when its transfer ends."""
    line, booked = record.line, marks[BOOKED]
    start, index = max(record.ripe[batch], plant.line_ready), booked
    while index > 0 and line[index - 1] + plant.transfer > start:
        index -= 1
    while index < booked and line[index] < start + plant.transfer:
        start, index = line[index] + plant.transfer, index + 1
    for later in range(booked, index, -1):
        line[later] = line[later - 1]
    line[index], record.transfer[batch], marks[BOOKED] = start, start, booked + 1
    return start + plant.transfer


@inline
def take_tank(plant: Plant, floor: Floor, record: Record, size: int) -> int:
    """Empty the first free tank of that size. Return when a batch may start in it.

    The line is booked only now, so that it serves first the tanks that are needed first.
    """
    tank, batch = floor.first_tank[size], floor.marks[PLACED]
    record.tank[batch], record.stop[batch] = tank, NONE
    if floor.occupant[tank] != NONE:
        floor.empty[tank] = max(
            floor.empty[tank], book_line(plant, floor.marks, record, floor.occupant[tank])
        )
    return max(floor.marks[NOW], floor.empty[tank])


@inline
def hold_stop(plant: Plant, floor: Floor, record: Record, earliest: int) -> int:
    """Hold a stop before a batch that cannot start before `earliest`. Return its end.

    The stop is put as late as it can be without delaying the batch, which also puts off the next one.
    """
    marks = floor.marks
    start = max(marks[NEXT_STOP], earliest - plant.stop_duration)
    end = start + plant.stop_duration
    record.stop[marks[PLACED]], marks[LAST_STOP], marks[NEXT_STOP] = start, start, start + plant.min_gap
    for house in range(len(floor.held)):
        floor.held[house], floor.ready[house] = CLEAN, max(floor.ready[house], end)
    return end


@inline
def close_batch(
    plant: Plant, floor: Floor, record: Record, wort: int, size: int, start: int, end: int
) -> None:
    """Leave the batch to ferment, and move on the yeast's run."""
    marks, yeast = floor.marks, plant.yeast[wort]
    if not yeast_allows(plant, floor, wort) or start >= marks[LAST_STOP] + plant.max_gap:
        marks[FAULTS] += 1
    marks[YEAST_RUN] = marks[YEAST_RUN] + 1 if yeast == marks[YEAST] else 1
    marks[YEAST], marks[NOW] = yeast, start
    marks[END], marks[NEXT_STOP] = max(marks[END], end), max(marks[NEXT_STOP], end)
    batch, tank = marks[PLACED], floor.first_tank[size]
    record.ripe[batch] = end + plant.fermentation[wort]
    floor.occupant[tank], floor.empty[tank] = batch, record.ripe[batch] + plant.transfer
    marks[PLACED] = batch + 1
    soonest = NEVER
    for other in range(plant.size_start[size], plant.size_start[size + 1]):
        if floor.empty[other] < soonest:
            soonest, tank = floor.empty[other], other
    floor.first_tank[size] = tank


@routine
def empty_cellar(plant: Plant, space: Workspace) -> int:
    """Transfer what is left in the tanks, ripest first. Return when the last transfer ends."""
    floor, record, queue, count = space.floor, space.record, space.queue, 0
    for tank in range(len(floor.occupant)):
        batch, floor.occupant[tank] = floor.occupant[tank], NONE
        if batch != NONE:
            index, count = count, count + 1
            while index > 0 and record.ripe[queue[index - 1]] > record.ripe[batch]:
                queue[index], index = queue[index - 1], index - 1
            queue[index] = batch
    for index in range(count):
        book_line(plant, floor.marks, record, queue[index])
    booked = floor.marks[BOOKED]
    return record.line[booked - 1] + plant.transfer if booked else 0


@routine
def score_plan(plant: Plant, space: Workspace) -> int:
    """The last transfers are booked only if they count."""
    return max(space.floor.marks[END], empty_cellar(plant, space) if plant.until_transferred else 0)


@routine
def shortfall(plant: Plant, floor: Floor) -> int:
    """The brews that are missing from the demand."""
    missing = 0
    for wort in range(len(plant.demand)):
        if floor.made[wort] < plant.demand[wort]:
            missing += (plant.demand[wort] - floor.made[wort] - 1) // plant.best_output[wort] + 1
    return missing
