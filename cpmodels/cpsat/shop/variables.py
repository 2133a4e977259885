"""The variables that every block of the shop model works on."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr

from cpmodels.base.budget import Budget
from cpmodels.core.shop.instance import Instance, Order
from cpmodels.shop.data import Measure

Linear = LinearExpr | int

# The node of a machine's circuit that stands before its first task and after its last.
DEPOT = -1


@dataclass(frozen=True)
class Frame:
    """What a repair leaves alone. These tasks have one machine each; their times are free.

    The `kept` tasks stay in the listed order on each machine. The `later` ones do too, after all others.
    """

    kept: Sequence[int] = ()
    later: Sequence[int] = ()

    @cached_property
    def held(self) -> frozenset[int]:
        return frozenset((*self.kept, *self.later))


@dataclass(frozen=True)
class TaskVariables:
    """`on[machine]` says whether it runs there. `setup_start` is `start` if no setup can precede it."""

    setup_start: IntVar
    start: IntVar
    end: IntVar
    duration: IntVar | int
    interval: IntervalVar
    on: Mapping[int, IntVar]


@dataclass(frozen=True)
class Service:
    """The usage service that may precede a task."""

    due: IntVar
    start: IntVar


@dataclass
class MachineVariables:
    """The blocks fill these in. `arcs[a, b]` says that b directly follows a, where a rule needs to know."""

    blocks: dict[int, IntervalVar] = field(default_factory=dict)
    stops: list[IntervalVar] = field(default_factory=list)
    arcs: dict[tuple[int, int], IntVar] = field(default_factory=dict)
    setups: dict[int, Linear] = field(default_factory=dict)
    window_starts: list[IntVar] = field(default_factory=list)
    services: dict[int, Service] = field(default_factory=dict)


class ShopModel:
    """A CP-SAT model under construction. `latest[job]` is the last completion worth considering."""

    def __init__(self, instance: Instance, latest: Sequence[int], frame: Frame, budget: Budget) -> None:
        self.instance = instance
        self.latest = latest
        self.frame = frame
        self.budget = budget
        self.cp = CpModel()
        self.true = self.cp.new_constant(1)
        self.horizon = max(latest, default=0)
        self.machines = [MachineVariables() for _ in instance.machines]
        self.ranks: list[IntVar] = []
        self.precedes: dict[tuple[int, int], IntVar] = {}
        self.measures: dict[Measure, IntVar] = {}
        self.extra_cost: Linear = 0
        self.objective: Linear = 0
        # The objective times this is at most the score. It is 1 unless the score is too large for CP-SAT.
        self.coarseness = 1
        self.tasks: list[TaskVariables] = []
        for task, (head, _, tail) in zip(instance.tasks, instance.margins, strict=True):
            budget.require_time()
            self.tasks.append(self._task(task.durations, head, latest[task.job] - tail))

    def int_var(self, least: int, most: int) -> IntVar:
        """An empty range makes the model infeasible, not invalid."""
        if most < least:
            self.cp.add_bool_or([])
        return self.cp.new_int_var(least, max(least, most), "")

    def bool_var(self) -> IntVar:
        return self.cp.new_bool_var("")

    def interval(self, start: int, end: IntVar) -> IntervalVar:
        length = self.int_var(0, self.horizon)
        return self.cp.new_interval_var(start, length, end, "")

    def taken_at(self, task: int) -> IntVar:
        """From when the task needs its job."""
        return self.tasks[task].setup_start if self.instance.attached else self.tasks[task].start

    def completion(self, job: Order) -> LinearExpr:
        return self.tasks[job.tasks[-1]].end + job.delivery

    def load(self, machine: int) -> Linear:
        """The time that the machine spends on its tasks and their setups."""
        tasks = self.instance.eligible[machine]
        durations = [self.instance.tasks[task].durations[machine] for task in tasks]
        processing = LinearExpr.weighted_sum([self.tasks[task].on[machine] for task in tasks], durations)
        return processing + total(self.machines[machine].setups.values())

    def _task(self, durations: Mapping[int, int], earliest: int, latest: int) -> TaskVariables:
        times = sorted(set(durations.values()))
        start = self.int_var(earliest, latest - times[0])
        end = self.int_var(earliest + times[0], latest)
        duration = (
            times[0] if len(times) == 1 else self.cp.new_int_var_from_domain(Domain.from_values(times), "")
        )
        set_up = any(self.instance.machines[machine].has_setups for machine in durations)
        return TaskVariables(
            setup_start=self.int_var(0, latest - times[0]) if set_up else start,
            start=start,
            end=end,
            duration=duration,
            interval=self.cp.new_interval_var(start, duration, end, ""),
            on={machine: self.bool_var() if len(durations) > 1 else self.true for machine in durations},
        )


def total(terms: Iterable[Linear]) -> Linear:
    return LinearExpr.sum(list(terms))
