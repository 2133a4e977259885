"""What a queue costs: as it stands, and as a move would leave it."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NEVER, NONE
from heuristics.compiling import inline, routine
from heuristics.shop.annealing.queues.queues import MOST_RUNS, Queues, first_slot, stop_slot
from heuristics.shop.annealing.queues.timing import Timing, time_queue
from heuristics.shop.annealing.surrogate import Surrogate, job_cost
from heuristics.shop.builder.machines import clear_of_downtime
from heuristics.shop.data import ShopArrays, setup_before


class State(NamedTuple):
    """A machine after some jobs, as `Queues` holds it, and the last job's family."""

    free_at: int
    next_downtime: int
    spent: float
    longest: int
    latest: int
    family: int


@inline
def state_at(shop: ShopArrays, queues: Queues, machine: int, slot: int) -> State:
    family = shop.tasks.family[queues.job[slot - 1]] if slot > first_slot(queues, machine) else NONE
    return State(
        queues.free_at[slot],
        queues.next_downtime[slot],
        queues.spent[slot],
        queues.longest[slot],
        queues.latest[slot],
        family,
    )


@routine
def price_queue(
    shop: ShopArrays,
    queues: Queues,
    surrogate: Surrogate,
    timing: Timing,
    queue: int,
    machine: int,
    unchanged: int,
) -> None:
    """Fill in the states of a queue as it would run on this machine, after so many `unchanged` jobs."""
    first = first_slot(queues, queue)
    if not shop.costs.regular:
        time_queue(shop, queues, surrogate, timing, queue, machine)
        unchanged = 0
    state = state_at(shop, queues, machine, first_slot(queues, machine) + unchanged)
    for slot in range(first + unchanged, stop_slot(queues, queue) + 1):
        queues.free_at[slot], queues.next_downtime[slot] = state.free_at, state.next_downtime
        queues.spent[slot], queues.longest[slot], queues.latest[slot] = (
            state.spent,
            state.longest,
            state.latest,
        )
        if slot < stop_slot(queues, queue):
            end = 0 if shop.costs.regular else timing.end[slot - first]
            state = _after_job(shop, queues, surrogate, machine, state, queues.job[slot], end)


@inline
def can_run(queues: Queues, side: int, machine: int) -> bool:
    """Whether the machine can run all the jobs that this side's runs bring from another queue."""
    for run in range(side * MOST_RUNS, side * MOST_RUNS + queues.run_count[side]):
        if not first_slot(queues, machine) <= queues.run_first[run] <= stop_slot(queues, machine):
            for slot in range(queues.run_first[run], queues.run_stop[run]):
                if queues.duration[queues.job[slot] * queues.machines + machine] == NEVER:
                    return False
    return True


@routine
def price_runs(
    shop: ShopArrays,
    queues: Queues,
    surrogate: Surrogate,
    side: int,
    machine: int,
    allowance: float,
    only_loads: bool,
) -> tuple[State, int]:
    """The machine's state after this side's runs, and how many jobs that took to tell.

    It has spent infinity once it is sure to spend `allowance` more than now. If `only_loads` matter, no job
    waits, and the machine's own runs take as long as they do now.
    """
    first_run, last_run = side * MOST_RUNS, side * MOST_RUNS + queues.run_count[side] - 1
    state, work = state_at(shop, queues, machine, queues.run_stop[first_run]), 0
    for run in range(first_run + 1, last_run + 1):
        first, stop = queues.run_first[run], queues.run_stop[run]
        is_own = first_slot(queues, machine) <= first <= stop_slot(queues, machine)
        for slot in range(first, stop):
            state, work = _after_job(shop, queues, surrogate, machine, state, queues.job[slot], 0), work + 1
            if only_loads and is_own:
                free_at = state.free_at + queues.free_at[stop] - queues.free_at[slot + 1]
                state = State(
                    free_at, state.next_downtime, 0.0, free_at, 0, shop.tasks.family[queues.job[stop - 1]]
                )
                break
            no_sooner = run == last_run and state.free_at >= queues.free_at[slot + 1]
            if no_sooner and state.spent > queues.spent[slot + 1] + allowance:
                return State(0, 0, np.inf, 0, 0, NONE), work
    return state, work


@inline
def _after_job(
    shop: ShopArrays,
    queues: Queues,
    surrogate: Surrogate,
    machine: int,
    state: State,
    job: int,
    wanted_end: int,
) -> State:
    family = shop.tasks.family[job]
    setup = setup_before(shop.setups, shop.tasks, machine, state.family, job)
    length = setup + queues.duration[job * queues.machines + machine]
    begin = max(
        state.free_at, shop.tasks.earliest[job] - (0 if shop.attached else setup), wanted_end - length
    )
    begin, stop = clear_of_downtime(shop.stops, state.next_downtime, begin, length)
    end, due = begin + length, surrogate.due[job]
    spent = state.spent + job_cost(surrogate, job, end) + surrogate.setup * setup
    if wanted_end and end < due < NEVER:
        spent += surrogate.earliness[job] * (due - end) + surrogate.early_job
    longest = max(state.longest, end + shop.jobs.delivery[job])
    return State(end, stop, spent, longest, max(state.latest, end - due), family)
