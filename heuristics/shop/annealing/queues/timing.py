"""The best idle times for a queue whose jobs may be early.

Less the work up to it, each job's end is a shift that never falls along the queue, and costs a convex
function of it. The least cost so far is then convex too, and is kept as a heap of the points at which its
slope changes. This is the timing algorithm of Garey, Tarjan and Wilfong (1988), with weights.
"""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NEVER, NONE, Floats, Ints, ints
from heuristics.compiling import inline, routine
from heuristics.records import record
from heuristics.shop.annealing.queues.queues import Queues, first_slot
from heuristics.shop.annealing.surrogate import Surrogate
from heuristics.shop.data import ShopArrays, setup_before


@record
class Timing(NamedTuple):
    """`end[k]` is the result for the queue's k-th job. The rest is working memory."""

    end: Ints
    work: Ints
    breakpoint: Ints
    slope: Floats


def new_timing(jobs: int) -> Timing:
    return Timing(ints(jobs), ints(jobs), ints(jobs + 1), np.zeros(jobs + 1))


@routine
def time_queue(
    shop: ShopArrays, queues: Queues, surrogate: Surrogate, timing: Timing, queue: int, machine: int
) -> None:
    """Time the jobs of a queue as they would run on this machine."""
    first, count = first_slot(queues, queue), queues.length[queue]
    family, work, least_shift, size = NONE, 0, shop.machines.ready[machine], 0
    for k in range(count):
        job = queues.job[first + k]
        setup = setup_before(shop.setups, shop.tasks, machine, family, job)
        least_shift = max(least_shift, shop.tasks.earliest[job] - work - (0 if shop.attached else setup))
        family, work = shop.tasks.family[job], work + setup + queues.duration[job * queues.machines + machine]
        rise = surrogate.completion[job]
        if surrogate.due[job] < NEVER:
            _push(
                timing, size, surrogate.due[job] - work, surrogate.earliness[job] + surrogate.tardiness[job]
            )
            size, rise = size + 1, rise + surrogate.tardiness[job]
        while size and timing.slope[0] <= rise + 1e-12:
            size, rise = size - 1, rise - timing.slope[0]
            _replace_top(timing, size)
        best_shift = least_shift
        if size:
            timing.slope[0] -= rise
            best_shift = max(least_shift, min(timing.breakpoint[0], surrogate.deadline[job] - work))
        timing.work[k], timing.end[k] = work, best_shift
    shift = NEVER
    for k in range(count - 1, -1, -1):
        shift = min(shift, timing.end[k])
        timing.end[k] = shift + timing.work[k]


@inline
def _push(timing: Timing, place: int, breakpoint: int, slope: float) -> None:
    while place > 0 and timing.breakpoint[(place - 1) >> 1] < breakpoint:
        parent = (place - 1) >> 1
        timing.breakpoint[place], timing.slope[place] = timing.breakpoint[parent], timing.slope[parent]
        place = parent
    timing.breakpoint[place], timing.slope[place] = breakpoint, slope


@inline
def _replace_top(timing: Timing, size: int) -> None:
    """By the entry at `size`, which has just left the heap."""
    place, breakpoint, slope = 0, timing.breakpoint[size], timing.slope[size]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and timing.breakpoint[child + 1] > timing.breakpoint[child]
        if timing.breakpoint[child] <= breakpoint:
            break
        timing.breakpoint[place], timing.slope[place] = timing.breakpoint[child], timing.slope[child]
        place = child
    timing.breakpoint[place], timing.slope[place] = breakpoint, slope
