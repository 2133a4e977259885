"""A shop as the solvers see it: indices and whole numbers.

An instance can also be the part of a shop that is left to decide, in a repair or a replan. What lies
before that part is then reduced to ready times and `settled` measures, and what lies after it to tails.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from cpmodels.core.shop.goal import Goal
from cpmodels.shop.data import Measure


class Task(NamedTuple):
    """An operation. Those of one job have consecutive indices."""

    job: int
    family: str
    durations: Mapping[int, int]


class Order(NamedTuple):
    """A job. `arrival` is the earliest time for its first task."""

    name: str
    tasks: range
    release: int
    arrival: int
    delivery: int
    due: int | None
    deadline: int | None
    tardiness_weight: int
    earliness_weight: int
    volume: int


class Window(NamedTuple):
    earliest: int
    latest: int
    duration: int


class Usage(NamedTuple):
    """`used` counts what came before. If it has reached `after`, a service precedes the first task."""

    after: int
    duration: int
    used: int = 0


class Margins(NamedTuple):
    """A task's least time before its start, on its machine, and from its end to its job's completion."""

    head: int
    duration: int
    tail: int


class Hold(NamedTuple):
    """Room in the feed buffer that a job outside the instance takes."""

    start: int
    end: int
    volume: int


class Resource(NamedTuple):
    """A machine. `downtime` is ordered, disjoint, and includes the time between shifts."""

    name: str
    ready: int
    initial: Mapping[str, int]
    between: Mapping[str, Mapping[str, int]]
    downtime: Sequence[tuple[int, int]]
    windows: Sequence[Window]
    usage: Usage | None
    power: int
    # When its earlier work ended, if it had any: it has drawn power ever since.
    running_since: int | None = None
    # The family of its first later task, and the time from that task's start to the makespan.
    next_family: str | None = None
    tail: int = 0

    @property
    def has_setups(self) -> bool:
        return bool(self.initial or self.between)

    @property
    def has_stops(self) -> bool:
        return bool(self.downtime or self.windows or self.usage)

    def setup(self, before: str | None, after: str) -> int:
        row = self.initial if before is None else self.between.get(before)
        return row.get(after, 0) if row else 0


@dataclass(frozen=True)
class Instance:
    """No task needs to end after `horizon`. `scale` steps make one unit of the user's time."""

    jobs: Sequence[Order]
    tasks: Sequence[Task]
    machines: Sequence[Resource]
    permutation: bool
    attached: bool
    buffer: int | None
    goal: Goal
    horizon: int
    scale: int
    steps: Mapping[Measure, int]
    settled: Mapping[Measure, int] = field(default_factory=dict)
    holds: Sequence[Hold] = ()
    # In a permutation shop, these jobs come first, in this order.
    leading: Sequence[int] = ()

    @cached_property
    def eligible(self) -> list[list[int]]:
        """For each machine, the tasks that may run on it."""
        eligible: list[list[int]] = [[] for _ in self.machines]
        for index, task in enumerate(self.tasks):
            for machine in task.durations:
                eligible[machine].append(index)
        return eligible

    @cached_property
    def margins(self) -> list[Margins]:
        ready, margins = [machine.ready for machine in self.machines], []
        for job in self.jobs:
            options = [self.tasks[task].durations for task in job.tasks]
            shortest = [min(durations.values()) for durations in options]
            head, tail = job.arrival, sum(shortest) + job.delivery
            for durations, duration in zip(options, shortest, strict=True):
                head = max(head, min(map(ready.__getitem__, durations)))
                tail -= duration
                margins.append(Margins(head, duration, tail))
                head += duration
        return margins

    @cached_property
    def flexible(self) -> bool:
        return any(len(task.durations) > 1 for task in self.tasks)

    @cached_property
    def rigid(self) -> bool:
        """Whether few tasks have a choice of machine, so that their order is what makes the problem hard."""
        return sum(len(task.durations) for task in self.tasks) < 1.4 * len(self.tasks)

    @cached_property
    def has_setups(self) -> bool:
        return any(machine.has_setups for machine in self.machines)

    @cached_property
    def unhindered(self) -> bool:
        """Whether times follow from the sequences alone: no stops, deadlines, buffer or caps."""
        return (
            self.buffer is None
            and not self.goal.caps
            and all(job.deadline is None for job in self.jobs)
            and not any(machine.has_stops for machine in self.machines)
        )

    @property
    def plain(self) -> bool:
        """Whether the earliest times are always feasible and best, and the score is a weighted sum."""
        return self.unhindered and self.goal.regular and not self.goal.squared
