"""What the methods keep of the sequencings that they meet."""

import math
from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints, copy_into, ints
from heuristics.compiling import inline
from heuristics.shop.data import Sequencing, ShopArrays

VIOLATION, COST = range(2)


class Incumbent(NamedTuple):
    """The best sequencing so far. `grade` holds its violation and its cost."""

    sequencing: Sequencing
    grade: Floats


class Pool(NamedTuple):
    """Sequencings, a row each."""

    order: Ints
    mode: Ints
    waiting: Ints


def new_incumbent(sequencing: Sequencing) -> Incumbent:
    return Incumbent(sequencing.copy(), np.full(2, math.inf))


def new_pool(shop: ShopArrays, size: int) -> Pool:
    tasks = len(shop.tasks.job)
    return Pool(ints(size, tasks), ints(size, tasks), ints(size, len(shop.jobs.due)))


@inline
def member(pool: Pool, row: int) -> Sequencing:
    return Sequencing(pool.order[row], pool.mode[row], pool.waiting[row])


@inline
def assign(target: Sequencing, source: Sequencing) -> None:
    copy_into(target.order, source.order)
    copy_into(target.mode, source.mode)
    copy_into(target.waiting, source.waiting)


@inline
def beats(violation: float, cost: float, grade: Floats) -> bool:
    """Feasibility comes first, then cost."""
    return violation < grade[VIOLATION] or (violation == grade[VIOLATION] and cost < grade[COST])


@inline
def keep_if_best(best: Incumbent, sequencing: Sequencing, violation: float, cost: float) -> None:
    if beats(violation, cost, best.grade):
        assign(best.sequencing, sequencing)
        best.grade[VIOLATION], best.grade[COST] = violation, cost
