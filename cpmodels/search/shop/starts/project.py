"""The genetic search for projects, with a population on each worker."""

import math

import numpy as np

from cpmodels.base.budget import STEP_SECONDS, Budget
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.building import Builder, load_builder
from cpmodels.search.shop.starts.dispatching import starting_point
from cpmodels.search.stepping import Walker, run_in_steps
from heuristics.shop.project.decoding import Project, to_project
from heuristics.shop.project.evolution import best_of, evolve, new_evolution
from heuristics.shop.tails import with_tails

# The children of one step have about this many tasks in all.
TASKS_PER_STEP = 100_000
# A population is this share of the square root of the number of children, within limits.
SIZE_FACTOR, SMALLEST, LARGEST = 0.3, 10, 1000


def _project_of(search: ShopSearch) -> Project | None:
    best = search.run.best
    return to_project(with_tails(search.kept(Builder).shop, best.measures.get("makespan") if best else None))


def is_project(search: ShopSearch) -> bool:
    return search.kept(_project_of) is not None


def evolve_project(search: ShopSearch, budget: Budget) -> None:
    builder, project = load_builder(search, "project"), search.kept(_project_of)
    assert project is not None
    start, budget = starting_point(search), search.renewed(budget)
    children = TASKS_PER_STEP // len(start.order) + 1
    in_all = children * min(budget.seconds_left, 3600) / STEP_SECONDS
    size = int(np.clip(SIZE_FACTOR * math.sqrt(in_all), SMALLEST, LARGEST))

    def new_walker(worker: int) -> Walker:
        state = new_evolution(project, start, size, search.run.seed_for(worker))

        def step(progress: float) -> float:
            evolve(project, state, children, progress)
            return float(state.record[0])

        return Walker(step, lambda: builder.offer_earliest(*best_of(project, state)))

    run_in_steps(search.run, budget, new_walker)
