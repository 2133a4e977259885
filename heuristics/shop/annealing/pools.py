"""Schedules jobs through stages of identical machines, first come, first served, in time or against it."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NONE, Ints, copy_into, ints
from heuristics.compiling import inline, routine
from heuristics.records import record
from heuristics.shop.data import ShopArrays
from heuristics.shop.flow.stages import Stages


@record
class Pools(NamedTuple):
    """`duration` and `end` are by stage and job; NONE marks a skip. A stage has `size` machines.

    `load` is its work. `end` and `ready` hold what was last scheduled: each task's end, and each job's last.
    """

    duration: Ints
    size: Ints
    first_machine: Ints
    load: Ints
    arrival: Ints
    delivery: Ints
    end: Ints
    ready: Ints
    # Working memory: the jobs by their arrival at a stage.
    queue: Ints


@record
class Half(NamedTuple):
    """What some jobs leave: for each stage, when its machines are free, ascending, and their idle time.

    `longest[0]` is the makespan of those jobs alone.
    """

    free_at: Ints
    idle: Ints
    longest: Ints


def new_pools(shop: ShopArrays, stages: Stages) -> Pools:
    tasks, jobs = shop.tasks, len(shop.jobs.due)
    duration = ints(len(stages.size), jobs, fill=NONE)
    total = np.add.reduceat(tasks.mode_duration, tasks.first_mode[:-1])
    duration[stages.of_task, tasks.job] = total // np.diff(tasks.first_mode)
    return Pools(
        duration=duration.ravel(),
        size=stages.size,
        first_machine=np.append(0, np.cumsum(stages.size)),
        load=np.maximum(duration, 0).sum(axis=1),
        arrival=shop.jobs.arrival,
        delivery=shop.jobs.delivery,
        end=ints(duration.size),
        ready=ints(jobs),
        queue=ints(jobs),
    )


def new_half(pools: Pools) -> Half:
    return Half(ints(pools.first_machine[-1]), ints(len(pools.size)), ints(1))


@routine
def copy_half(target: Half, source: Half) -> None:
    copy_into(target.free_at, source.free_at)
    copy_into(target.idle, source.idle)
    target.longest[0] = source.longest[0]


@routine
def schedule_half(pools: Pools, half: Half, order: Ints, count: int, backwards: bool) -> None:
    """The first `count` jobs of the order or, `backwards`, the last, with time running from the makespan."""
    before, after = (pools.delivery, pools.arrival) if backwards else (pools.arrival, pools.delivery)
    for position in range(count):
        job = pools.queue[position] = order[len(order) - 1 - position if backwards else position]
        pools.ready[job] = before[job]
    stages = len(pools.size)
    for step in range(stages):
        if step > 0:
            _sort_by_readiness(pools, count)
        _serve(pools, half, stages - 1 - step if backwards else step, count)
    half.longest[0] = 0
    for position in range(count):
        job = pools.queue[position]
        half.longest[0] = max(half.longest[0], pools.ready[job] + after[job])


@inline
def _serve(pools: Pools, half: Half, stage: int, count: int) -> None:
    """Each job takes the machine that is free first."""
    free_at, row, idle = half.free_at, stage * len(pools.queue), 0
    first, last = pools.first_machine[stage], pools.first_machine[stage + 1] - 1
    for machine in range(first, last + 1):
        free_at[machine] = 0
    for position in range(count):
        job = pools.queue[position]
        if pools.duration[row + job] != NONE:
            start = max(free_at[first], pools.ready[job])
            end, idle = start + pools.duration[row + job], idle + start - free_at[first]
            pools.ready[job] = pools.end[row + job] = end
            for machine in range(first, last):
                free_at[machine], end = min(free_at[machine + 1], end), max(free_at[machine + 1], end)
            free_at[last] = end
    half.idle[stage] = idle


@inline
def _sort_by_readiness(pools: Pools, count: int) -> None:
    """By insertion, since few jobs overtake others in one stage."""
    queue, ready = pools.queue, pools.ready
    for position in range(1, count):
        job = queue[position]
        while position > 0 and ready[queue[position - 1]] > ready[job]:
            queue[position], position = queue[position - 1], position - 1
        queue[position] = job
