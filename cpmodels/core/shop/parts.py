"""The part of an instance that is left to decide once a timetable's earlier tasks are fixed."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby

from cpmodels.core.shop.instance import Hold, Instance, Order, Resource, Task
from cpmodels.core.shop.scaling import merged
from cpmodels.core.shop.scoring import measured, measures_of
from cpmodels.core.shop.timetable import Timetable


@dataclass(frozen=True)
class Future:
    """Tasks after a part that are left out of it, in order, and the time from each one's start to the end."""

    tasks: Sequence[int] = ()
    tail: Mapping[int, int] | Sequence[int] = field(default_factory=dict)


@dataclass(frozen=True)
class Part:
    """`past` tasks are fixed, and `tasks` are to be decided. Both are in order, and numbered as in `whole`.

    The `pinned` among `tasks` keep their machine. Nothing in the part begins before `now`.
    """

    whole: Instance
    timetable: Timetable
    past: Sequence[int]
    tasks: Sequence[int]
    pinned: Collection[int] = ()
    future: Future = field(default_factory=Future)
    now: int = 0
    # By machine, the start of a service that is under way at `now`.
    services_under_way: Mapping[int, int] = field(default_factory=dict)

    @cached_property
    def originals(self) -> list[int]:
        """For each task of `instance`, its number in the whole."""
        return sorted(self.tasks)

    @cached_property
    def local(self) -> dict[int, int]:
        return {task: index for index, task in enumerate(self.originals)}

    @cached_property
    def instance(self) -> Instance:
        whole, timetable = self.whole, self.timetable
        jobs: list[Order] = []
        tasks: list[Task] = []
        for job, group in groupby(self.originals, key=lambda task: whole.tasks[task].job):
            own = list(group)
            jobs.append(self._job(whole.jobs[job], own, len(tasks)))
            for task in own:
                family, durations = whole.tasks[task].family, whole.tasks[task].durations
                if task in self.pinned:
                    durations = {timetable.machine[task]: durations[timetable.machine[task]]}
                tasks.append(Task(len(jobs) - 1, family, durations))
        # Before tails, only the paths through the part matter, and what is settled would hide their gains.
        exact = not (self.future.tasks and whole.goal.makespan_only)
        return replace(
            whole,
            jobs=jobs,
            tasks=tasks,
            machines=[self._machine(m) for m in range(len(whole.machines))],
            settled=measures_of(whole, timetable, self.past) if exact else {},
            holds=self._holds(),
            leading=self._leading(),
        )

    def guide(self) -> Timetable:
        """The timetable, cut down to the part."""
        timetable, originals = self.timetable, self.originals
        guide = Timetable(
            order=[self.local[task] for task in self.tasks],
            machine=[timetable.machine[task] for task in originals],
            setup_start=[timetable.setup_start[task] for task in originals],
            start=[timetable.start[task] for task in originals],
            end=[timetable.end[task] for task in originals],
            windows=[
                [timetable.windows[m][w] for w in indices] for m, indices in enumerate(self._open_windows)
            ],
            services={self.local[t]: start for t, start in timetable.services.items() if t in self.local},
            measures={},
        )
        return measured(self.instance, guide)

    def joined(self, solution: Timetable) -> Timetable:
        """The whole timetable with the part as in `solution`. Any future tasks keep their stale times."""
        old, originals = self.timetable, self.originals

        def patched(whole: Sequence[int], where: Sequence[int], values: Sequence[int]) -> list[int]:
            result = list(whole)
            for index, value in zip(where, values, strict=True):
                result[index] = value
            return result

        services = {task: start for task, start in old.services.items() if task not in self.local}
        services |= {originals[task]: start for task, start in solution.services.items()}
        for m, start in self.services_under_way.items():
            services |= {originals[task]: start for task in solution.sequences()[m][:1]}
        return Timetable(
            order=[*self.past, *(originals[task] for task in solution.order), *self.future.tasks],
            machine=patched(old.machine, originals, solution.machine),
            setup_start=patched(old.setup_start, originals, solution.setup_start),
            start=patched(old.start, originals, solution.start),
            end=patched(old.end, originals, solution.end),
            windows=list(map(patched, old.windows, self._open_windows, solution.windows)),
            services=services,
            measures=solution.measures,
            extra_cost=solution.extra_cost,
        )

    def _job(self, job: Order, own: list[int], first: int) -> Order:
        job_rest = job._replace(tasks=range(first, first + len(own)))
        if own[0] > job.tasks.start:
            job_rest = job_rest._replace(arrival=self.timetable.end[own[0] - 1], volume=0)
        if own[-1] + 1 < job.tasks.stop:
            following = own[-1] + 1
            setup = self.timetable.start[following] - self.timetable.setup_start[following]
            job_rest = job_rest._replace(delivery=self.future.tail[following] + setup * self.whole.attached)
        return job_rest

    @cached_property
    def _last_in_past(self) -> dict[int, int]:
        return {self.timetable.machine[task]: task for task in self.past}

    @cached_property
    def _first_in_future(self) -> dict[int, int]:
        relevant = self.future.tasks if self.whole.goal.makespan_only else ()
        return {self.timetable.machine[task]: task for task in reversed(relevant)}

    def _opens_at(self, m: int) -> int:
        last = self._last_in_past.get(m)
        return max(self.now, 0 if last is None else self.timetable.end[last])

    @cached_property
    def _open_windows(self) -> list[list[int]]:
        return [
            [index for index, start in enumerate(starts) if start >= self._opens_at(m)]
            for m, starts in enumerate(self.timetable.windows)
        ]

    def _machine(self, m: int) -> Resource:
        machine, opens = self.whole.machines[m], self._opens_at(m)
        placed = zip(machine.windows, self.timetable.windows[m], strict=True)
        under_way = [(start, start + w.duration) for w, start in placed if start < opens < start + w.duration]
        ready, usage = max(machine.ready, opens), machine.usage
        if usage and m in self.services_under_way:
            under_way.append((self.services_under_way[m], self.services_under_way[m] + usage.duration))
            ready, usage = max(ready, under_way[-1][1]), usage._replace(used=0)
        elif usage:
            usage = usage._replace(used=self._used(m, usage.used))
        windows = [machine.windows[index] for index in self._open_windows[m]]
        machine = machine._replace(
            ready=ready,
            usage=usage,
            downtime=merged([*machine.downtime, *under_way]) if under_way else machine.downtime,
            windows=[window._replace(earliest=max(window.earliest, opens)) for window in windows],
        )
        if (last := self._last_in_past.get(m)) is not None:
            initial = machine.between.get(self.whole.tasks[last].family, {})
            machine = machine._replace(initial=initial, running_since=self.timetable.end[last])
        if (following := self._first_in_future.get(m)) is not None:
            family = self.whole.tasks[following].family
            machine = machine._replace(next_family=family, tail=self.future.tail[following])
        return machine

    def _used(self, m: int, used: int) -> int:
        timetable = self.timetable
        for task in self.past:
            if timetable.machine[task] == m:
                used = (
                    timetable.end[task] - timetable.start[task] + (0 if task in timetable.services else used)
                )
        return used

    def _holds(self) -> list[Hold]:
        whole = self.whole
        taken = self.timetable.setup_start if whole.attached else self.timetable.start
        past = set(self.past if whole.buffer is not None else ())
        begun = [job for job in whole.jobs if job.volume and job.tasks.start in past] if past else []
        return [*whole.holds, *(Hold(job.arrival, taken[job.tasks.start], job.volume) for job in begun)]

    def _leading(self) -> list[int]:
        """In a permutation shop, jobs that are under way stay ahead, in their order."""
        whole = self.whole
        if not whole.permutation:
            return []
        present = dict.fromkeys(whole.tasks[task].job for task in self.originals)
        local = {job: index for index, job in enumerate(present)}
        ahead = dict.fromkeys([*whole.leading, *(whole.tasks[task].job for task in self.past)])
        return [local[job] for job in ahead if job in local]
