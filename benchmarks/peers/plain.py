"""The shops that the peers are given, and the way back from their solutions to a schedule."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel

from cpmodels.base.errors import InputError
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.features import features_of
from cpmodels.core.shop.instance import Instance, Task
from cpmodels.cpsat.solver import Values
from cpmodels.results.result import Problem
from cpmodels.shop.data import Shop
from cpmodels.shop.schedule import Schedule, ScheduledOperation

# For each task, its machine and start.
Placements = Sequence[tuple[int, int]]


class PeerModel(NamedTuple):
    cp: CpModel
    read: Callable[[Values], Placements]


def plain_instance(problem: Problem) -> Instance:
    """Refuse what the public benchmark families do not have, since the peers' models leave it out."""
    if isinstance(problem, Shop) and problem.objective.combine == "sum":
        instance = to_instance(problem)
        if (
            problem.objective.weights in ({"makespan": 1}, {"tardiness": 1})
            and set(instance.steps.values()) == {1}
            and features_of(instance) <= {"flexible", "setups", "permutation", "makespan", "regular_sums"}
            and not (instance.attached and instance.has_setups)
            and not any(job.arrival or job.delivery for job in instance.jobs)
            and not any(machine.ready or any(machine.initial.values()) for machine in instance.machines)
            and (not instance.permutation or _is_flow_shop(instance))
        ):
            return instance
    raise InputError("the peers only take job shops and flow shops, with setups, for makespan or tardiness")


def durations_of(task: Task) -> dict[int, int]:
    return {mode.machine: mode.duration for mode in task.modes if mode.machine is not None}


def to_schedule(instance: Instance, placements: Placements) -> Schedule:
    """The peers leave room for each setup. This puts the setups there."""
    spans = [
        (start, start + durations_of(task)[m])
        for task, (m, start) in zip(instance.tasks, placements, strict=True)
    ]
    last_family: dict[int, str] = {}
    operations = []
    for index in sorted(range(len(spans)), key=spans.__getitem__):
        task, m, (start, end) = instance.tasks[index], placements[index][0], spans[index]
        job, machine = instance.jobs[task.job], instance.machines[m]
        operations.append(
            ScheduledOperation(
                job=job.name,
                operation=index - job.tasks.start,
                machine=machine.name,
                setup_start=start - machine.setup(last_family.get(m), task.family),
                start=start,
                end=end,
            )
        )
        last_family[m] = task.family
    return Schedule(operations=tuple(operations))


def _is_flow_shop(instance: Instance) -> bool:
    route = [[m] for m in range(len(instance.machines))]
    return all(
        [list(durations_of(instance.tasks[task])) for task in job.tasks] == route for job in instance.jobs
    )
