"""Simulated annealing on all workers."""

import math

from cpmodels.base.budget import STEP_SECONDS, Budget
from cpmodels.search.kernels import compiling_off_the_clock
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.building import Builder, load_builder
from cpmodels.search.shop.starts.dispatching import starting_point
from cpmodels.search.shop.starts.stepping import TASKS_PER_STEP
from cpmodels.search.shop.support import QUEUES
from heuristics.shop.annealing import general, parallel
from heuristics.shop.annealing.thermostat import regulate
from heuristics.shop.data import Sequencing

# How often in a step the temperature is regulated.
ROUNDS = 4
# Jobs times machines, up to which parallel machines get their own kernel and its tables.
MAX_BANK = 2_000_000
# The share of worse moves that is accepted at first, and the factor by which that falls.
HOT = 0.06
COOLING = 0.01


def search_by_annealing(search: ShopSearch, budget: Budget) -> None:
    instance, run = search.instance, search.run
    if not instance.open_tasks:
        return
    load_builder(search)
    one_task_jobs = (
        len({task.job for t, task in enumerate(instance.tasks) if t not in instance.constants})
        == instance.open_tasks
    )
    banked = (
        one_task_jobs and QUEUES.covers(instance) and len(instance.jobs) * len(instance.machines) <= MAX_BANK
    )
    start = starting_point(search)
    with compiling_off_the_clock(run):
        (parallel.new_bank if banked else general.new_annealing)(search.kept(Builder).shop, start, 0)
    anneal, budget = _anneal_bank if banked else _anneal_any, search.renewed(budget)
    run.on_all_workers(lambda worker: anneal(search, start, run.seed_for(worker), budget))


def _anneal_any(search: ShopSearch, start: Sequencing, seed: int, budget: Budget) -> None:
    shop, tasks = search.kept(Builder).shop, len(start.order)
    annealing, offered = general.new_annealing(shop, start, seed), math.inf
    moves = TASKS_PER_STEP // (tasks + 10)
    hot = _first_heat(budget, moves, tasks)
    for progress in budget.steps():
        for _ in range(ROUNDS):
            general.anneal(shop, annealing, moves // ROUNDS + 1)
            regulate(annealing.thermostat, hot * COOLING**progress)
            general.tidy(shop, annealing)
        if annealing.values[general.BEST] < offered:
            offered = annealing.values[general.BEST]
            search.kept(Builder).offer(annealing.best)


def _anneal_bank(search: ShopSearch, start: Sequencing, seed: int, budget: Budget) -> None:
    shop, jobs = search.kept(Builder).shop, len(start.order)
    bank, offered = parallel.new_bank(shop, start, seed), math.inf
    moves = 3 * TASKS_PER_STEP // (jobs // len(search.instance.machines) + 80)
    hot = _first_heat(budget, moves, jobs)
    for progress in budget.steps():
        for _ in range(ROUNDS):
            parallel.anneal_bank(shop, bank, moves // ROUNDS + 1)
            regulate(bank.thermostat, hot * COOLING**progress)
        if bank.values[parallel.BEST] < offered:
            offered = bank.values[parallel.BEST]
            search.kept(Builder).offer(parallel.best_sequencing(shop, bank))


def _first_heat(budget: Budget, moves_per_step: int, tasks: int) -> float:
    """Heat undoes the start, so it only pays with enough moves for each task to build something better."""
    moves = min(budget.seconds_left, 3600) / STEP_SECONDS * moves_per_step
    return HOT * min(1.0, moves / tasks / 1000)
