"""The warm starts by name, and which problems each fits."""

from cpmodels.base.errors import InputError
from cpmodels.core.shop.instance import Instance
from cpmodels.search.shop.starts import WarmStart
from cpmodels.search.shop.starts.papers import PAPER_STARTS

DISPATCH = WarmStart("dispatch", "dispatching:best_rule")
TABU = WarmStart(
    "tabu",
    "tabu:search_by_tabu",
    "the makespan alone, and no permutation, stops, deadlines or feed buffer",
    lambda instance: instance.goal.makespan_only and instance.unhindered and not instance.permutation,
)
GREEDY = WarmStart(
    "iterated-greedy",
    "flow:search_flow_line",
    "a permutation shop with one machine an operation, no stops, deadlines or feed buffer, "
    "and a sum of measures that idling cannot improve",
    lambda instance: instance.permutation and instance.plain and not (instance.flexible or instance.leading),
)
LOCAL_SEARCH = WarmStart("local-search", "annealing:search_by_annealing")
WARM_STARTS = [DISPATCH, TABU, GREEDY, LOCAL_SEARCH, *PAPER_STARTS]


def strongest(instance: Instance) -> WarmStart:
    """The warm start that `auto` takes."""
    if TABU.fits(instance) and len(instance.tasks) > len(instance.jobs):
        return TABU
    return GREEDY if GREEDY.fits(instance) else LOCAL_SEARCH


def fitting(instance: Instance) -> list[WarmStart]:
    return [start for start in WARM_STARTS if start.fits(instance)]


def warm_start_named(name: str, instance: Instance) -> WarmStart:
    """The warm start of that name. One that does not fit the problem is refused."""
    if name == "auto":
        return strongest(instance)
    start = next((start for start in WARM_STARTS if start.name == name), None)
    if start and start.fits(instance):
        return start
    reason = f"{name!r} needs {start.needs}" if start else f"there is none named {name!r} for a shop"
    names = ", ".join(start.name for start in fitting(instance))
    raise InputError(f"warm start: {reason}. These fit this problem: auto, none, {names}")
