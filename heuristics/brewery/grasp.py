"""The GRASP of Sáenz-Alanís (2015), Algorithms 2 to 4.

Where the thesis counts a batch's brews against the demand, this counts their yields.
"""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NEVER, NONE, Ints, ints
from heuristics.brewery.data import FAULTS, LAST_STOP, SIZE, WORT, Plant, PlantState, Workspace
from heuristics.brewery.placing import (
    brew,
    close_batch,
    empty_cellar,
    hold_stop,
    next_start,
    reset,
    score_plan,
    shortfall,
    start_after,
    take_tank,
    yeast_allows,
)
from heuristics.compiling import inline, kernel, routine
from heuristics.randomness import Rng, below

# The thesis's n_iter, for which it gives no value: the passes of swaps over each constructed list.
PASSES = 5

COUNT, SCORE, SWAPS_LEFT, BEST_COUNT, BEST_SCORE = range(5)


class Grasp(NamedTuple):
    """Lists with the columns WORT and SIZE."""

    current: Ints
    best: Ints
    counters: Ints


def new_grasp(rows: int) -> Grasp:
    return Grasp(ints(rows, 2), ints(rows, 2), np.array([0, NEVER, 0, 0, NEVER]))


@kernel
def grasp(plant: Plant, space: Workspace, search: Grasp, rng: Rng, plans: int) -> None:
    """Algorithm 2, for that many constructions and swaps. Leaves the best plan so far in the record."""
    counters = search.counters
    for _ in range(plans):
        if counters[SWAPS_LEFT] == 0:
            counters[COUNT] = _construct(plant, space, search.current, rng)
            counters[SCORE] = _score(plant, space)
            counters[SWAPS_LEFT] = PASSES * counters[COUNT] if counters[SCORE] < NEVER else 0
        else:
            swaps_made = PASSES * counters[COUNT] - counters[SWAPS_LEFT]
            _try_swap(plant, space, search, swaps_made % counters[COUNT], rng)
            counters[SWAPS_LEFT] -= 1
        if counters[SCORE] < counters[BEST_SCORE]:
            counters[BEST_COUNT], counters[BEST_SCORE] = counters[COUNT], counters[SCORE]
            for row in range(counters[COUNT]):
                search.best[row, WORT] = search.current[row, WORT]
                search.best[row, SIZE] = search.current[row, SIZE]
    _replay(plant, space, search.best, counters[BEST_COUNT])
    empty_cellar(plant, space)


@routine
def _construct(plant: Plant, space: Workspace, batches: Ints, rng: Rng) -> int:
    """Algorithm 3: fill the first free tank with one of the two worts in most demand, until none is."""
    state, count = space.state, 0
    reset(space.initial, state)
    while count < len(batches) and shortfall(plant, state):
        size = 0
        for other in range(len(plant.capacity)):
            if state.empty[state.first_tank[other]] < state.empty[state.first_tank[size]]:
                size = other
        first = _most_wanted(plant, state, NONE)
        second = _most_wanted(plant, state, first)
        if first == NONE:
            break
        wanted = second != NONE and state.made[second] < plant.demand[second]
        batches[count, WORT], batches[count, SIZE] = second if wanted and below(rng, 2) else first, size
        _place(plant, space, batches[count, WORT], size)
        count += 1
    return count


@routine
def _most_wanted(plant: Plant, state: PlantState, besides: int) -> int:
    chosen, most = NONE, -NEVER
    for wort in range(len(plant.demand)):
        left = plant.demand[wort] - state.made[wort]
        if (
            wort != besides
            and left > most
            and plant.best_output[wort] >= 0
            and yeast_allows(plant, state, wort)
        ):
            chosen, most = wort, left
    return chosen


@routine
def _try_swap(plant: Plant, space: Workspace, search: Grasp, row: int, rng: Rng) -> None:
    """Algorithm 4: exchange the batch with a random one of its size and yeast, if that shortens the plan."""
    batches, count = search.current, search.counters[COUNT]
    wort, other, seen = batches[row, WORT], row, 0
    for index in range(count):
        alike = batches[index, SIZE] == batches[row, SIZE] and index != row
        if alike and plant.yeast[batches[index, WORT]] == plant.yeast[wort]:
            seen += 1
            other = index if below(rng, seen) == 0 else other
    if batches[other, WORT] == wort:
        return
    batches[row, WORT], batches[other, WORT] = batches[other, WORT], wort
    score = _replay(plant, space, batches, count)
    if score < search.counters[SCORE]:
        search.counters[SCORE] = score
    else:
        batches[other, WORT], batches[row, WORT] = batches[row, WORT], wort


@routine
def _replay(plant: Plant, space: Workspace, batches: Ints, count: int) -> int:
    reset(space.initial, space.state)
    for row in range(count):
        _place(plant, space, batches[row, WORT], batches[row, SIZE])
    return _score(plant, space)


@routine
def _score(plant: Plant, space: Workspace) -> int:
    score = score_plan(plant, space)
    return NEVER if space.state.scalars[FAULTS] or shortfall(plant, space.state) else score


@routine
def _place(plant: Plant, space: Workspace, wort: int, size: int) -> None:
    """Stop if one is due, or is allowed while the batch waits for its tank. Then brew."""
    state, record = space.state, space.record
    house = _first_available(plant, state, wort)
    earliest = take_tank(plant, state, record, house, wort, size)
    ready, last = state.ready[house], state.scalars[LAST_STOP]
    waits = ready - last >= plant.min_gap and ready < state.empty[state.first_tank[size]]
    if waits or next_start(plant, state, house, wort, earliest) - last >= plant.max_gap:
        earliest = hold_stop(plant, state, record, house, earliest)
    start, end = NEVER, 0
    for _ in range(plant.capacity[size]):
        house = _first_available(plant, state, wort)
        start = min(start, brew(plant, state, record, house, wort, earliest))
        end = max(end, state.ready[house])
    close_batch(plant, state, record, wort, size, start, end)


@inline
def _first_available(plant: Plant, state: PlantState, wort: int) -> int:
    chosen, soonest = NONE, NEVER
    for house in range(len(plant.cycle)):
        if plant.suits[wort, house]:
            available = start_after(plant, house, state.ready[house], 0, 0)
            if available < soonest:
                chosen, soonest = house, available
    return chosen
