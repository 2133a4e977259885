"""Why a shop has no schedule, and what would mend that."""

from dataclasses import replace

from cpmodels.base.budget import Budget
from cpmodels.results.result import Conflict
from cpmodels.search.shop.conflicts.evident import evident_clash
from cpmodels.search.shop.conflicts.narrowing import narrow
from cpmodels.search.shop.conflicts.remedies import remedies
from cpmodels.search.shop.conflicts.wording import causes
from cpmodels.shop.data import Shop

NARROWING_SHARE = 0.6


def explain(shop: Shop, budget: Budget) -> Conflict | None:
    """A few demands that cannot all hold, and changes that each give the whole shop a schedule.

    It takes nobody's word that the shop is infeasible, and returns None if it finds a schedule.
    """
    # The search that proved infeasibility counts as settled, but this work only begins there.
    budget = replace(budget, settled=lambda: False)
    clash = evident_clash(shop) or narrow(shop, budget.share(NARROWING_SHARE))
    if clash is None:
        return None
    return Conflict(causes=tuple(causes(shop, clash)), remedies=tuple(remedies(shop, clash, budget)))
