"""The bridge to the heuristics: an instance as arrays, and their sequencings as timetables."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate

import numpy as np

from cpmodels.core.shop.instance import Instance, Resource, Window
from cpmodels.core.shop.timetable import Timetable
from cpmodels.shop.data import MEASURES
from heuristics.arrays import NEVER, NONE, Ints, ints
from heuristics.shop.data import (
    Buffer,
    Costs,
    Jobs,
    Machines,
    Sequencing,
    SetupTables,
    ShopArrays,
    Stops,
    Tasks,
    Times,
)
from heuristics.shop.idling import NO_WAIT, UNTIL_DUE


def to_arrays(instance: Instance) -> ShopArrays:
    families = _families(instance)
    return ShopArrays(
        jobs=_jobs(instance),
        tasks=_tasks(instance, families),
        machines=_machines(instance.machines),
        setups=_setups(instance, families),
        stops=_stops(instance.machines),
        buffer=_buffer(instance),
        costs=_costs(instance),
        attached=instance.attached,
        permutation=instance.permutation,
        leading=_array(instance.leading),
        horizon=instance.horizon,
    )


def to_timetable(instance: Instance, shop: ShopArrays, sequencing: Sequencing, times: Times) -> Timetable:
    window_starts = iter(times.window_start.tolist())
    windows = []
    for machine in instance.machines:
        starts = {index: next(window_starts) for index in _window_order(machine)}
        windows.append([starts[index] for index in range(len(starts))])
    serviced = np.flatnonzero(times.service_start != NONE)
    measures = dict(zip(MEASURES, times.measures.tolist(), strict=True))
    return Timetable(
        order=sequencing.order.tolist(),
        machine=shop.tasks.option_machine[sequencing.option].tolist(),
        setup_start=times.setup_start.tolist(),
        start=times.start.tolist(),
        end=times.end.tolist(),
        windows=windows,
        services=dict(zip(serviced.tolist(), times.service_start[serviced].tolist(), strict=True)),
        measures={measure: measures[measure] for measure in instance.goal.measures},
    )


def to_sequencing(shop: ShopArrays, order: Sequence[int], machine: Sequence[int]) -> Sequencing:
    """The sequencing with this order of tasks and these machines."""
    wanted = np.repeat(_array(machine), np.diff(shop.tasks.first_option))
    waiting = ints(len(shop.jobs.due), fill=NO_WAIT if shop.costs.regular else UNTIL_DUE)
    return Sequencing(_array(order), _array(np.flatnonzero(shop.tasks.option_machine == wanted)), waiting)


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


def _tasks(instance: Instance, families: Mapping[str, int]) -> Tasks:
    tasks = instance.tasks
    return Tasks(
        job=_array(task.job for task in tasks),
        family=_array(families.get(task.family, 0) for task in tasks),
        first_option=_offsets(len(task.durations) for task in tasks),
        option_machine=_array(machine for task in tasks for machine in task.durations),
        option_duration=_array(time for task in tasks for time in task.durations.values()),
    )


def _machines(machines: Sequence[Resource]) -> Machines:
    return Machines(
        ready=_array(m.ready for m in machines),
        power=_array(m.power for m in machines),
        running_since=_array(NONE if m.running_since is None else m.running_since for m in machines),
        service_after=_array(m.usage.after if m.usage else NEVER for m in machines),
        service_duration=_array(m.usage.duration if m.usage else 0 for m in machines),
        used=_array(m.usage.used if m.usage else 0 for m in machines),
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


def _window_order(machine: Resource) -> list[int]:
    windows = machine.windows
    return sorted(range(len(windows)), key=lambda w: (windows[w].latest + windows[w].duration, windows[w]))


def _packed_windows(machine: Resource) -> list[Window]:
    """The windows in order, each with the latest start that leaves room for those after it."""
    packed: list[Window] = []
    limit = NEVER
    for index in reversed(_window_order(machine)):
        window = machine.windows[index]
        limit = min(window.latest, limit - window.duration)
        for start, end in reversed(machine.downtime):
            if start < limit + window.duration and limit < end:
                limit = start - window.duration
        packed.append(window._replace(latest=limit))
    return packed[::-1]


def _stops(machines: Sequence[Resource]) -> Stops:
    windows = [window for machine in machines for window in _packed_windows(machine)]
    return Stops(
        first_downtime=_offsets(len(m.downtime) for m in machines),
        downtime_start=_array(start for m in machines for start, _ in m.downtime),
        downtime_end=_array(end for m in machines for _, end in m.downtime),
        first_window=_offsets(len(m.windows) for m in machines),
        window_earliest=_array(window.earliest for window in windows),
        window_latest=_array(window.latest for window in windows),
        window_duration=_array(window.duration for window in windows),
    )


def _buffer(instance: Instance) -> Buffer:
    if instance.buffer is None:
        return Buffer(ints(0), ints(0))
    moment = _array(sorted({job.arrival for job in instance.jobs} | {hold.start for hold in instance.holds}))
    room = ints(len(moment), fill=instance.buffer)
    for hold in instance.holds:
        room[np.searchsorted(moment, hold.start) : np.searchsorted(moment, hold.end)] -= hold.volume
    return Buffer(moment, room)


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
