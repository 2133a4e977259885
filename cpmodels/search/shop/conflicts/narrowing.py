"""Narrows a shop's requirements down to a few that cannot all hold."""

from collections import deque
from itertools import groupby

from cpmodels.base.budget import Budget
from cpmodels.core.shop.compiling import to_instance
from cpmodels.search.shop.conflicts.easing import IRRELEVANT_JOBS, without, without_irrelevant_jobs
from cpmodels.search.shop.conflicts.requirements import InfeasibleSubset, Requirement, requirements_of
from cpmodels.search.shop.conflicts.trials import Trial, try_shop
from cpmodels.shop.data import Shop

# No single trial may take more of the time that is left.
TRIAL_SHARE = 0.25


def narrow(shop: Shop, budget: Budget) -> InfeasibleSubset | None:
    """Drop groups of requirements while the rest is proved infeasible, and halve a group that cannot go.

    The result is true wherever the budget ends. It is None if the shop has a schedule.
    """

    drops_jobs = IRRELEVANT_JOBS.covers(to_instance(shop))

    def trial_without(dropped: set[Requirement]) -> Trial:
        relaxed = without(shop, dropped)
        return try_shop(
            without_irrelevant_jobs(relaxed) if drops_jobs else relaxed, budget.share(TRIAL_SHARE)
        )

    requirements, whole = requirements_of(shop), trial_without(set())
    if not requirements or whole.schedule:
        return None
    dropped: set[Requirement] = set()
    undecided = False
    groups = deque(
        list(group) for _, group in groupby(requirements, key=lambda requirement: requirement.kind)
    )
    while groups and not budget.over:
        group = groups.popleft()
        trial = trial_without(dropped.union(group))
        if trial.infeasible:
            dropped.update(group)
        elif len(group) > 1:
            groups += (group[len(group) // 2 :], group[: len(group) // 2])
        else:
            undecided |= trial.schedule is None
    kept = tuple(requirement for requirement in requirements if requirement not in dropped)
    return InfeasibleSubset(
        kept, proved=whole.infeasible or bool(dropped), irreducible=not (groups or undecided)
    )
