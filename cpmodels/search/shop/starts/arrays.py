"""An instance as the arrays that the heuristics take."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate

import numpy as np

from cpmodels.core.shop.instance import Instance, Machine, Resource, Window
from cpmodels.core.shop.temporal import is_chained
from cpmodels.search.shop.starts.past import Remainder
from cpmodels.shop.data import MEASURES
from heuristics.arrays import NEVER, NONE, Ints, ints
from heuristics.shop.data import (
    Arcs,
    Costs,
    FeedBuffer,
    Jobs,
    Machines,
    Resources,
    SetupTables,
    ShopArrays,
    Stops,
    Tasks,
)


def to_arrays(remainder: Remainder) -> ShopArrays:
    instance = remainder.instance
    families, jobs = _families(instance), _jobs(instance)
    return ShopArrays(
        jobs=jobs,
        tasks=_tasks(remainder, jobs, families),
        arcs=_arcs(instance),
        machines=_machines(remainder),
        setups=_setups(instance, families),
        stops=_stops(instance.machines),
        resources=_resources(instance),
        feed_buffer=_feed_buffer(remainder),
        costs=_costs(instance),
        attached=instance.attached,
        permutation=instance.permutation,
        leading=_array(instance.leading),
        horizon=instance.horizon,
    )


def _array(values: Iterable[int]) -> Ints:
    return np.array(values if isinstance(values, list | np.ndarray) else list(values), dtype=np.int64)


def _offsets(lengths: Iterable[int]) -> Ints:
    return _array(accumulate(lengths, initial=0))


def _families(instance: Instance) -> dict[str, int]:
    names = dict.fromkeys(task.family for task in instance.tasks) if instance.has_setups else {}
    return {name: index for index, name in enumerate(names)}


def _jobs(instance: Instance) -> Jobs:
    jobs = instance.jobs
    return Jobs(
        first_task=_offsets(len(job.tasks) for job in jobs),
        release=_array(job.release for job in jobs),
        arrival=_array(job.arrival for job in jobs),
        delivery=_array(job.delivery for job in jobs),
        due=_array(NONE if job.due is None else job.due for job in jobs),
        deadline=_array(NEVER if job.deadline is None else job.deadline for job in jobs),
        tardiness_weight=_array(job.tardiness_weight for job in jobs),
        earliness_weight=_array(job.earliness_weight for job in jobs),
        volume=_array(job.volume for job in jobs),
    )


def _tasks(remainder: Remainder, jobs: Jobs, families: Mapping[str, int]) -> Tasks:
    tasks = remainder.instance.tasks
    modes = [mode for task in tasks for mode in task.modes]
    job = np.repeat(np.arange(len(jobs.due), dtype=np.int64), np.diff(jobs.first_task))
    earliest = jobs.arrival[job]
    for task, time in remainder.earliest.items():
        earliest[task] = max(earliest[task], time)
    first_mode = _offsets([len(task.modes) for task in tasks])
    mode_machine = _array([NONE if mode.machine is None else mode.machine for mode in modes])
    # A replan's machines are not ready before `now`, but a task may need none.
    without_machine = np.searchsorted(first_mode, np.flatnonzero(mode_machine == NONE), side="right") - 1
    earliest[without_machine] = np.maximum(earliest[without_machine], remainder.instance.now)
    return Tasks(
        job=job,
        family=_array([families[task.family] for task in tasks]) if families else ints(len(tasks)),
        earliest=earliest,
        first_mode=first_mode,
        mode_machine=mode_machine,
        mode_duration=_array([mode.duration for mode in modes]),
    )


def _arcs(instance: Instance) -> Arcs:
    arcs, limits = sorted(instance.arcs, key=lambda arc: arc.after), np.arange(len(instance.tasks) + 1)
    before, after = _array([arc.before for arc in arcs]), _array([arc.after for arc in arcs])
    outgoing = np.argsort(before, kind="stable")
    return Arcs(
        first_in=np.searchsorted(after, limits),
        first_out=np.searchsorted(before[outgoing], limits),
        outgoing=outgoing,
        before=before,
        after=after,
        least=_array([arc.least for arc in arcs]),
        source=np.fromiter((arc.source for arc in arcs), np.int64),
        target=np.fromiter((arc.target for arc in arcs), np.int64),
        chained=is_chained(instance),
    )


def _machines(remainder: Remainder) -> Machines:
    machines = remainder.instance.machines
    return Machines(
        ready=_array(m.ready for m in machines),
        power=_array(m.power for m in machines),
        maintained=_array(bool(m.windows or m.usage) for m in machines),
        service_after=_array(m.usage.after if m.usage else NEVER for m in machines),
        service_duration=_array(m.usage.duration if m.usage else 0 for m in machines),
        used=_array(remainder.used.get(m, 0) for m in range(len(machines))),
        running_since=_array(remainder.running_since.get(m, NONE) for m in range(len(machines))),
    )


def _setups(instance: Instance, families: Mapping[str, int]) -> SetupTables:
    """Rows that are at least a quarter full are stored whole, so that a look-up needs no search."""
    count = len(families)
    lengths = ints(len(instance.machines), count + 1)
    every_column = np.arange(count, dtype=np.int64)
    columns, times = [ints(0)], [ints(0)]
    for m, machine in enumerate(instance.machines if count else ()):
        known = sorted((families[name], row) for name, row in machine.between.items() if name in families)
        for before, row in [(NONE, machine.initial), *known]:
            if 4 * len(row) >= count:
                columns.append(every_column)
                times.append(_array([row.get(name, 0) for name in families]))
            else:
                entries = sorted((families[name], time) for name, time in row.items() if name in families)
                columns.append(_array(column for column, _ in entries))
                times.append(_array(time for _, time in entries))
            lengths[m, before + 1] = len(times[-1])
    first_entry = np.concatenate([ints(1), np.cumsum(lengths)])
    return SetupTables(count, first_entry, np.concatenate(columns), np.concatenate(times))


def window_order(machine: Machine) -> list[int]:
    windows = machine.windows
    return sorted(range(len(windows)), key=lambda w: (windows[w].latest + windows[w].duration, windows[w]))


def _packed_windows(machine: Machine) -> list[Window]:
    """The windows in order, each with the latest start that leaves room for those after it."""
    packed: list[Window] = []
    limit = NEVER
    for index in reversed(window_order(machine)):
        window = machine.windows[index]
        limit = min(window.latest, limit - window.duration)
        for start, end in reversed(machine.downtime):
            if start < limit + window.duration and limit < end:
                limit = start - window.duration
        packed.append(window._replace(latest=limit))
    return packed[::-1]


def _stops(machines: Sequence[Machine]) -> Stops:
    windows = [window for machine in machines for window in _packed_windows(machine)]
    downtime = [stop for machine in machines for stop in (*machine.downtime, (4 * NEVER, 4 * NEVER))]
    return Stops(
        first_downtime=_offsets(len(m.downtime) + 1 for m in machines),
        downtime_start=_array(start for start, _ in downtime),
        downtime_end=_array(end for _, end in downtime),
        first_window=_offsets(len(m.windows) for m in machines),
        window_earliest=_array(window.earliest for window in windows),
        window_latest=_array(window.latest for window in windows),
        window_duration=_array(window.duration for window in windows),
    )


def _resources(instance: Instance) -> Resources:
    needs = [mode.needs for task in instance.tasks for mode in task.modes] if instance.resources else []
    steps = [_free_capacity(resource) for resource in instance.resources]
    return Resources(
        first_need=_offsets(map(len, needs)),
        need_resource=_array(need.resource for each in needs for need in each),
        need_amount=_array(need.amount for each in needs for need in each),
        first_step=_offsets(map(len, steps)),
        step_time=_array(time for each in steps for time in each),
        step_level=_array(level for each in steps for level in each.values()),
    )


def _free_capacity(resource: Resource) -> dict[int, int]:
    """What is free from each moment on at which that changes, in order."""
    change = Counter({0: resource.capacity})
    for start, end, amount in resource.calendar:
        change[max(0, start)] -= amount
        change[end] += amount
    times = sorted(change)
    return dict(zip(times, accumulate(change[time] for time in times), strict=True))


def _feed_buffer(remainder: Remainder) -> FeedBuffer:
    instance, holds = remainder.instance, remainder.buffer_holds
    if instance.feed_buffer is None:
        return FeedBuffer(ints(0), ints(0))
    moment = _array(sorted({job.arrival for job in instance.jobs} | {hold.start for hold in holds}))
    room = ints(len(moment), fill=instance.feed_buffer)
    for start, end, volume in holds:
        room[np.searchsorted(moment, start) : np.searchsorted(moment, end)] -= volume
    return FeedBuffer(moment, room)


def _costs(instance: Instance) -> Costs:
    goal = instance.goal
    largest = max(goal.coefficients.values())
    return Costs(
        weight=np.array([goal.coefficients.get(measure, 0) / largest for measure in MEASURES]),
        cap=_array(goal.caps.get(measure, 4 * NEVER) for measure in MEASURES),
        settled=_array(instance.settled.get(measure, 0) for measure in MEASURES),
        squared=goal.squared,
        regular=goal.regular,
    )
