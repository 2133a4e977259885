"""Annealing over the order of the jobs. Each in turn puts its tasks in the earliest gaps of their machines.

A move leaves the jobs before it as they are booked, so only those from its first position on are booked
again. It is given up as soon as they cost clearly more than they did.
"""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NEVER, NONE, Floats, Ints, copy_into, ints, shift
from heuristics.compiling import inline, kernel, routine
from heuristics.records import record
from heuristics.shop.annealing.cooling import (
    BEST,
    CURRENT,
    VIOLATION,
    Cooling,
    accepts,
    draw_allowance,
    new_cooling,
)
from heuristics.shop.annealing.job_moves import follow_arcs, keep_parts_first, move_jobs
from heuristics.shop.annealing.surrogate import Surrogate, job_cost, new_surrogate, whole_cost
from heuristics.shop.builder import gaps
from heuristics.shop.builder.bookings import Bookings, new_bookings
from heuristics.shop.builder.building import clear, finish
from heuristics.shop.builder.gaps import Preference
from heuristics.shop.builder.idling import NO_WAIT, UNTIL_DUE
from heuristics.shop.builder.machines import setup_between
from heuristics.shop.builder.measures import cost, last_end
from heuristics.shop.data import Sequencing, ShopArrays, new_sequencing

BOOKED, WORK = range(2)
# How many jobs after a move's last position have a chance to make up for what it has cost so far.
GRACE = 6


@record
class JobOrder(NamedTuple):
    """`partial[k]` is the cost of the first k jobs of `current`, and `trial_partial` the same for `trial`.

    The first `counters[BOOKED]` jobs of `booked` are in the bookings, their tasks listed in `sequencing`.
    `steps` has each job's tasks in the order in which they are booked.
    """

    current: Ints
    trial: Ints
    booked: Ints
    partial: Floats
    trial_partial: Floats
    first_position: Ints
    steps: Ints
    position: Ints
    counters: Ints
    values: Floats
    preference: Floats
    sequencing: Sequencing
    best: Sequencing
    best_start: Ints
    best_jobs: Ints
    bookings: Bookings
    surrogate: Surrogate
    cooling: Cooling


def new_job_order(shop: ShopArrays, jobs: Ints, seed: int) -> JobOrder:
    sequencing = new_sequencing(shop)
    sequencing.waiting[:] = NO_WAIT if shop.costs.regular else UNTIL_DUE
    return JobOrder(
        current=jobs.copy(),
        trial=jobs.copy(),
        booked=jobs.copy(),
        partial=np.zeros(len(jobs) + 1),
        trial_partial=np.zeros(len(jobs) + 1),
        first_position=ints(len(jobs) + 1),
        steps=shop.arcs.order[np.argsort(shop.tasks.job[shop.arcs.order], kind="stable")],
        position=ints(len(jobs)),
        counters=ints(2),
        values=np.array([np.inf, 0, np.inf]),
        preference=np.array([2.0, 0.0, 0.0]),
        sequencing=sequencing,
        best=sequencing.copy(),
        best_start=ints(len(sequencing.order)),
        best_jobs=jobs.copy(),
        bookings=new_bookings(shop),
        surrogate=new_surrogate(shop),
        cooling=new_cooling(seed),
    )


def best_sequencing(shop: ShopArrays, state: JobOrder) -> Sequencing:
    """Tasks that went into gaps come before those that were booked earlier, so the order is by time."""
    order, mode, waiting = state.best
    if not shop.permutation:
        start = state.best_start[order]
        order = order[np.lexsort((shop.tasks.mode_duration[mode[order]] > 0, start))]
    return Sequencing(order, mode, waiting)


@kernel
def anneal_job_order(shop: ShopArrays, state: JobOrder, work: int) -> None:
    """Evaluate the current order afresh, and then try moves until about `work` tasks have been booked."""
    values, jobs = state.values, len(state.current)
    state.counters[BOOKED] = state.counters[WORK] = 0
    has_parts = len(shop.job_arcs.parts) > 0
    if has_parts:
        follow_arcs(shop, state.current, state.position, 0, jobs - 1, 1)
    copy_into(state.trial, state.current)
    first, last, allowance = 0, jobs - 1, np.inf
    while True:
        value, violation = _evaluate(shop, state, last, allowance)
        if allowance == np.inf or accepts(state.cooling, value - values[CURRENT], allowance):
            values[CURRENT], values[VIOLATION] = value, violation
            copy_into(state.current[first:], state.trial[first : last + 1])
            for position in range(first, jobs + 1):
                state.partial[position] = state.trial_partial[position]
        else:
            copy_into(state.trial[first:], state.current[first : last + 1])
        if state.counters[WORK] >= work:
            return
        first, last = move_jobs(shop, state.trial, state.cooling.rng)
        if has_parts:
            first = keep_parts_first(shop, state.trial, state.position, state.cooling.rng, first, last)
        allowance = draw_allowance(state.cooling)


@routine
def _evaluate(shop: ShopArrays, state: JobOrder, last_moved: int, allowance: float) -> tuple[float, float]:
    """The surrogate cost of the trial order and its violation, or infinity if it was given up."""
    bookings, sequencing, surrogate = state.bookings, state.sequencing, state.surrogate
    state.counters[WORK] += 2
    for position in range(keep_common_jobs(shop, state), len(state.trial)):
        if not book_job(shop, state, position):
            return np.inf, float(NEVER)
        job, setups = state.trial[position], 0
        for task in range(shop.jobs.first_task[job], shop.jobs.first_task[job + 1] if surrogate.setup else 0):
            machine = shop.tasks.mode_machine[sequencing.mode[task]]
            setups += setup_between(shop, bookings, machine, bookings.before[task], task)
        added = job_cost(surrogate, job, last_end(shop, bookings, job)) + surrogate.setup * setups
        state.trial_partial[position + 1] = so_far = state.trial_partial[position] + added
        if surrogate.additive and shop.costs.regular and allowance < np.inf:
            hopeless = position >= last_moved + GRACE and so_far - state.partial[position + 1] > 2 * allowance
            if hopeless or so_far - state.partial[len(state.trial)] > allowance:
                return np.inf, 0.0
    if not shop.costs.regular:
        if not shop.permutation:
            _sort_by_start(sequencing.order, bookings.start)
        # Idling moves the booked tasks, so none of them can be used again.
        state.counters[BOOKED] = 0
    violation = finish(shop, sequencing, bookings)
    if violation == 0 and cost(shop.costs, bookings.measures) < state.values[BEST]:
        state.values[BEST] = cost(shop.costs, bookings.measures)
        copy_into(state.best.order, sequencing.order)
        copy_into(state.best.mode, sequencing.mode)
        copy_into(state.best_start, bookings.start[: len(state.best_start)])
        copy_into(state.best_jobs, state.trial)
    return whole_cost(shop, surrogate, bookings, violation), violation


@routine
def book_job(shop: ShopArrays, state: JobOrder, position: int) -> bool:
    """The job at this position of the trial order, after those before it. False if it finds no place."""
    job, slot, sequencing = state.trial[position], state.first_position[position], state.sequencing
    preference = Preference(state.preference[0], state.preference[1], state.preference[2])
    for step in range(shop.jobs.first_task[job], shop.jobs.first_task[job + 1]):
        task = sequencing.order[slot] = state.steps[step]
        sequencing.mode[task] = gaps.insert(shop, state.bookings, task, preference)
        state.counters[WORK] += 1
        if sequencing.mode[task] == NONE:
            state.counters[BOOKED] = 0
            return False
        slot += 1
    state.booked[position], state.first_position[position + 1] = job, slot
    state.counters[BOOKED] = position + 1
    return True


@inline
def keep_common_jobs(shop: ShopArrays, state: JobOrder) -> int:
    """Take out the booked jobs after those that the trial order begins with too. Return how many stay."""
    common, booked = 0, state.counters[BOOKED]
    while common < booked and state.booked[common] == state.trial[common]:
        common += 1
    if common == 0:
        clear(shop, state.bookings)
        return 0
    for slot in range(state.first_position[booked] - 1, state.first_position[common] - 1, -1):
        task = state.sequencing.order[slot]
        gaps.remove(shop, state.bookings, task, state.sequencing.mode[task])
    state.counters[BOOKED] = common
    return common


@routine
def _sort_by_start(order: Ints, start: Ints) -> None:
    """By insertion, since tasks that went into gaps are not far from their places."""
    for position in range(1, len(order)):
        target = position
        while target > 0 and start[order[target - 1]] > start[order[position]]:
            target -= 1
        shift(order, position, target)
