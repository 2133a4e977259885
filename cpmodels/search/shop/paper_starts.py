"""The source papers' own methods, and the problems that each was made for."""

from cpmodels.core.shop.instance import Instance
from cpmodels.search.shop import starts, support
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.warm_start import WarmStart

PARALLEL_RULES = ("spt", "pseudo-spt", "cr", "pseudo-cr", "random")
PARALLEL_DESCENTS = ("", "ssa", "machine")


def _is_parallel(instance: Instance) -> bool:
    open_tasks = [task for index, task in enumerate(instance.tasks) if index not in instance.constants]
    return (
        support.PARALLEL_RULES.covers(instance)
        and len({task.job for task in open_tasks}) == len(open_tasks)
        and all(len(task.modes) == len(instance.machines) for task in open_tasks)
    )


def _parallel_start(rule: str, descent: str) -> WarmStart[ShopSearch]:
    return WarmStart(
        f"{rule}-{descent}" if descent else rule,
        lambda search, budget: starts.rule_and_descent(search, budget, rule, descent),
        "jobs of one operation that every machine can do, without stops, deadlines, a buffer, "
        "earliness or energy",
        _is_parallel,
    )


PAPER_STARTS: list[WarmStart[ShopSearch]] = [
    WarmStart(
        "alns",
        lambda search, budget: starts.alns(search, budget),
        "a job shop, flexible or not, that minimises makespan and has no setups, stops, deadlines or buffer",
        lambda instance: support.THESIS_ALNS.covers(instance),
    ),
    WarmStart(
        "pasa",
        lambda search, budget: starts.anneal_as_in_paper(search, budget),
        "a permutation shop",
        lambda instance: instance.permutation and support.PASA_AND_GA.covers(instance),
    ),
    WarmStart(
        "ga",
        lambda search, budget: starts.evolve_population(search, budget),
        "a shop without `permutation`",
        lambda instance: not instance.permutation and support.PASA_AND_GA.covers(instance),
    ),
    *(_parallel_start(rule, descent) for rule in PARALLEL_RULES for descent in PARALLEL_DESCENTS),
]
