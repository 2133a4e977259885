"""Conflicts that take no search to see."""

import math
from itertools import pairwise

from cpmodels.base.shifts import off_shift, week_length
from cpmodels.core.shop.features import Support
from cpmodels.search.shop.conflicts.requirements import InfeasibleSubset, Requirement, arrival
from cpmodels.shop.data import Job, Machine, Shop

EVIDENT_CONFLICTS = Support(
    "the conflicts that take no search to see",
    valid_for="flexible max_lags resources setups permutation downtime maintenance deadlines feed_buffer "
    "frozen leading_jobs own_constraints caps distance makespan max_tardiness regular_sums earliness energy",
    not_for="general_modes links loose_routes crossed_jobs any_order same_machine time_windows materials "
    "pauses weights cost work_in_process",
)


def evident_subset(shop: Shop) -> InfeasibleSubset | None:
    return _overlong_operation(shop) or _hopeless_deadline(shop)


def least_work(job: Job) -> float:
    return round(sum(min(operation.durations.values()) for operation in job.operations), 3)


def longest_stretch(shop: Shop, machine: Machine) -> float:
    """The longest that the machine's shifts let it work without a break."""
    breaks = off_shift(shop, machine.shifts, 3 * week_length(shop)) if machine.shifts else []
    return max((round(stop - start, 3) for (_, start), (stop, _) in pairwise(breaks)), default=math.inf)


def least_setup(shop: Shop, machine: Machine, job: Job, operation: int) -> float:
    """The shortest setup that any predecessor, or none, calls for."""
    if machine.setups is None:
        return 0
    others = (
        other.family_of(o)
        for other in shop.jobs
        for o, step in enumerate(other.operations)
        if machine.name in step.durations and (other is not job or o < operation)
    )
    return min(machine.setups.time(before, job.family_of(operation)) for before in (None, *others))


def _overlong_operation(shop: Shop) -> InfeasibleSubset | None:
    index = {machine.name: m for m, machine in enumerate(shop.machines)}
    stretch = [longest_stretch(shop, machine) for machine in shop.machines]

    def overruns(job: Job, operation: int, name: str) -> bool:
        machine = shop.machines[index[name]]
        room = round(stretch[index[name]] - job.operations[operation].durations[name], 3)
        first_setup = machine.setups.time(None, job.family_of(operation)) if machine.setups else 0
        return first_setup > room and least_setup(shop, machine, job, operation) > room

    for j, job in enumerate(shop.jobs):
        for o, operation in enumerate(job.operations):
            if all(overruns(job, o, name) for name in operation.durations):
                shifts = tuple(Requirement("shifts", index[name]) for name in operation.durations)
                return InfeasibleSubset(shifts, overlong=(j, o))
    return None


def _hopeless_deadline(shop: Shop) -> InfeasibleSubset | None:
    for j, job in enumerate(shop.jobs):
        if job.deadline is not None:
            earliest = round(arrival(job) + least_work(job) + job.delivery_time, 3)
            if earliest > job.deadline:
                return InfeasibleSubset((Requirement("deadline", j),))
    return None
