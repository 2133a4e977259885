"""The parallel-machine paper's rules and descents as warm starts."""

import math

from cpmodels.base.budget import Budget
from cpmodels.core.shop.instance import Instance
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.building import Builder
from cpmodels.search.shop.starts.stepping import load_kernel, run_paper_kernel
from cpmodels.shop.data import DUE_DATE_MEASURES
from heuristics.papers.moves import random_jobs
from heuristics.papers.parallel.data import (
    BUILDING,
    FINISHED,
    MACHINE_SSA,
    PHASE,
    SSA,
    Plant,
    Recipe,
    new_plant,
)
from heuristics.papers.parallel.descent import build_on, descend
from heuristics.papers.solutions import COST

BETA = 0.2
DESCENTS = {"": FINISHED, "ssa": SSA, "machine": MACHINE_SSA}
PLACINGS_PER_STEP = 1_500_000
# A rule that takes no more placings than this does not wait for the compiler.
PLACINGS_IN_PYTHON = 10_000


def rule_and_descent(search: ShopSearch, budget: Budget, rule: str, descent: str) -> None:
    """Whatever makes a random choice is repeated for as long as the budget lasts."""
    instance, run = search.instance, search.run
    if not instance.open_tasks:
        search.kept(Builder).offer(random_jobs(search.kept(Builder).shop, 0))
        return
    recipe = Recipe(
        alpha=due_date_share(instance) if rule.endswith("cr") else 0.0,
        beta=BETA if rule.startswith("pseudo") else 0.0,
        at_random=rule == "random",
        descent=DESCENTS[descent],
    )
    plants = [
        new_plant(search.kept(Builder).shop, recipe, run.seed_for(w)) for w in range(run.options.workers)
    ]
    if len(instance.jobs) ** 2 * len(instance.machines) <= PLACINGS_IN_PYTHON:
        while plants[0].counts[PHASE] == BUILDING:
            build_on(search.kept(Builder).shop, plants[0])
        search.kept(Builder).offer(plants[0].current)
    else:
        _build_compiled(search, budget, plants[0])
    if recipe.beta or recipe.at_random or descent:
        run_paper_kernel(search, budget, descend, plants, PLACINGS_PER_STEP)


def due_date_share(instance: Instance) -> float:
    """The paper's alpha: the share of the objective's weights that is on measures of lateness."""
    weights = {
        measure: rate * instance.steps[measure] for measure, rate in instance.goal.coefficients.items()
    }
    return sum(weights[measure] for measure in weights.keys() & DUE_DATE_MEASURES) / sum(weights.values())


def _build_compiled(search: ShopSearch, budget: Budget, plant: Plant) -> None:
    """If the budget ends first, the jobs that are left go through the grinder in random order."""
    # Something to return if the user stops the compiler.
    search.kept(Builder).offer(random_jobs(search.kept(Builder).shop, search.run.seed_for(0)))
    load_kernel(search, descend, plant)
    while plant.best.grade[COST] == math.inf:
        descend(search.kept(Builder).shop, plant, PLACINGS_PER_STEP)
        if budget.over:
            plant = plant._replace(recipe=plant.recipe._replace(at_random=True))
    search.kept(Builder).offer(plant.best.sequencing)
