"""A shop's core form: tasks with modes, arcs between them, machines and resources, in whole numbers.

Repairs and replans are instances too. Some of their tasks are constants or keep their order, and every
model and bound reads them as it reads a whole shop.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from cpmodels.core.shop.goal import Goal
from cpmodels.shop.data import Measure


class Need(NamedTuple):
    """An amount of a resource, held from a task's start to its end."""

    resource: int
    amount: int


class Mode(NamedTuple):
    """One way to do a task."""

    machine: int | None
    duration: int
    needs: tuple[Need, ...] = ()


class Task(NamedTuple):
    """An operation. It runs in exactly one of its modes."""

    job: int
    family: str
    modes: tuple[Mode, ...]

    @property
    def shortest(self) -> int:
        return self.modes[0].duration if len(self.modes) == 1 else min(mode.duration for mode in self.modes)

    @property
    def longest(self) -> int:
        return max(mode.duration for mode in self.modes)

    @property
    def machines(self) -> frozenset[int | None]:
        return frozenset([mode.machine for mode in self.modes])


class Event(IntEnum):
    """A moment of a task. It is taken at its setup's start if setups are attached, and else at its start."""

    TAKEN = 0
    START = 1
    END = 2


class Arc(NamedTuple):
    """The lag from the `source` event of one task to the `target` event of another is `least` to `most`.

    The arcs of an instance form no cycle. No arc has TAKEN as its source.
    """

    before: int
    after: int
    least: int = 0
    most: int | None = None
    source: Event = Event.END
    target: Event = Event.TAKEN


class Job(NamedTuple):
    """No task is taken before `arrival`. One of `first` is taken first, and one of `last` ends last."""

    name: str
    tasks: range
    first: Sequence[int]
    last: Sequence[int]
    release: int
    arrival: int
    delivery: int
    due: int | None
    deadline: int | None
    tardiness_weight: int
    earliness_weight: int
    volume: int


class Window(NamedTuple):
    """A maintenance stop, which starts from `earliest` to `latest`."""

    earliest: int
    latest: int
    duration: int


class Usage(NamedTuple):
    """A service falls due after this much processing. In a replan, one may have `begun` already."""

    after: int
    duration: int
    begun: int | None = None


class Machine(NamedTuple):
    """`downtime` is ordered, disjoint, and includes the time off shift. Constants may precede `ready`."""

    name: str
    ready: int
    initial: Mapping[str, int]
    between: Mapping[str, Mapping[str, int]]
    downtime: Sequence[tuple[int, int]]
    windows: Sequence[Window]
    usage: Usage | None
    power: int

    @property
    def has_setups(self) -> bool:
        return bool(self.initial or self.between)

    def setup(self, before: str | None, after: str) -> int:
        row = self.initial if before is None else self.between.get(before)
        return row.get(after, 0) if row else 0


class Shortfall(NamedTuple):
    """A span in which a resource has `amount` less than its capacity."""

    start: int
    end: int
    amount: int


class Resource(NamedTuple):
    """Something that tasks share, up to its capacity. Its `calendar` is ordered and disjoint."""

    name: str
    capacity: int
    calendar: Sequence[Shortfall] = ()


class Placement(NamedTuple):
    """The times of a constant task, and of the usage service before it."""

    setup_start: int
    start: int
    end: int
    service_start: int | None = None


@dataclass(frozen=True)
class PartialOrder:
    """Tasks that have one mode each, and stay in the listed order on their machines.

    The `earlier` ones come before all others and the `later` ones after. Free tasks mix with the `kept`.
    """

    earlier: Sequence[int] = ()
    kept: Sequence[int] = ()
    later: Sequence[int] = ()

    @cached_property
    def tasks(self) -> frozenset[int]:
        return frozenset((*self.earlier, *self.kept, *self.later))


@dataclass(frozen=True)
class Instance:
    """Only constants need to end after `horizon`. `scale` steps make one unit of the user's time."""

    jobs: Sequence[Job]
    tasks: Sequence[Task]
    arcs: Sequence[Arc]
    machines: Sequence[Machine]
    permutation: bool
    attached: bool
    feed_buffer: int | None
    goal: Goal
    horizon: int
    scale: int
    steps: Mapping[Measure, int]
    resources: Sequence[Resource] = ()
    # Whether the user adds rules of their own to the CP-SAT model.
    own_constraints: bool = False
    # No task but a constant starts earlier.
    now: int = 0
    # Tasks whose times are given. Each is among the partial order's earlier or later ones.
    constants: Mapping[int, Placement] = field(default_factory=dict)
    order: PartialOrder = PartialOrder()
    # In a permutation shop, these jobs come first, in this order.
    leading: Sequence[int] = ()
    # What the tasks that a subproblem leaves out add to each measure.
    settled: Mapping[Measure, int] = field(default_factory=dict)

    @cached_property
    def eligible(self) -> list[list[int]]:
        """For each machine, the tasks that may run on it."""
        eligible: list[list[int]] = [[] for _ in self.machines]
        for index, task in enumerate(self.tasks):
            for machine in task.machines:
                if machine is not None:
                    eligible[machine].append(index)
        return eligible

    @cached_property
    def arcs_at(self) -> list[list[Arc]]:
        """For each task, the arcs that begin or end at it."""
        arcs_at: list[list[Arc]] = [[] for _ in self.tasks]
        for arc in self.arcs:
            arcs_at[arc.before].append(arc)
            arcs_at[arc.after].append(arc)
        return arcs_at

    @cached_property
    def has_setups(self) -> bool:
        return any(machine.has_setups for machine in self.machines)

    @property
    def open_tasks(self) -> int:
        """How many tasks are not constants."""
        return len(self.tasks) - len(self.constants)
