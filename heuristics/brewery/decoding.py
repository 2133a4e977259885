"""From a list of batches to a plan.

The list fixes the order on each brewhouse. Between batches that share none, the one that can start first
goes first, so a change on one brewhouse does not put the others out of step.
"""

from heuristics.arrays import NEVER, NONE, Ints
from heuristics.brewery.data import (
    BIAS,
    BITS,
    HELPERS,
    LAST_STOP,
    LEAD,
    NOW,
    SIZE,
    STOP,
    WORT,
    Floor,
    Plant,
    Workspace,
)
from heuristics.brewery.placing import (
    brew,
    close_batch,
    halt,
    next_start,
    reset,
    score_plan,
    take_tank,
    yeast_allows,
)
from heuristics.compiling import inline, routine

# How far past one batch for each brewhouse the next batch is looked for.
LOOKAHEAD = 10


@routine
def decode(plant: Plant, space: Workspace, batches: Ints, count: int) -> int:
    """Record the plan of the first `count` rows, and return its score. It may have faults or fall short."""
    queue = space.queue
    reset(space.opening, space.floor)
    for row in range(count):
        queue[row] = row
    for placed in range(count):
        chosen = _next_in_queue(plant, space.floor, batches, queue, placed, count)
        row = queue[chosen]
        for index in range(chosen, placed, -1):
            queue[index] = queue[index - 1]
        space.record.row[placed] = row
        _place(plant, space, batches, row)
    return score_plan(plant, space)


@inline
def _next_in_queue(plant: Plant, floor: Floor, batches: Ints, queue: Ints, first: int, count: int) -> int:
    houses = len(plant.cycle)
    everyone, taken = (1 << min(houses, BITS)) - 1, 0
    chosen, soonest = NONE, NEVER
    for index in range(first, min(count, first + houses + LOOKAHEAD)):
        row = queue[index]
        wort, lead = batches[row, WORT], batches[row, LEAD]
        crew = batches[row, HELPERS] | 1 << lead % BITS
        if not crew & taken and yeast_allows(plant, floor, wort):
            start = max(
                next_start(plant, floor, lead, wort), floor.empty[floor.first_tank[batches[row, SIZE]]]
            )
            if start <= floor.marks[NOW]:
                return index
            if start < soonest:
                chosen, soonest = index, start
        taken |= crew
        if taken == everyone:
            break
    if chosen != NONE:
        return chosen
    for index in range(first, count):
        if yeast_allows(plant, floor, batches[queue[index], WORT]):
            return index
    return first


@inline
def _place(plant: Plant, space: Workspace, batches: Ints, row: int) -> None:
    floor, record, crew = space.floor, space.record, space.crew
    wort, size, lead = batches[row, WORT], batches[row, SIZE], batches[row, LEAD]
    members = _gather_crew(plant, crew, wort, lead, batches[row, HELPERS])
    handicap = batches[row, BIAS] * plant.cycle[lead]
    opening = take_tank(plant, floor, record, size)
    house = _first_to_finish(plant, floor, crew, members, wort, opening, handicap)
    overdue = max(opening, next_start(plant, floor, house, wort)) >= floor.marks[LAST_STOP] + plant.max_gap
    if overdue or batches[row, STOP]:
        opening = halt(plant, floor, record, max(opening, floor.ready[house]))
    start, end = NEVER, 0
    for _ in range(plant.capacity[size]):
        house = (
            lead if members == 1 else _first_to_finish(plant, floor, crew, members, wort, opening, handicap)
        )
        start = min(start, brew(plant, floor, record, house, wort, opening))
        end = max(end, floor.ready[house])
    close_batch(plant, floor, record, wort, size, start, end)


@inline
def _gather_crew(plant: Plant, crew: Ints, wort: int, lead: int, helpers: int) -> int:
    crew[0], members = lead, 1
    for house in range(len(crew) if helpers else 0):
        if helpers >> house % BITS & 1 and house != lead and plant.suits[wort, house]:
            crew[members], members = house, members + 1
    return members


@inline
def _first_to_finish(
    plant: Plant, floor: Floor, crew: Ints, members: int, wort: int, opening: int, handicap: int
) -> int:
    chosen, soonest = NONE, NEVER
    for index in range(members):
        house = crew[index]
        end = max(opening, next_start(plant, floor, house, wort)) + plant.cycle[house]
        end += handicap if index else 0
        if end < soonest:
            chosen, soonest = house, end
    return chosen
