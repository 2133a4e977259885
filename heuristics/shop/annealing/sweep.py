"""Improves an order of many jobs from front to back, a short window of them at a time.

In a large shop any change reshuffles all the jobs after it, so booking those costs much and says little.
Only the window is booked here. What it does to later jobs is priced instead, by the mean end of its work on
the busiest machines and resources. Weighted by the work, that does not depend on the order, but rises with
every setup and gap.
"""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NEVER, Floats, Ints, copy_into, ints
from heuristics.compiling import inline, kernel
from heuristics.randomness import below, small_number
from heuristics.records import record
from heuristics.shop.annealing.job_moves import keep_parts_first, move_between
from heuristics.shop.annealing.job_order import WORK, JobOrder, book_job, keep_common_jobs
from heuristics.shop.annealing.surrogate import job_cost
from heuristics.shop.builder.measures import last_end
from heuristics.shop.data import MAKESPAN, MAX_TARDINESS, ShopArrays
from heuristics.shop.dispatch import shortest_durations
from heuristics.shop.needs import utilisation

# In jobs: the window, its step, the part of it in which moves begin, and their greatest length.
WIDTH, STRIDE, FRONT, REACH = 40, 4, 20, 30
# A move is given up if it has not paid this many jobs after its last.
GRACE = 6
# Work counts by its machine's or resource's share of the heaviest load, to this power.
SHARPNESS = 8
FIRST, TRIED = range(2)


@record
class Sweep(NamedTuple):
    """`counters` are where the window begins, and how many moves were tried in it.

    `delay_cost` is by position: what it costs if all jobs from there on are later by one. `share` is by task:
    its part in the delay that a window causes. `partial` is the cost of the window up to each of its jobs.
    """

    counters: Ints
    delay_cost: Floats
    share: Floats
    partial: Floats
    trial_partial: Floats


def new_sweep(shop: ShopArrays, state: JobOrder, lasting: float) -> Sweep:
    """For the order that is booked. Only the share `lasting` of a delay is taken to reach the later jobs."""
    surrogate, tasks, weight = state.surrogate, shop.tasks, shop.costs.weight
    end = np.maximum.reduceat(state.bookings.end[: len(tasks.job)], shop.jobs.first_task[:-1])
    rate = surrogate.completion + surrogate.tardiness * (end > surrogate.due)
    rate += surrogate.tardy_job * (surrogate.due < NEVER) / (10 * surrogate.hopeless)
    later = np.append(np.cumsum(rate[state.current][::-1])[::-1], 0)
    share = shortest_durations(shop) * utilisation(shop)[tasks.first_mode[:-1]] ** SHARPNESS
    share *= len(end) / WIDTH / max(1e-9, share.sum())
    return Sweep(
        ints(2),
        lasting * later + weight[MAKESPAN] + weight[MAX_TARDINESS],
        share,
        np.zeros(WIDTH),
        np.zeros(WIDTH),
    )


@kernel
def sweep(shop: ShopArrays, state: JobOrder, window: Sweep, trials: int, work: int) -> bool:
    """Try that many moves in each window, until about `work` tasks are booked.

    Return whether it is through.
    """
    counters, rng = window.counters, state.cooling.rng
    state.counters[WORK] = 0
    while state.counters[WORK] < work and counters[FIRST] + STRIDE < len(state.current):
        first = counters[FIRST]
        stop = min(first + WIDTH, len(state.current))
        current, trial, high = state.current[first:stop], state.trial[first:stop], NEVER
        if counters[TRIED]:
            low = below(rng, min(FRONT, len(trial) - 1))
            high = low + small_number(rng, min(REACH, len(trial) - 1 - low))
            low, high = move_between(shop, trial, rng, low, high)
            if len(shop.job_arcs.parts):
                keep_parts_first(shop, trial, state.position, rng, low, high)
        if _is_no_worse(shop, state, window, stop, first + high):
            copy_into(current, trial)
            copy_into(window.partial, window.trial_partial)
        else:
            copy_into(trial, current)
        counters[TRIED] += 1
        if counters[TRIED] > trials:
            counters[FIRST], counters[TRIED] = first + STRIDE, 0
    return counters[FIRST] + STRIDE >= len(state.current)


@inline
def _is_no_worse(shop: ShopArrays, state: JobOrder, window: Sweep, stop: int, last_moved: int) -> bool:
    """Book and price the trial order's window. If nothing has moved, it is only priced."""
    bookings, first, cost = state.bookings, window.counters[FIRST], 0.0
    common = keep_common_jobs(shop, state)
    judged_from = min(last_moved + GRACE, stop - 1) if last_moved < stop else stop
    state.counters[WORK] += WIDTH // 8
    for position in range(min(common, first), stop):
        if position >= common and not book_job(shop, state, position):
            return False
        if position < first:
            continue
        job = state.trial[position]
        cost += job_cost(state.surrogate, job, last_end(shop, bookings, job))
        for task in range(shop.jobs.first_task[job], shop.jobs.first_task[job + 1]):
            cost += window.delay_cost[stop] * window.share[task] * bookings.end[task]
        window.trial_partial[position - first] = cost
        if position >= judged_from and cost > window.partial[position - first]:
            return False
    return True
