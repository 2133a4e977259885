"""Simulated annealing over the list of batches.

The search may pass through lists that fall short of the demand or break a yeast limit. They carry an
adaptive penalty, which rises while the current list is infeasible and falls while it is feasible.
"""

import math
from typing import NamedTuple

import numpy as np

from heuristics.arrays import NEVER, Floats, Ints, ints
from heuristics.brewery.data import COLUMNS, FAULTS, PLACED, Plant, Workspace
from heuristics.brewery.decoding import decode
from heuristics.brewery.moves import change, copy_row, repair_leads
from heuristics.brewery.placing import empty_cellar, shortfall
from heuristics.compiling import kernel, routine
from heuristics.randomness import Rng, below, uniform

# Few moves change the score, so the search minimises a surrogate objective: a weighted sum of the score,
# the brewhouses' mean end and their mean working time.
SCORE_WEIGHT, END_WEIGHT, WORK_WEIGHT = 0.4, 0.3, 0.3
# Only a wort's last batch decides its tardiness, so the others are drawn forward too.
LATE_BATCH_WEIGHT = 0.4
PENALTY_FACTOR = 1.0001

COUNT, BEST_COUNT, BEST_SCORE = range(3)


class Annealer(NamedTuple):
    """`penalty` holds the cost of one missing brew."""

    current: Ints
    trial: Ints
    best: Ints
    counters: Ints
    penalty: Floats


def new_annealer(batches: Ints, rows: int, penalty: float) -> Annealer:
    current = ints(rows, COLUMNS)
    current[: len(batches)] = batches
    counters = np.array([len(batches), 0, NEVER])
    return Annealer(current, current.copy(), current.copy(), counters, np.array([penalty]))


@kernel
def anneal(
    plant: Plant,
    space: Workspace,
    annealer: Annealer,
    rng: Rng,
    moves: int,
    temperature: float,
    least_penalty: float,
) -> None:
    """Try that many moves, and leave the best plan so far in the record."""
    current, trial, counters = annealer.current, annealer.trial, annealer.counters
    cost, faults, penalty = math.inf, 0, annealer.penalty[0]
    for move in range(moves):
        count = counters[COUNT]
        _copy(trial, current, count)
        # The first round only evaluates the current list. One in four of the others makes two changes.
        if move > 0:
            for _ in range(2 if below(rng, 4) == 0 else 1):
                count = change(plant, trial, count, rng)
        if not repair_leads(plant, trial, count, rng):
            continue
        score = decode(plant, space, trial, count)
        new_cost = _surrogate(plant, space, score)
        new_faults = shortfall(plant, space.state) + space.state.scalars[FAULTS] * plant.capacity[0]
        if new_faults == 0 and score < counters[BEST_SCORE]:
            _copy(annealer.best, trial, count)
            counters[BEST_COUNT], counters[BEST_SCORE] = count, score
        worsening = new_cost - cost + penalty * (new_faults - faults)
        if worsening <= -temperature * math.log(1 - uniform(rng)):
            for placed in range(count):
                copy_row(current, placed, trial, space.record.row[placed])
            cost, faults, counters[COUNT] = new_cost, new_faults, count
        penalty = (
            min(penalty * PENALTY_FACTOR, NEVER) if faults else max(penalty / PENALTY_FACTOR, least_penalty)
        )
    annealer.penalty[0] = penalty
    decode(plant, space, annealer.best, counters[BEST_COUNT])
    empty_cellar(plant, space)


@routine
def _copy(target: Ints, source: Ints, count: int) -> None:
    for row in range(count):
        copy_row(target, row, source, row)


@routine
def _surrogate(plant: Plant, space: Workspace, score: int) -> float:
    state, cost = space.state, SCORE_WEIGHT * score
    for house in range(len(plant.weight)):
        cost += plant.weight[house] * (END_WEIGHT * state.ready[house] + WORK_WEIGHT * state.busy[house])
    if plant.by_tardiness:
        cost += LATE_BATCH_WEIGHT * _late_batches(plant, space)
    return cost


@routine
def _late_batches(plant: Plant, space: Workspace) -> float:
    """How late the batches leave, each weighted by its share of its wort's demand."""
    record, total = space.record, 0.0
    for batch in range(space.state.scalars[PLACED]):
        wort = record.wort[batch]
        late = record.transfer[batch] + plant.transfer - plant.due[wort]
        if late > 0:
            total += late * min(1.0, record.output[batch] / plant.owed[wort])
    return total
