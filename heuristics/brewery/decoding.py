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
    Plant,
    PlantState,
    Workspace,
)
from heuristics.brewery.placing import (
    brew,
    close_batch,
    hold_stop,
    next_start,
    reset,
    score_plan,
    take_tank,
    yeast_allows,
)
from heuristics.compiling import inline, routine

# The next batch is chosen among the first few that wait: one for each brewhouse, and this many more.
LOOKAHEAD = 10


@routine
def decode(plant: Plant, space: Workspace, batches: Ints, count: int) -> int:
    """Record the plan of the first `count` rows, and return its score. It may have faults or fall short."""
    queue = space.queue
    reset(space.initial, space.state)
    for row in range(count):
        queue[row] = row
    for placed in range(count):
        chosen = _next_in_queue(plant, space.state, batches, queue, placed, count)
        # With `arrays.shift` in place of this loop, the annealing is a tenth slower.
        row = queue[chosen]
        for index in range(chosen, placed, -1):
            queue[index] = queue[index - 1]
        space.record.row[placed] = row
        _place(plant, space, batches, row)
    return score_plan(plant, space)


@inline
def _next_in_queue(
    plant: Plant, state: PlantState, batches: Ints, queue: Ints, first: int, count: int
) -> int:
    """The position of the batch that can start first without overtaking another on a brewhouse."""
    houses = len(plant.cycle)
    everyone, taken = (1 << min(houses, BITS)) - 1, 0
    chosen, soonest = NONE, NEVER
    for index in range(first, min(count, first + houses + LOOKAHEAD)):
        row = queue[index]
        wort, lead = batches[row, WORT], batches[row, LEAD]
        needed = batches[row, HELPERS] | 1 << lead % BITS
        if not needed & taken and yeast_allows(plant, state, wort):
            start = next_start(plant, state, lead, wort, state.empty[state.first_tank[batches[row, SIZE]]])
            if start <= state.scalars[NOW]:
                return index
            if start < soonest:
                chosen, soonest = index, start
        taken |= needed
        if taken == everyone:
            break
    if chosen != NONE:
        return chosen
    for index in range(first, count):
        if yeast_allows(plant, state, batches[queue[index], WORT]):
            return index
    return first


@inline
def _place(plant: Plant, space: Workspace, batches: Ints, row: int) -> None:
    state, record, brewhouses = space.state, space.record, space.brewhouses
    wort, size, lead = batches[row, WORT], batches[row, SIZE], batches[row, LEAD]
    members = _gather_brewhouses(plant, brewhouses, wort, lead, batches[row, HELPERS])
    handicap = batches[row, BIAS] * plant.cycle[lead]
    earliest = take_tank(plant, state, record, lead, wort, size)
    house = _first_to_finish(plant, state, brewhouses, members, wort, earliest, handicap)
    overdue = next_start(plant, state, house, wort, earliest) >= state.scalars[LAST_STOP] + plant.max_gap
    if overdue or batches[row, STOP]:
        earliest = hold_stop(plant, state, record, house, earliest)
    start, end = NEVER, 0
    for _ in range(plant.capacity[size]):
        house = (
            lead
            if members == 1
            else _first_to_finish(plant, state, brewhouses, members, wort, earliest, handicap)
        )
        start = min(start, brew(plant, state, record, house, wort, earliest))
        end = max(end, state.ready[house])
    close_batch(plant, state, record, wort, size, start, end)


@inline
def _gather_brewhouses(plant: Plant, brewhouses: Ints, wort: int, lead: int, helpers: int) -> int:
    """List the lead, and then the helpers that can make the wort. Return how many they are."""
    brewhouses[0], members = lead, 1
    if not helpers:
        return members
    for house in range(len(brewhouses)):
        if helpers >> house % BITS & 1 and house != lead and plant.suits[wort, house]:
            brewhouses[members], members = house, members + 1
    return members


@inline
def _first_to_finish(
    plant: Plant, state: PlantState, brewhouses: Ints, members: int, wort: int, earliest: int, handicap: int
) -> int:
    """The brewhouse that would end the next brew first, if all but the lead took `handicap` longer."""
    chosen, soonest = NONE, NEVER
    for index in range(members):
        house = brewhouses[index]
        end = next_start(plant, state, house, wort, earliest) + plant.cycle[house]
        if index > 0:
            end += handicap
        if end < soonest:
            chosen, soonest = house, end
    return chosen
