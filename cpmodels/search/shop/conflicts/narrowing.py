"""Narrows a shop's demands down to a few that cannot all hold."""

from collections import deque
from itertools import groupby

from cpmodels.base.budget import Budget
from cpmodels.search.shop.conflicts.demands import Clash, Demand, demands_of, without, without_bystanders
from cpmodels.search.shop.conflicts.trials import Trial, try_shop
from cpmodels.shop.data import Shop

# No single trial may take more of the time that is left.
TRIAL_SHARE = 0.25


def narrow(shop: Shop, budget: Budget) -> Clash | None:
    """Drop groups of demands while the rest is proved infeasible, and halve a group that cannot go.

    The result is true wherever the budget ends. It is None if the shop has a schedule.
    """

    def trial_without(dropped: set[Demand]) -> Trial:
        return try_shop(without_bystanders(without(shop, dropped)), budget.share(TRIAL_SHARE))

    demands, whole = demands_of(shop), trial_without(set())
    if not demands or whole.schedule:
        return None
    dropped: set[Demand] = set()
    undecided = False
    groups = deque(list(group) for _, group in groupby(demands, key=lambda demand: demand.kind))
    while groups and not budget.over:
        group = groups.popleft()
        trial = trial_without(dropped.union(group))
        if trial.infeasible:
            dropped.update(group)
        elif len(group) > 1:
            groups += (group[len(group) // 2 :], group[: len(group) // 2])
        else:
            undecided |= trial.schedule is None
    kept = tuple(demand for demand in demands if demand not in dropped)
    return Clash(kept, proved=whole.infeasible or bool(dropped), irreducible=not (groups or undecided))
