"""Sweeps over the order of the jobs, on all workers."""

from collections.abc import Iterator

import numpy as np

from cpmodels.base.budget import STEP_SECONDS, Budget
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.annealing import BestJobOrder
from cpmodels.search.shop.starts.building import load_builder
from cpmodels.search.stepping import Walker, run_in_steps
from heuristics.shop.annealing.cooling import BEST
from heuristics.shop.annealing.job_order import JobOrder, anneal_job_order, new_job_order
from heuristics.shop.annealing.sweep import STRIDE, new_sweep, sweep
from heuristics.shop.data import ShopArrays

# About how many tasks are booked in a step, and how many jobs for a move.
WORK_PER_STEP, JOBS_PER_MOVE = 40_000, 16
# The time goes to about this many sweeps.
SWEEPS = 3
# The share of a delay that reaches the later jobs is drawn from this range for each sweep.
LASTING = (0.2, 0.5)


def sweep_job_order(search: ShopSearch, budget: Budget) -> None:
    load_builder(search, "job order")
    builder, best = load_builder(search, "sweep"), search.kept(BestJobOrder.of)
    shop, preference, budget = builder.shop, best.preference, search.renewed(budget)

    def new_walker(worker: int) -> Walker:
        state = new_job_order(shop, best.jobs, seed := search.run.seed_for(worker))
        state.preference[:] = preference
        steps = _steps(shop, state, budget, np.random.default_rng(seed))
        return Walker(lambda _: next(steps), lambda: best.offer(builder, state, preference))

    run_in_steps(search.run, budget, new_walker)


def _steps(shop: ShopArrays, state: JobOrder, budget: Budget, random: np.random.Generator) -> Iterator[float]:
    """Each sweep goes on from the last, better or not."""
    work = min(budget.seconds_left, 3600) / STEP_SECONDS * WORK_PER_STEP
    trials = max(8, round(work / SWEEPS * STRIDE / JOBS_PER_MOVE / len(shop.tasks.job)))
    while True:
        anneal_job_order(shop, state, 0)
        window, is_through = new_sweep(shop, state, random.uniform(*LASTING)), False
        while not is_through:
            is_through = sweep(shop, state, window, trials, WORK_PER_STEP)
            if is_through or budget.seconds_left < 2 * STEP_SECONDS:
                anneal_job_order(shop, state, 0)
            yield float(state.values[BEST])
