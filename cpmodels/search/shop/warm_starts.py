"""A shop's warm starts by name, and which problems each fits."""

from cpmodels.core.shop.instance import Instance
from cpmodels.search.shop import starts, support
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.paper_starts import PAPER_STARTS
from cpmodels.search.warm_start import WarmStart

# The lambdas put off loading a driver, and Numba with it, until its turn comes.
DISPATCH: WarmStart[ShopSearch] = WarmStart(
    "dispatch",
    lambda search, budget: starts.best_rule(search, budget),
    fits=lambda instance: support.BUILDER.covers(instance),
)
TABU: WarmStart[ShopSearch] = WarmStart(
    "tabu",
    lambda search, budget: starts.search_by_tabu(search, budget),
    "the makespan alone, and no permutation, stops, deadlines or feed buffer",
    lambda instance: support.TABU_SEARCH.covers(instance),
)
GREEDY: WarmStart[ShopSearch] = WarmStart(
    "iterated-greedy",
    lambda search, budget: starts.search_flow_line(search, budget),
    "a permutation shop with one machine an operation, no stops, deadlines or feed buffer, "
    "and a sum of measures that idling cannot improve",
    lambda instance: instance.permutation and support.FLOW_LINE.covers(instance),
)
LOCAL_SEARCH: WarmStart[ShopSearch] = WarmStart(
    "local-search",
    lambda search, budget: starts.search_by_annealing(search, budget),
    fits=lambda instance: support.ANNEALING.covers(instance),
)

WARM_STARTS = [DISPATCH, TABU, GREEDY, LOCAL_SEARCH, *PAPER_STARTS]


def strongest(search: ShopSearch) -> WarmStart[ShopSearch]:
    """The warm start that `auto` takes."""
    instance = search.instance
    if TABU.fits(instance) and len(instance.tasks) > len(instance.jobs):
        return TABU
    if GREEDY.fits(instance) and starts.is_flow_line(search):
        return GREEDY
    return LOCAL_SEARCH if LOCAL_SEARCH.fits(instance) else DISPATCH


def fitting(instance: Instance) -> list[WarmStart[ShopSearch]]:
    return [start for start in WARM_STARTS if start.fits(instance)]
