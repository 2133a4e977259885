"""The old plan's work in the core form: what it waits for, and its times in the shop as it is now."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from cpmodels.core.shop.calendars import Calendar, reaching_into, setup_calendar, work_calendar
from cpmodels.core.shop.instance import UNLIMITED, Arc, Event, Instance, Mode
from cpmodels.core.shop.replanning.reading import known_entries, mode_in
from cpmodels.shop.schedule import Schedule


class Work(NamedTuple):
    """A task's times. It has no `mode` if it can no longer run as it was planned."""

    setup_start: int
    start: int
    end: int
    mode: Mode | None

    def time_of(self, event: Event, attached: bool) -> int:
        if event is Event.END:
            return self.end
        return self.setup_start if event is Event.TAKEN and attached else self.start


class OldWork:
    """`planned` has the tasks of a matched schedule, by start."""

    def __init__(self, instance: Instance, old: Schedule, now: int) -> None:
        self.instance, self.now = instance, now
        self.rows = known_entries(instance, old)
        planned, scale = {}, instance.scale
        for task, row in self.rows.items():
            setup_start, start, end = (round(time * scale) for time in (row.setup_start, row.start, row.end))
            planned[task] = Work(setup_start, start, end, mode_in(instance, task, row))
        self.planned = dict(sorted(planned.items(), key=lambda pair: (*pair[1][1:3], pair[1].setup_start)))

    def label_of(self, task: int) -> str:
        job = self.instance.jobs[self.instance.tasks[task].job]
        return f"operation {self.instance.tasks[task].name or task - job.tasks.start} of {job.name}"

    def waits_of(self, task: int) -> Iterator[Arc]:
        """The least lags that lead to the task. A greatest lag from it is one of those, turned round."""
        for before, after, least, most, source, target in self.instance.arcs_at[task]:
            if after == task and least != UNLIMITED:
                yield Arc(before, task, least, None, source, target)
            if before == task and most is not None:
                yield Arc(after, task, -most, None, target, source)

    def awaited_by(self, task: int) -> list[int]:
        """Of the work that was to start no later: its job's, what it has a lag to, and its suppliers."""
        instance, planned = self.instance, self.planned
        work = planned[task]
        others = [
            *instance.jobs[instance.tasks[task].job].tasks,
            *(arc.before for arc in self.waits_of(task)),
        ]
        for material, _ in work.mode.consumes if work.mode else ():
            others += [each for each in self._producers[material] if planned[each].end <= work.start]
        return [each for each in others if each != task and self._comes_first(each, task)]

    def begun_among(self, works: Mapping[int, Work]) -> list[int]:
        """The tasks that have begun, by start. One that is only set up so far takes along what it awaits."""
        begun = {task for task, work in works.items() if work.setup_start < self.now}
        pending = [task for task in begun if works[task].start >= self.now]
        while pending:
            task = pending.pop()
            found = {*self.awaited_by(task), self._previous_on_machine.get(task, task)}
            pending += (new := [each for each in found - begun if each in works])
            begun.update(new)
        return [task for task in self.planned if task in begun]

    def retimed(self, tasks: Collection[int], given_up: Collection[int]) -> dict[int, Work]:
        """These tasks with their present durations, setups and pauses, but for those that cannot stay."""
        instance, works = self.instance, {}
        last_family: dict[int, str] = {}
        blocked: set[str | None] = set()
        for task in tasks:
            mode, machine, work = self.planned[task].mode, self.rows[task].machine, None
            if mode and task not in given_up and machine not in blocked:
                work = self._retimed(task, mode, self._setup(task, mode, last_family))
            if work and mode:
                works[task] = work
                if mode.machine is not None:
                    last_family[mode.machine] = instance.tasks[task].family
            elif instance.permutation and machine is not None:
                # Later jobs may not overtake this one.
                blocked.add(machine)
        return works

    def _comes_first(self, task: int, other: int) -> bool:
        one, tasks = self.planned.get(task), self.instance.tasks
        job = tasks[task].job
        if job == tasks[other].job and self.instance.jobs[job].route == "sequence" and task > other:
            return False
        return one is not None and one.start <= self.planned[other].start

    @cached_property
    def _producers(self) -> dict[int, list[int]]:
        producers = defaultdict(list)
        for task, work in self.planned.items():
            for material, _ in self.instance.tasks[task].produces if work.start >= self.now else ():
                producers[material].append(task)
        return producers

    @cached_property
    def _previous_on_machine(self) -> dict[int, int]:
        queues = defaultdict(list)
        for task in self.planned:
            if (machine := self.rows[task].machine) is not None:
                queues[machine].append(task)
        return {task: previous for queue in queues.values() for previous, task in pairwise(queue)}

    def _setup(self, task: int, mode: Mode, last_family: Mapping[int, str]) -> int:
        if mode.machine is None:
            return 0
        machine, own = self.instance.machines[mode.machine], self.instance.tasks[task]
        return machine.setup(last_family.get(mode.machine), own.family) + own.setup

    def _retimed(self, task: int, mode: Mode, setup: int) -> Work | None:
        instance, planned = self.instance, self.planned[task]
        if instance.tasks[task].pausable:
            work = _with_pauses(planned, setup, work_calendar(instance, mode), setup_calendar(instance, mode))
        else:
            work = Work(planned.start - setup, planned.start, planned.start + mode.duration, mode)
            work = None if _is_cut_into(instance, work, mode) else work
        # A setup that has grown cannot reach back into the past, unless it had begun.
        return None if work and work.setup_start < self.now <= planned.setup_start else work


def _is_cut_into(instance: Instance, work: Work, mode: Mode) -> bool:
    stops = () if mode.machine is None else instance.machines[mode.machine].downtime
    spans = [(stops, work.setup_start, work.end)]
    spans += [(instance.resources[r].closed, work.start, work.end) for r, _ in mode.needs]
    if work.setup_start < work.start:
        spans += [(instance.resources[r].closed, work.setup_start, work.start) for r, _ in mode.setup_needs]
    return any(reaching_into(*each) for each in spans)


def _with_pauses(planned: Work, setup: int, for_work: Calendar, for_setup: Calendar) -> Work | None:
    """It keeps its start, unless closed time now holds up its setup or covers that start."""
    assert planned.mode is not None
    setup_start, start = planned.setup_start, planned.start
    done = for_setup.open_between(setup_start, start)
    if done < min(setup, start - setup_start):
        start = for_setup.end_of(setup_start, setup)
    start = for_work.last_at(for_work.clock(start))
    begins = for_setup.last_at(for_setup.clock(start) - setup) if setup else start
    # A setup may not be done early and then wait, while only the work's own resources are closed.
    if start != planned.start and begins > setup_start and for_setup.open_between(setup_start, begins):
        return None
    return Work(begins, start, for_work.end_of(start, planned.mode.duration), planned.mode)
