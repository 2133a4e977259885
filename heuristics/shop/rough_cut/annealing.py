"""Annealing over the sequence of the orders. A move is traced until the bottlenecks are as they were."""

import math
from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints, Singles, shift, singles
from heuristics.compiling import inline, kernel, vectorised
from heuristics.randomness import Rng, below, new_rng, small_number, uniform
from heuristics.records import record
from heuristics.shop.rough_cut.loads import BOTTLENECKS, Loads

FARTHEST_MOVE = 500
# In mean loads: a difference that is only rounding, and what being one past a deadline costs.
SAME, DEADLINE_RATE = 0.01, 100


@record
class Queue(NamedTuple):
    """`free` has, by position and bottleneck, when that is done with the orders before.

    `cost` is by position.
    """

    order: Ints
    free: Singles
    cost: Floats


@record
class RoughPlan(NamedTuple):
    current: Queue
    trial: Queue
    rng: Rng


def new_rough_plan(order: Ints, seed: int) -> RoughPlan:
    def queue() -> Queue:
        return Queue(order.copy(), singles((len(order) + 1) * BOTTLENECKS), np.zeros(len(order)))

    return RoughPlan(queue(), queue(), new_rng(seed))


@kernel
def anneal_roughly(loads: Loads, plan: RoughPlan, work: int, temperature: float) -> None:
    """Price the current order afresh, and then try moves until about `work` orders have been priced."""
    current, trial, rng, count = plan.current, plan.trial, plan.rng, len(plan.current.order)
    first, last, allowance = 0, count - 1, np.inf
    for position in range(count):
        trial.order[position] = current.order[position]
    while True:
        increase, stop = _trace(loads, current, trial, first, last)
        if increase <= allowance:
            for position in range(first, stop):
                current.order[position], current.cost[position] = trial.order[position], trial.cost[position]
            for cell in range(first * BOTTLENECKS, (stop + 1) * BOTTLENECKS):
                current.free[cell] = trial.free[cell]
        else:
            for position in range(first, last + 1):
                trial.order[position] = current.order[position]
        work -= stop - first + 8
        if work <= 0 or count < 2:
            return
        first, last = _move(trial.order, rng)
        allowance = -temperature * math.log(1 - uniform(rng))


@inline
def _move(order: Ints, rng: Rng) -> tuple[int, int]:
    distance, kind = small_number(rng, min(len(order) - 1, FARTHEST_MOVE)), below(rng, 3)
    first = below(rng, len(order) - distance)
    last = first + distance
    if kind == 0:
        order[first], order[last] = order[last], order[first]
    else:
        shift(order, first if kind == 1 else last, last if kind == 1 else first)
    return first, last


@vectorised
def _trace(loads: Loads, current: Queue, trial: Queue, first: int, last: int) -> tuple[float, int]:
    """The rise in cost, and the position from which nothing differs."""
    increase = 0.0
    for cell in range(first * BOTTLENECKS, (first + 1) * BOTTLENECKS):
        trial.free[cell] = current.free[cell]
    for position in range(first, len(trial.order)):
        order = trial.order[position]
        own, before, after = order * BOTTLENECKS, position * BOTTLENECKS, (position + 1) * BOTTLENECKS
        end = difference = np.float32(0)
        for lane in range(BOTTLENECKS):
            free = max(trial.free[before + lane], loads.head[own + lane]) + loads.work[own + lane]
            trial.free[after + lane], end = free, max(end, free + loads.tail[own + lane])
            difference += abs(free - current.free[after + lane])
        trial.cost[position] = _cost(loads, order, end)
        increase += trial.cost[position] - current.cost[position]
        if position >= last and difference < SAME:
            return increase, position + 1
    return increase, len(trial.order)


@inline
def _cost(loads: Loads, order: int, end: np.float32) -> float:
    late, overdue = max(0.0, end - loads.due[order]), max(0.0, end - loads.deadline[order])
    counted = loads.tardy_job[order] * min(1.0, late)
    return loads.completion[order] * end + loads.tardiness[order] * late + counted + DEADLINE_RATE * overdue
