"""From a shop to its instance: names become indices, routes arcs, and decimals whole numbers, exactly."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import pairwise, starmap
from typing import cast

from cpmodels.base.fields import Setups, common_scale
from cpmodels.base.memory import without_collecting
from cpmodels.base.shifts import off_shift, week_length
from cpmodels.core.shop.goal import Goal
from cpmodels.core.shop.horizon import horizon_of, refuse_overflow, with_room_for_own_constraints
from cpmodels.core.shop.instance import Arc, Instance, Job, Machine, Mode, Task, Usage, Window
from cpmodels.shop import data
from cpmodels.shop.data import MEASURES, Measure, Shop


@without_collecting()
def to_instance(shop: Shop, moments: Collection[float] = (), *, own_constraints: bool = False) -> Instance:
    """`moments` are further times, such as an old plan's, that must be whole steps within the horizon.

    A `deviation` objective comes out as a plain sum, because its ideals are not known yet.
    """
    scale = common_scale({*_times(shop), *moments})
    weight_scale = common_scale(
        {w for job in shop.jobs for w in (job.tardiness_weight, job.earliness_weight)}
    )
    volume_scale = common_scale({shop.feed_buffer or 0, *(job.volume for job in shop.jobs)})
    power_scale = common_scale(machine.power for machine in shop.machines)
    steps = _steps(scale, weight_scale, power_scale)
    jobs = list(_jobs(shop, scale, weight_scale, volume_scale))
    instance = Instance(
        jobs=jobs,
        tasks=list(_tasks(shop, scale)),
        arcs=[arc for job in jobs for arc in starmap(Arc, pairwise(job.tasks))],
        machines=[_machine(machine, scale, power_scale) for machine in shop.machines],
        permutation=shop.permutation,
        attached=shop.setup_mode == "attached",
        feed_buffer=None if shop.feed_buffer is None else round(shop.feed_buffer * volume_scale),
        goal=Goal.of(shop.objective, steps),
        horizon=0,
        scale=scale,
        steps=steps,
    )
    horizon = horizon_of(shop, instance, round(max(moments, default=0) * scale))
    goal = instance.goal
    if own_constraints:
        horizon, goal = with_room_for_own_constraints(shop, horizon, scale), goal.refined(scale)
    refuse_overflow(instance, horizon)
    machines = _with_shifts(shop, instance, horizon)
    return replace(instance, machines=machines, goal=goal, horizon=horizon, own_constraints=own_constraints)


def merged(spans: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """Overlapping spans as one. Spans that only touch stay apart: an empty block fits between them."""
    result: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if result and start < result[-1][1]:
            result[-1] = (result[-1][0], max(end, result[-1][1]))
        else:
            result.append((start, end))
    return result


def _times(shop: Shop) -> Iterator[float]:
    for job in shop.jobs:
        yield from (job.release, job.supply_time, job.delivery_time, job.due or 0, job.deadline or 0)
        for operation in job.operations:
            yield from operation.durations.values()
    for machine in shop.machines:
        yield machine.available_from
        if machine.setups:
            yield from machine.setups.distinct_times()
        for stop in (*machine.downtime, *machine.maintenance_windows, machine.usage_maintenance):
            yield from dict(stop or {}).values()
        if machine.shifts:
            yield from (time for span in off_shift(shop, machine.shifts, week_length(shop)) for time in span)


def _steps(scale: int, weight_scale: int, power_scale: int) -> dict[Measure, int]:
    steps = dict.fromkeys(MEASURES, scale)
    steps["tardiness"] = steps["earliness"] = steps["earliness_tardiness"] = scale * weight_scale
    steps["tardy_jobs"] = steps["early_jobs"] = 1
    steps["energy"] = scale * power_scale
    return steps


def _jobs(shop: Shop, scale: int, weight_scale: int, volume_scale: int) -> Iterator[Job]:
    tasks = range(0)
    for job in shop.jobs:
        tasks = range(tasks.stop, tasks.stop + len(job.operations))
        yield Job(
            name=job.name,
            tasks=tasks,
            first=tasks[:1],
            last=tasks[-1:],
            release=round(job.release * scale),
            arrival=round((job.release + job.supply_time) * scale),
            delivery=round(job.delivery_time * scale),
            due=None if job.due is None else round(job.due * scale),
            deadline=None if job.deadline is None else round(job.deadline * scale),
            tardiness_weight=round(job.tardiness_weight * weight_scale),
            earliness_weight=round(job.earliness_weight * weight_scale),
            volume=round(job.volume * volume_scale),
        )


def _tasks(shop: Shop, scale: int) -> Iterator[Task]:
    machine_index = {machine.name: index for index, machine in enumerate(shop.machines)}

    # Large shops repeat few modes many times, and sharing them saves both time and memory.
    @cache
    def mode(machine: str, duration: float) -> Mode:
        return Mode(machine_index[machine], round(duration * scale))

    for j, job in enumerate(shop.jobs):
        for index, operation in enumerate(job.operations):
            yield Task(j, job.family_of(index), tuple(starmap(mode, operation.durations.items())))


def _machine(machine: data.Machine, scale: int, power_scale: int) -> Machine:
    setups, usage = machine.setups or Setups(), machine.usage_maintenance
    return Machine(
        name=machine.name,
        ready=round(machine.available_from * scale),
        initial=_row(setups.initial, scale),
        between={family: _row(row, scale) for family, row in setups.between.items()},
        downtime=merged((round(stop.start * scale), round(stop.end * scale)) for stop in machine.downtime),
        windows=[
            Window(round(w.earliest_start * scale), round(w.latest_start * scale), round(w.duration * scale))
            for w in machine.maintenance_windows
        ],
        usage=Usage(round(usage.after * scale), round(usage.duration * scale)) if usage else None,
        power=round(machine.power * power_scale),
    )


def _row(times: Mapping[str, float], scale: int) -> Mapping[str, int]:
    """At scale 1 the shop's own row serves, which spares a copy of the largest thing in a problem."""
    if scale == 1:
        return cast(Mapping[str, int], times)
    return {family: round(time * scale) for family, time in times.items()}


def _with_shifts(shop: Shop, instance: Instance, horizon: int) -> list[Machine]:
    """The machines, with the time between their shifts as downtime."""
    scale, machines = instance.scale, []
    breaks: dict[tuple[data.Shift, ...], list[tuple[int, int]]] = {}
    for given, machine in zip(shop.machines, instance.machines, strict=True):
        if given.shifts not in breaks:
            spans = off_shift(shop, given.shifts, horizon / scale)
            breaks[given.shifts] = [(round(start * scale), round(end * scale)) for start, end in spans]
        machines.append(machine._replace(downtime=merged([*machine.downtime, *breaks[given.shifts]])))
    return machines
