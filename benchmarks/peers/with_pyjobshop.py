"""PyJobShop's CP-SAT model, stated through its own modelling interface."""

from itertools import pairwise, permutations

from pyjobshop import Model
from pyjobshop.solvers.ortools import CPModel

from benchmarks.peers.plain import PeerModel, Placements, durations_of
from cpmodels.core.shop.instance import Instance
from cpmodels.cpsat.solver import Values


def build(instance: Instance) -> PeerModel:
    """The model is solved as PyJobShop solves it, with default parameters, but with a callback."""
    built = CPModel(_stated(instance).data())
    variables = built.variables

    def read(values: Values) -> Placements:
        return [
            (
                next(m for m in durations_of(task) if values.value(variables.assign_vars[index, m].present)),
                values.value(variables.task_vars[index].start),
            )
            for index, task in enumerate(instance.tasks)
        ]

    return PeerModel(built.model, read)


def _stated(instance: Instance) -> Model:
    model = Model()
    machines = [model.add_machine() for _ in instance.machines]
    jobs = [model.add_job(weight=job.tardiness_weight, due_date=job.due) for job in instance.jobs]
    tasks = [model.add_task(jobs[task.job]) for task in instance.tasks]
    for task, stated in zip(instance.tasks, tasks, strict=True):
        for machine, duration in durations_of(task).items():
            model.add_mode(stated, machines[machine], duration)
    for job in instance.jobs:
        for before, after in pairwise(job.tasks):
            model.add_end_before_start(tasks[before], tasks[after])
    for m, machine in enumerate(instance.machines):
        for before, after in permutations(instance.eligible[m], 2) if machine.has_setups else ():
            if setup := machine.setup(instance.tasks[before].family, instance.tasks[after].family):
                model.add_setup_time(machines[m], tasks[before], tasks[after], setup)
    for first, second in pairwise(machines) if instance.permutation else ():
        model.add_same_sequence(first, second)
    if not instance.goal.makespan_only:
        model.set_objective(weight_total_tardiness=1)
    return model
