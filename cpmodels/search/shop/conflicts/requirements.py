"""The parts of a shop that can stand in the way of a schedule, and the shop without some of them."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from cpmodels.core.shop.features import Support
from cpmodels.shop.data import Job, Machine, Shop

# Conflicts are narrowed in this order. The first three make the model large, so they go first.
Kind = Literal[
    "setups",
    "usage_maintenance",
    "permutation",
    "available_from",
    "shifts",
    "downtime",
    "maintenance_windows",
    "volume",
    "deadline",
]
KINDS: tuple[Kind, ...] = get_args(Kind)
JOB_FIELDS: tuple[Kind, ...] = ("volume", "deadline")
MACHINE_FIELDS: tuple[Kind, ...] = ("setups", "usage_maintenance", "available_from", "shifts")
MACHINE_LISTS: tuple[Kind, ...] = ("downtime", "maintenance_windows")


IRRELEVANT_JOBS = Support(
    "leaving out the jobs that play no part in a conflict",
    valid_for="flexible general_modes resources setups permutation downtime maintenance deadlines "
    "feed_buffer caps distance makespan max_tardiness regular_sums earliness energy",
    not_for="links loose_routes crossed_jobs max_lags any_order same_machine time_windows materials pauses "
    "frozen leading_jobs own_constraints weights cost work_in_process",
)


class Requirement(NamedTuple):
    """A field of the job or machine at index `owner`, or one entry of it. Dropping it loses no schedule."""

    kind: Kind
    owner: int = 0
    entry: int = 0


@dataclass(frozen=True)
class InfeasibleSubset:
    """Requirements that no schedule meets, if `proved`. It is `irreducible` if each is known to matter."""

    requirements: tuple[Requirement, ...]
    proved: bool = True
    irreducible: bool = True
    # The job and operation that fits in no shift.
    overlong: tuple[int, int] | None = None

    def of_kind(self, kind: Kind) -> list[Requirement]:
        return [requirement for requirement in self.requirements if requirement.kind == kind]


def requirements_of(shop: Shop) -> list[Requirement]:
    """Jobs come by arrival, because those in one conflict tend to be close in time."""
    return sorted(_requirements(shop), key=lambda requirement: KINDS.index(requirement.kind))


def arrival(job: Job) -> float:
    return round(job.release + job.supply_time, 3)


def without(shop: Shop, dropped: Collection[Requirement]) -> Shop:
    dropped = set(dropped)
    return shop.model_copy(
        update={
            "jobs": tuple(_job_without(job, j, dropped) for j, job in enumerate(shop.jobs)),
            "machines": tuple(_machine_without(one, m, dropped) for m, one in enumerate(shop.machines)),
            "permutation": shop.permutation and Requirement("permutation") not in dropped,
        }
    )


def without_irrelevant_jobs(shop: Shop) -> Shop:
    """Leave out the jobs that can wait until all else is done, and that cannot help either.

    A job can help on a machine with setups, by bridging a long changeover, and on one with usage
    maintenance, by bringing a service forward into idle time.
    """
    sensitive = {machine.name for machine in shop.machines if machine.setups or machine.usage_maintenance}
    jobs = tuple(
        job
        for job in shop.jobs
        if job.deadline is not None
        or (job.volume and shop.feed_buffer is not None)
        or any(not sensitive.isdisjoint(operation.durations) for operation in job.operations)
    )
    return shop.model_copy(update={"jobs": jobs})


def with_jobs_changed(shop: Shop, changes: Mapping[int, Mapping[str, object]]) -> Shop:
    jobs = (job.model_copy(update=changes[j]) if j in changes else job for j, job in enumerate(shop.jobs))
    return shop.model_copy(update={"jobs": tuple(jobs)})


def _requirements(shop: Shop) -> Iterator[Requirement]:
    if shop.permutation:
        yield Requirement("permutation")
    for m, machine in enumerate(shop.machines):
        yield from (Requirement(kind, m) for kind in MACHINE_FIELDS if getattr(machine, kind))
        for kind in MACHINE_LISTS:
            yield from (Requirement(kind, m, entry) for entry in range(len(getattr(machine, kind))))
    for j, job in sorted(enumerate(shop.jobs), key=lambda pair: (arrival(pair[1]), pair[1].deadline or 0)):
        if job.volume and shop.feed_buffer is not None:
            yield Requirement("volume", j)
        if job.deadline is not None:
            yield Requirement("deadline", j)


def _job_without(job: Job, j: int, dropped: set[Requirement]) -> Job:
    defaults = {str(kind): Job.model_fields[kind].default for kind in JOB_FIELDS if (kind, j, 0) in dropped}
    return job.model_copy(update=defaults) if defaults else job


def _machine_without(machine: Machine, m: int, dropped: set[Requirement]) -> Machine:
    update: dict[str, object] = {
        kind: Machine.model_fields[kind].default for kind in MACHINE_FIELDS if (kind, m, 0) in dropped
    }
    for kind in MACHINE_LISTS:
        stops = enumerate(getattr(machine, kind))
        update[kind] = tuple(stop for entry, stop in stops if (kind, m, entry) not in dropped)
    return machine.model_copy(update=update)
