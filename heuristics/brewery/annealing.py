"""Simulated annealing over the list of batches.

The search may pass through lists that fall short of the demand or break a yeast limit. The price of that
rises while it stays among them, and falls while it does not.
"""

import math
from typing import NamedTuple

import numpy as np

from heuristics.arrays import NEVER, Floats, Ints, ints
from heuristics.brewery.data import COLUMNS, FAULTS, Plant, Workspace
from heuristics.brewery.decoding import decode
from heuristics.brewery.moves import change, copy_row, mend_leads
from heuristics.brewery.placing import empty_cellar, shortfall
from heuristics.compiling import kernel, routine
from heuristics.randomness import Rng, below, uniform

# Few moves change the score, so the brewhouses' mean end and mean working time guide the search too.
SCORE_WEIGHT, END_WEIGHT, WORK_WEIGHT = 0.4, 0.3, 0.3
PRICE_STEP = 1.0001

COUNT, BEST_COUNT, BEST_SCORE = range(3)


class Annealer(NamedTuple):
    """`price` holds the cost of one missing brew."""

    current: Ints
    trial: Ints
    best: Ints
    tally: Ints
    price: Floats


def new_annealer(batches: Ints, rows: int, price: float) -> Annealer:
    current = ints(rows, COLUMNS)
    current[: len(batches)] = batches
    tally = np.array([len(batches), 0, NEVER])
    return Annealer(current, current.copy(), current.copy(), tally, np.array([price]))


@kernel
def anneal(
    plant: Plant, space: Workspace, state: Annealer, rng: Rng, moves: int, temperature: float, unit: float
) -> None:
    """Try that many moves, and leave the best plan so far in the record. `unit` is the least price."""
    current, trial, tally = state.current, state.trial, state.tally
    cost, faults, price = math.inf, 0, state.price[0]
    for move in range(moves):
        count = tally[COUNT]
        _copy(trial, current, count)
        # The first round only prices the current list.
        for _ in range(1 + (below(rng, 4) == 0) if move else 0):
            count = change(plant, trial, count, rng)
        if not mend_leads(plant, trial, count, rng):
            continue
        score = decode(plant, space, trial, count)
        new_cost = _cost(plant, space, score)
        new_faults = shortfall(plant, space.floor) + space.floor.marks[FAULTS] * plant.capacity[0]
        if new_faults == 0 and score < tally[BEST_SCORE]:
            _copy(state.best, trial, count)
            tally[BEST_COUNT], tally[BEST_SCORE] = count, score
        if new_cost - cost + price * (new_faults - faults) <= -temperature * math.log(1 - uniform(rng)):
            for placed in range(count):
                copy_row(current, placed, trial, space.record.row[placed])
            cost, faults, tally[COUNT] = new_cost, new_faults, count
        price = min(price * PRICE_STEP, NEVER) if faults else max(price / PRICE_STEP, unit)
    state.price[0] = price
    decode(plant, space, state.best, tally[BEST_COUNT])
    empty_cellar(plant, space)


@routine
def _copy(target: Ints, source: Ints, count: int) -> None:
    for row in range(count):
        copy_row(target, row, source, row)


@routine
def _cost(plant: Plant, space: Workspace, score: int) -> float:
    floor, cost = space.floor, SCORE_WEIGHT * score
    for house in range(len(plant.weight)):
        cost += plant.weight[house] * (END_WEIGHT * floor.ready[house] + WORK_WEIGHT * floor.busy[house])
    return cost
