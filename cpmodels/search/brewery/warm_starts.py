"""The warm starts by name. Numba is slow to load, so the compiled ones are imported on use."""

from collections.abc import Callable

from cpmodels.base.budget import Budget
from cpmodels.base.errors import InputError
from cpmodels.core.brewery.greedy import greedy_plans
from cpmodels.search.brewery.context import BrewerySearch

WarmStart = Callable[[BrewerySearch, Budget], None]


def greedy(search: BrewerySearch, budget: Budget) -> None:
    """The first plan is made whatever the budget, so that even a time limit of 0 gives one."""
    with search.run.stage("greedy"):
        for timetable in greedy_plans(search.instance):
            search.propose(timetable)
            if budget.over:
                break


def annealing(search: BrewerySearch, budget: Budget) -> None:
    """Without demand the list of batches may be empty, and the kernel's moves need one."""
    if search.instance.wanted and not budget.over:
        with search.run.stage("annealing"):
            from cpmodels.search.brewery.drivers import run_annealing

            run_annealing(search, budget)


def grasp(search: BrewerySearch, budget: Budget) -> None:
    """The thesis's method alone, unless it finds no plan, as it may under a tight yeast limit."""
    if search.instance.wanted:
        with search.run.stage("grasp"):
            from cpmodels.search.brewery.drivers import run_grasp

            run_grasp(search, budget)
    if search.run.best is None:
        greedy(search, budget)


WARM_STARTS: dict[str, WarmStart] = {"greedy": greedy, "annealing": annealing, "grasp": grasp}


def require_warm_start(name: str) -> None:
    if name not in (names := ("auto", "none", *WARM_STARTS)):
        fitting = f"These fit this problem: {', '.join(names)}"
        raise InputError(f"warm start: there is none named {name!r} for a brewery. {fitting}")
