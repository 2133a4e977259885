"""The stages of a shop whose routes all run one way."""

from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from heuristics.arrays import Ints, ints
from heuristics.shop.data import ShopArrays


class Stages(NamedTuple):
    """A stage is a pool of machines that share tasks. It has a `size`, and its lowest-numbered `machine`."""

    of_task: Ints
    machine: Ints
    size: Ints


def stages_of(shop: ShopArrays) -> Stages | None:
    """None if no order of the pools suits every route."""
    tasks, pool = shop.tasks, _pools(shop)
    task_pool = pool[tasks.mode_machine[tasks.first_mode[:-1]]]
    steps = np.unique((task_pool[:-1] * len(pool) + task_pool[1:])[tasks.job[:-1] == tasks.job[1:]])
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(np.unique(task_pool).tolist(), ()))
    for step in steps.tolist():
        sorter.add(step % len(pool), step // len(pool))
    try:
        machine = np.array(list(sorter.static_order()), np.int64)
    except CycleError:
        return None
    stage = ints(len(pool))
    stage[machine] = np.arange(len(machine))
    return Stages(stage[task_pool], machine, np.bincount(pool)[machine])


def _pools(shop: ShopArrays) -> Ints:
    """For each machine, the lowest-numbered one that a chain of shared tasks joins it to."""
    tasks, pool = shop.tasks, np.arange(len(shop.machines.ready))
    while True:
        lowest = np.minimum.reduceat(pool[tasks.mode_machine], tasks.first_mode[:-1])
        joined = pool.copy()
        np.minimum.at(joined, tasks.mode_machine, np.repeat(lowest, np.diff(tasks.first_mode)))
        if (joined == pool).all():
            return pool
        pool = joined[joined]
