"""Which tasks a repair frees."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import NamedTuple

from cpmodels.core.shop.goal import IRREGULAR
from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.timetable import Timetable

# A neighbourhood that picks among tasks looks at this many times as many as it frees.
SPREAD = 3


class Selection(NamedTuple):
    """A slice of the survey's order, and the tasks in it that are freed. The others keep their sequence."""

    first: int
    stop: int
    free: frozenset[int]


@dataclass
class Survey:
    """What the neighbourhoods need to know about a timetable."""

    instance: Instance
    timetable: Timetable

    @cached_property
    def order(self) -> Sequence[int]:
        """By time or, in a permutation shop, job by job."""
        timetable = self.timetable
        return (
            timetable.order
            if self.instance.permutation
            else sorted(timetable.order, key=timetable.start.__getitem__)
        )

    @cached_property
    def job_starts(self) -> list[int]:
        """In a permutation shop, the positions at which jobs begin, and the end of the order."""
        jobs, tasks = self.instance.jobs, self.instance.tasks
        firsts = [at for at, task in enumerate(self.order) if task == jobs[tasks[task].job].tasks.start]
        return [*firsts, len(self.order)]

    @cached_property
    def tail(self) -> list[int]:
        """For each task, the longest path from its start to the makespan."""
        instance, timetable = self.instance, self.timetable
        start, setup_start = timetable.start, timetable.setup_start
        tail, on_machine = [0] * len(start), [0] * len(instance.machines)
        for task in reversed(self.order):
            job, machine = instance.jobs[instance.tasks[task].job], timetable.machine[task]
            by_job = job.delivery
            if task + 1 < job.tasks.stop:
                by_job = tail[task + 1] + (start[task + 1] - setup_start[task + 1]) * instance.attached
            tail[task] = timetable.end[task] - start[task] + max(by_job, on_machine[machine])
            on_machine[machine] = tail[task] + start[task] - setup_start[task]
        return tail

    def job_of(self, task: int) -> int:
        return self.instance.tasks[task].job

    def blame(self, job: int) -> int:
        """How far the job is from its due date in a way that costs, or else how long it waits."""
        order = self.instance.jobs[job]
        completion = self.timetable.end[order.tasks[-1]] + order.delivery
        if order.due is None:
            return (
                completion
                - order.arrival
                - sum(self.timetable.end[t] - self.timetable.start[t] for t in order.tasks)
            )
        early = 0 if IRREGULAR.isdisjoint(self.instance.goal.measures) else order.due - completion
        return max(order.tardiness_weight * (completion - order.due), order.earliness_weight * early)


Selector = Callable[[Survey, int, Random], Selection]


def selectors_for(instance: Instance) -> dict[str, Selector]:
    """In a permutation shop sizes count jobs; elsewhere they count tasks."""
    if instance.permutation:
        return {"run of jobs": run_of_jobs, "scattered jobs": scattered_jobs}
    last = {"critical path": critical_path} if instance.goal.makespan_only else {"costly jobs": costly_jobs}
    return {"time window": time_window, "machines": some_machines, "jobs": some_jobs, **last}


def time_window(survey: Survey, size: int, random: Random) -> Selection:
    first, stop = _slice(len(survey.order), size, random)
    return Selection(first, stop, frozenset(survey.order[first:stop]))


def critical_path(survey: Survey, size: int, random: Random) -> Selection:
    first, stop = _slice(len(survey.order), 2 * size, random)
    start, tail = survey.timetable.start, survey.tail
    by_slack = sorted(survey.order[first:stop], key=lambda task: -start[task] - tail[task] + random.random())
    return Selection(first, stop, frozenset(by_slack[:size]))


def some_machines(survey: Survey, size: int, random: Random) -> Selection:
    first, stop = _slice(len(survey.order), SPREAD * size, random)
    groups = _grouped(survey.order[first:stop], survey.timetable.machine.__getitem__)
    return Selection(first, stop, _first_tasks(random.sample(groups, len(groups)), size))


def some_jobs(survey: Survey, size: int, random: Random) -> Selection:
    first, stop = _slice(len(survey.order), 2 * SPREAD * size, random)
    groups = _grouped(survey.order[first:stop], survey.job_of)
    return Selection(first, stop, _first_tasks(random.sample(groups, len(groups)), size))


def costly_jobs(survey: Survey, size: int, random: Random) -> Selection:
    first, stop = _slice(len(survey.order), 4 * SPREAD * size, random)
    groups = _grouped(survey.order[first:stop], survey.job_of)
    groups.sort(key=lambda tasks: -(survey.blame(survey.job_of(tasks[0])) + 1) * random.random() ** 2)
    return Selection(first, stop, _first_tasks(groups, size))


def run_of_jobs(survey: Survey, size: int, random: Random) -> Selection:
    first, stop = (survey.job_starts[at] for at in _slice(len(survey.instance.jobs), size, random))
    return Selection(first, stop, frozenset(survey.order[first:stop]))


def scattered_jobs(survey: Survey, size: int, random: Random) -> Selection:
    first, stop = (
        survey.job_starts[at] for at in _slice(len(survey.instance.jobs), 2 * SPREAD * size, random)
    )
    groups = _grouped(survey.order[first:stop], survey.job_of)
    chosen = random.sample(groups, min(size, len(groups)))
    return Selection(first, stop, frozenset(task for tasks in chosen for task in tasks))


def _slice(count: int, size: int, random: Random) -> tuple[int, int]:
    """Slices may hang over either end before they are pushed in, so that the ends get their turn."""
    first = max(0, min(random.randint(-size // 2, count - size // 2), count - size))
    return first, min(count, first + size)


def _grouped(tasks: Iterable[int], key: Callable[[int], Hashable]) -> list[list[int]]:
    groups: dict[Hashable, list[int]] = {}
    for task in tasks:
        groups.setdefault(key(task), []).append(task)
    return list(groups.values())


def _first_tasks(groups: Iterable[list[int]], size: int) -> frozenset[int]:
    return frozenset([task for tasks in groups for task in tasks][:size])
