"""The source papers' own methods, and the problems that each was made for."""

from cpmodels.core.shop.instance import Instance
from cpmodels.search.shop.starts import WarmStart

PARALLEL_RULES = ("spt", "pseudo-spt", "cr", "pseudo-cr", "random")
PARALLEL_DESCENTS = ("", "ssa", "machine")


def _is_plain_job_shop(instance: Instance) -> bool:
    plain = instance.unhindered and not instance.permutation and not instance.has_setups
    return plain and instance.goal.makespan_only


def _is_parallel(instance: Instance) -> bool:
    return (
        len(instance.tasks) == len(instance.jobs)
        and all(len(task.durations) == len(instance.machines) for task in instance.tasks)
        and instance.unhindered
        and instance.goal.regular
        and not instance.leading
    )


PAPER_STARTS = [
    WarmStart(
        "alns",
        "thesis_alns:alns",
        "a job shop, flexible or not, that minimises makespan and has no setups, stops, deadlines or buffer",
        _is_plain_job_shop,
    ),
    WarmStart("pasa", "pasa:pasa", "a permutation shop", lambda instance: instance.permutation),
    WarmStart(
        "ga", "genetic:genetic", "a shop without `permutation`", lambda instance: not instance.permutation
    ),
    *(
        WarmStart(
            f"{rule}-{descent}" if descent else rule,
            "parallel_rules:rule_and_descent",
            "jobs of one operation that every machine can do, without stops, deadlines, a buffer, "
            "earliness or energy",
            _is_parallel,
            (rule, descent),
        )
        for rule in PARALLEL_RULES
        for descent in PARALLEL_DESCENTS
    ),
]
