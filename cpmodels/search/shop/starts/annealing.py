"""Simulated annealing on all workers."""

import math

from cpmodels.budget import STEP_SECONDS, Budget
from cpmodels.search.kernels import compiling_off_the_clock
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.dispatching import starting_point
from heuristics.shop.annealing import general, parallel
from heuristics.shop.annealing.thermostat import regulate
from heuristics.shop.data import Sequencing

# How many tasks can be decoded in one step.
WORK_PER_STEP = 800_000
# Jobs times machines, up to which parallel machines get their own kernel and its tables.
MAX_BANK = 2_000_000
TUNE = dict(hot=0.1, cold=0.002, hot2=0.03, cold2=0.0002)


def search_by_annealing(search: ShopSearch, budget: Budget) -> None:
    instance, run = search.instance, search.run
    if not instance.tasks:
        return
    search.load_decoder()
    one_task_jobs = len(instance.tasks) == len(instance.jobs) and not instance.permutation
    banked = one_task_jobs and instance.plain and len(instance.jobs) * len(instance.machines) <= MAX_BANK
    start = starting_point(search)
    with compiling_off_the_clock(run):
        (parallel.new_bank if banked else general.new_annealing)(search.arrays, start, 0)
    anneal = _anneal_bank if banked else _anneal_any
    run.on_all_workers(lambda worker: anneal(search, start, run.seed_for(worker), budget))


def _anneal_any(search: ShopSearch, start: Sequencing, seed: int, budget: Budget) -> None:
    shop, tasks = search.arrays, len(start.order)
    annealing, offered = general.new_annealing(shop, start, seed), math.inf
    moves = WORK_PER_STEP // (tasks + 10) + 1
    hot = TUNE["hot"] * _boldness(budget, moves, tasks)
    for progress in budget.steps():
        for _ in range(4):
            general.anneal(shop, annealing, moves // 4 + 1)
            regulate(annealing.thermostat, hot * (TUNE["cold"] / TUNE["hot"]) ** progress)
            general.tidy(shop, annealing)
        if annealing.values[general.BEST] < offered:
            offered = annealing.values[general.BEST]
            search.offer_sequencing(annealing.best)


def _anneal_bank(search: ShopSearch, start: Sequencing, seed: int, budget: Budget) -> None:
    shop, jobs = search.arrays, len(start.order)
    bank, offered = parallel.new_bank(shop, start, seed), math.inf
    moves = 2 * WORK_PER_STEP // (jobs // len(search.instance.machines) + 15) + 1
    hot = TUNE["hot2"] * _boldness(budget, moves, jobs)
    for progress in budget.steps():
        for _ in range(4):
            parallel.anneal_bank(shop, bank, moves // 4 + 1)
            regulate(bank.thermostat, hot * (TUNE["cold2"] / TUNE["hot2"]) ** progress)
        if bank.values[parallel.BEST] < offered:
            offered = bank.values[parallel.BEST]
            search.offer_sequencing(parallel.best_sequencing(shop, bank))


def _boldness(budget: Budget, moves_per_step: int, tasks: int) -> float:
    """Heat undoes the start, so it only pays with enough moves for each task to build something better."""
    moves = min(budget.seconds_left, 3600) / STEP_SECONDS * moves_per_step
    return min(1.0, moves / tasks / 1000)
