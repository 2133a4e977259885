"""The machines' queues, and a changed queue as runs of the present ones, which needs no copying."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NEVER, NONE, Floats, Ints, ints
from heuristics.compiling import inline, routine
from heuristics.records import record
from heuristics.shop.data import Sequencing, ShopArrays

MOST_RUNS = 5


@record
class Queues(NamedTuple):
    """Machine m's `length[m]` jobs are in `job`, from slot `m * width` on. The last two queues are trials.

    The slot after k jobs holds the state then: when the machine is free, its next downtime, what the jobs
    have cost, and their last completion and worst tardiness.
    `mode[job * machines + m]` is NONE, and `duration` NEVER, where the job cannot run.

    A move describes its one or two new queues as runs: side s has `run_count[s]` of them, each the slots
    from `run_first` up to `run_stop`.
    """

    width: int
    machines: int
    mode: Ints
    duration: Ints
    job: Ints
    length: Ints
    free_at: Ints
    next_downtime: Ints
    spent: Floats
    longest: Ints
    latest: Ints
    run_first: Ints
    run_stop: Ints
    run_count: Ints


def new_queues(shop: ShopArrays, start: Sequencing) -> Queues:
    tasks, machines = shop.tasks, len(shop.machines.ready)
    width, slots = len(tasks.job) + 1, (machines + 2) * (len(tasks.job) + 1)
    cells = np.repeat(tasks.job, np.diff(tasks.first_mode)) * machines + tasks.mode_machine
    mode, duration = ints(len(tasks.job) * machines, fill=NONE), ints(len(tasks.job) * machines, fill=NEVER)
    mode[cells], duration[cells] = np.arange(len(cells)), tasks.mode_duration
    queues = Queues(
        width=width,
        machines=machines,
        mode=mode,
        duration=duration,
        job=ints(slots),
        length=ints(machines + 2),
        free_at=ints(slots),
        next_downtime=ints(slots),
        spent=np.zeros(slots),
        longest=ints(slots),
        latest=ints(slots),
        run_first=ints(2 * MOST_RUNS),
        run_stop=ints(2 * MOST_RUNS),
        run_count=ints(2),
    )
    queues.free_at[: machines * width : width] = shop.machines.ready
    queues.next_downtime[: machines * width : width] = shop.stops.first_downtime[:-1]
    for job, machine in zip(
        start.order.tolist(), tasks.mode_machine[start.mode[start.order]].tolist(), strict=True
    ):
        queues.job[machine * width + queues.length[machine]] = job
        queues.length[machine] += 1
    return queues


@inline
def first_slot(queues: Queues, machine: int) -> int:
    return machine * queues.width


@inline
def stop_slot(queues: Queues, machine: int) -> int:
    return machine * queues.width + queues.length[machine]


@inline
def add_run(queues: Queues, side: int, first: int, stop: int) -> None:
    run = side * MOST_RUNS + queues.run_count[side]
    queues.run_first[run], queues.run_stop[run] = first, stop
    queues.run_count[side] += 1


@routine
def spell_out(queues: Queues, side: int) -> None:
    """Write this side's runs into its trial queue."""
    slot = first = first_slot(queues, queues.machines + side)
    for run in range(side * MOST_RUNS, side * MOST_RUNS + queues.run_count[side]):
        for source in range(queues.run_first[run], queues.run_stop[run]):
            queues.job[slot] = queues.job[source]
            slot += 1
    queues.length[queues.machines + side] = slot - first


@routine
def adopt(queues: Queues, side: int, machine: int) -> None:
    """Make the trial queue the machine's."""
    source, target = first_slot(queues, queues.machines + side), first_slot(queues, machine)
    queues.length[machine] = queues.length[queues.machines + side]
    for offset in range(queues.length[machine]):
        queues.job[target + offset] = queues.job[source + offset]
