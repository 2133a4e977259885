"""A brewery's warm starts by name."""

from cpmodels.base.budget import Budget
from cpmodels.core.brewery.greedy import greedy_plans
from cpmodels.search.brewery import stages
from cpmodels.search.brewery.context import BrewerySearch
from cpmodels.search.warm_start import WarmStart


def _greedy(search: BrewerySearch, budget: Budget) -> None:
    """The first plan is made whatever the budget, so that even a time limit of 0 gives one."""
    for timetable in greedy_plans(search.instance):
        search.propose(timetable)
        if budget.over:
            break


GREEDY: WarmStart[BrewerySearch] = WarmStart("greedy", _greedy)
ANNEALING: WarmStart[BrewerySearch] = WarmStart(
    "annealing", lambda search, budget: stages.run_annealing(search, budget)
)
GRASP: WarmStart[BrewerySearch] = WarmStart("grasp", lambda search, budget: stages.run_grasp(search, budget))

WARM_STARTS = [GREEDY, ANNEALING, GRASP]
