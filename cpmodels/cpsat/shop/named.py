"""The shop model by job and machine name, for users who add their own constraints."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from ortools.sat.python.cp_model import CpModel, CpSolver, IntervalVar, IntVar, LinearExpr

from cpmodels.base.budget import Budget
from cpmodels.base.errors import InputError
from cpmodels.base.fields import thousandths
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.timetable import to_schedule
from cpmodels.cpsat.shop.building import build_model
from cpmodels.cpsat.shop.reading import read_timetable
from cpmodels.cpsat.shop.variables import Linear, ShopModel
from cpmodels.shop.data import Shop
from cpmodels.shop.schedule import Schedule

T = TypeVar("T")


@dataclass(frozen=True)
class OperationVariables:
    """One operation. `on[machine]` is true where it runs; `interval` is from `start` to `end`."""

    setup_start: IntVar
    start: IntVar
    end: IntVar
    interval: IntervalVar
    on: Mapping[str, IntVar]


@dataclass(frozen=True)
class JobVariables:
    """One job. `interval` is from its first operation's start to its last one's end."""

    operations: tuple[OperationVariables, ...]
    start: IntVar
    end: IntVar
    completion: LinearExpr
    interval: IntervalVar


@dataclass(frozen=True)
class MachineVariables:
    """The operations that may run on one machine, and for each an interval that is present if it does."""

    operations: tuple[OperationVariables, ...]
    intervals: tuple[IntervalVar, ...]
    used: IntVar


class NamedModel:
    """`cp` is the CP-SAT model. Its times are whole steps: `steps(time)` converts from the shop's unit."""

    def __init__(self, shop: Shop, model: ShopModel) -> None:
        self.cp: CpModel = model.cp
        self._shop, self._model = shop, model
        self._jobs = {job.name: job for job in shop.jobs}
        self._machines = {machine.name: machine for machine in shop.machines}
        self._tasks = {job.name: job.tasks for job in model.instance.jobs}

    def steps(self, time: float) -> int:
        """A time in the shop's unit, as steps of the model."""
        scale = self._model.instance.scale
        if abs(time * scale - round(time * scale)) > 1e-6:
            raise InputError(f"the time {time} is finer than this shop's steps of {1 / scale:g}")
        return round(time * scale)

    def operation(self, job: str, index: int) -> OperationVariables:
        """A job's operation, counted from 0 or, if negative, from the end."""
        operations = _look_up("job", self._jobs, job).operations
        if not -len(operations) <= index < len(operations):
            raise InputError(f"job {job!r} has {len(operations)} operations, so none with the index {index}")
        task = self._model.tasks[self._tasks[job][index]]
        chosen = {self._shop.machines[m].name: literal for m, literal in task.on.items()}
        on = {name: chosen.get(name, self.cp.new_constant(0)) for name in operations[index].durations}
        return OperationVariables(task.setup_start, task.start, task.end, task.interval, on)

    def job(self, name: str) -> JobVariables:
        job = _look_up("job", self._jobs, name)
        operations = tuple(self.operation(name, index) for index in range(len(job.operations)))
        start, end = operations[0].start, operations[-1].end
        length = self.cp.new_int_var(0, max(end.proto.domain), "")
        interval = self.cp.new_interval_var(start, length, end, "")
        return JobVariables(operations, start, end, end + self.steps(job.delivery_time), interval)

    def machine(self, name: str) -> MachineVariables:
        _look_up("machine", self._machines, name)
        operations, intervals = [], []
        for job in self._shop.jobs:
            for index, data in enumerate(job.operations):
                if name in data.durations:
                    operation, length = self.operation(job.name, index), self.steps(data.durations[name])
                    operations.append(operation)
                    intervals.append(
                        self.cp.new_optional_fixed_size_interval_var(
                            operation.start, length, operation.on[name], ""
                        )
                    )
        used = self.cp.new_bool_var("")
        self.cp.add_max_equality(used, [0, *(operation.on[name] for operation in operations)])
        return MachineVariables(tuple(operations), tuple(intervals), used)

    def add_cost(self, amount: Linear, weight: float = 1) -> None:
        """Add `weight * amount` to the objective. The weight may have three decimals."""
        self._add(amount, weight, 1)

    def add_time_cost(self, time: Linear, weight: float = 1) -> None:
        """Add `weight` for each unit of the shop's time in `time`, which is in steps."""
        self._add(time, weight, self._model.instance.scale)

    def schedule(self, solver: CpSolver) -> Schedule:
        """The schedule that a solver found for `cp`. Pass it to `cpmodels.check`."""
        return to_schedule(self._model.instance, read_timetable(self._model, solver))

    def value(self, solver: CpSolver) -> float:
        """The objective of the solver's solution, in the shop's units."""
        timetable, goal = read_timetable(self._model, solver), self._model.instance.goal
        return goal.value(goal.score(timetable.measures) + timetable.extra_cost)

    def _add(self, amount: Linear, weight: float, steps: int) -> None:
        model, goal = self._model, self._model.instance.goal
        if goal.squared:
            raise InputError("a cost cannot be added to a `distance` objective, which is no sum")
        if abs(weight * 1000 - thousandths(weight)) > 1e-6:
            raise InputError(f"the weight {weight} has more than three decimals")
        term = thousandths(weight) * goal.divisor // (1000 * steps) * (amount + self.cp.new_constant(0))
        model.extra_cost += term
        if self.cp.has_objective():
            model.objective += term
            self.cp.minimize(model.objective)


def cpsat_model(shop: Shop) -> NamedModel:
    """The whole CP-SAT model of a shop, to change and solve yourself.

    Large numbers can give false proofs, unless the solver has the parameters in docs/own-constraints.md.
    """
    if not isinstance(shop, Shop) or shop.objective.combine == "deviation":
        raise InputError("cpsat_model takes a Shop whose objective is a `sum` or a `distance`")
    instance = to_instance(shop, own_constraints=True)
    return NamedModel(shop, build_model(instance, Budget.of(math.inf)))


def _look_up(kind: str, by_name: Mapping[str, T], name: str) -> T:
    if name not in by_name:
        raise InputError(f"there is no {kind} named {name!r}")
    return by_name[name]
