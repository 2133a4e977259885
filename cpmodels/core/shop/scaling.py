"""From a shop to its instance: names become indices and decimals become whole numbers, exactly."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import cast

from cpmodels.base.errors import InputError
from cpmodels.base.fields import Setups, common_scale
from cpmodels.base.limits import MAX_HORIZON, MAX_MEASURE
from cpmodels.core.shop.goal import Goal
from cpmodels.core.shop.instance import Instance, Order, Resource, Task, Usage, Window
from cpmodels.shop.data import MEASURES, Machine, Measure, Shop
from cpmodels.shop.shifts import off_shift, week_length

ROOM = 10**6
SPARE_WEEKS = 260


def to_instance(shop: Shop, moments: Collection[float] = (), *, roomy: bool = False) -> Instance:
    """`moments` are further times, such as an old plan's, that must be whole steps within the horizon.

    A `roomy` horizon allows for the delays that a user's own constraints may force.
    A `deviation` objective comes out as a plain sum, because its ideals are not known yet.
    """
    scale = common_scale({*_times(shop), *moments})
    weight_scale = common_scale(
        {w for job in shop.jobs for w in (job.tardiness_weight, job.earliness_weight)}
    )
    volume_scale = common_scale({shop.feed_buffer or 0, *(job.volume for job in shop.jobs)})
    power_scale = common_scale(machine.power for machine in shop.machines)
    steps = _steps(scale, weight_scale, power_scale)
    jobs, tasks = _jobs(shop, scale, weight_scale, volume_scale)
    instance = Instance(
        jobs=jobs,
        tasks=tasks,
        machines=[_resource(machine, scale, power_scale) for machine in shop.machines],
        permutation=shop.permutation,
        attached=shop.setup_mode == "attached",
        buffer=None if shop.feed_buffer is None else round(shop.feed_buffer * volume_scale),
        goal=Goal.of(shop.objective, steps),
        horizon=0,
        scale=scale,
        steps=steps,
    )
    horizon = _horizon(shop, instance, round(max(moments, default=0) * scale))
    if roomy:
        has_shifts = any(machine.shifts for machine in shop.machines)
        horizon = 2 * horizon + (52 * week_length(shop) if has_shifts else ROOM) * scale
    _refuse_overflow(instance, horizon)
    machines = [
        resource._replace(downtime=_downtime(shop, machine, horizon, scale))
        for machine, resource in zip(shop.machines, instance.machines, strict=True)
    ]
    return replace(instance, machines=machines, horizon=horizon)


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
        yield from machine.setups.distinct_times() if machine.setups else ()
        for stop in (*machine.downtime, *machine.maintenance_windows, machine.usage_maintenance):
            yield from dict(stop or {}).values()
        for span in off_shift(shop, machine, week_length(shop)) if machine.shifts else ():
            yield from span


def _steps(scale: int, weight_scale: int, power_scale: int) -> dict[Measure, int]:
    steps = dict.fromkeys(MEASURES, scale)
    steps["tardiness"] = steps["earliness"] = steps["earliness_tardiness"] = scale * weight_scale
    steps["tardy_jobs"] = steps["early_jobs"] = 1
    steps["energy"] = scale * power_scale
    return steps


def _jobs(shop: Shop, scale: int, weight_scale: int, volume_scale: int) -> tuple[list[Order], list[Task]]:
    machine_index = {machine.name: index for index, machine in enumerate(shop.machines)}
    jobs: list[Order] = []
    tasks: list[Task] = []
    for job in shop.jobs:
        first = len(tasks)
        for index, operation in enumerate(job.operations):
            durations = {
                machine_index[name]: round(time * scale) for name, time in operation.durations.items()
            }
            tasks.append(Task(len(jobs), job.family_of(index), durations))
        jobs.append(
            Order(
                name=job.name,
                tasks=range(first, len(tasks)),
                release=round(job.release * scale),
                arrival=round((job.release + job.supply_time) * scale),
                delivery=round(job.delivery_time * scale),
                due=None if job.due is None else round(job.due * scale),
                deadline=None if job.deadline is None else round(job.deadline * scale),
                tardiness_weight=round(job.tardiness_weight * weight_scale),
                earliness_weight=round(job.earliness_weight * weight_scale),
                volume=round(job.volume * volume_scale),
            )
        )
    return jobs, tasks


def _resource(machine: Machine, scale: int, power_scale: int) -> Resource:
    setups, usage = machine.setups or Setups(), machine.usage_maintenance
    return Resource(
        name=machine.name,
        ready=round(machine.available_from * scale),
        initial=_row(setups.initial, scale),
        between={family: _row(row, scale) for family, row in setups.between.items()},
        downtime=(),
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


def _downtime(shop: Shop, machine: Machine, horizon: int, scale: int) -> list[tuple[int, int]]:
    spans = [(stop.start, stop.end) for stop in machine.downtime] + off_shift(shop, machine, horizon / scale)
    return merged((round(start * scale), round(end * scale)) for start, end in spans)


def _horizon(shop: Shop, instance: Instance, last_moment: int) -> int:
    """After the last date in the problem, some optimal schedule never has all machines wait on purpose."""
    dates = [last_moment, *(max(job.arrival, job.due or 0) for job in instance.jobs)]
    overheads = []
    for machine, resource in zip(shop.machines, instance.machines, strict=True):
        dates += [resource.ready, *(window.latest + window.duration for window in resource.windows)]
        dates += [round(stop.end * instance.scale) for stop in machine.downtime]
        rows = (resource.initial, *resource.between.values())
        setup = max(max(row.values(), default=0) for row in rows)
        overheads.append(setup + (resource.usage.duration if resource.usage else 0))
    work = sum(max(time + overheads[m] for m, time in task.durations.items()) for task in instance.tasks)
    return max(dates) + work + _time_between_shifts(shop, instance, work)


def _time_between_shifts(shop: Shop, instance: Instance, work: int) -> int:
    """A block, and the service before it, may each wait a week for a shift that is long enough.

    Listing that many weeks is too dear for a large shop, whose plan is limited instead; see docs/limits.md.
    """
    in_shifts = [machine for machine in shop.machines if machine.shifts]
    if not in_shifts:
        return 0
    week = week_length(shop)
    waits = len(instance.tasks) * (2 if any(machine.usage_maintenance for machine in in_shifts) else 1)
    closed = max(
        sum(min(end, week) - max(start, 0) for start, end in off_shift(shop, m, week)) for m in in_shifts
    )
    stretched = 4 * work * week / (week - closed)
    return min(waits * week * instance.scale, math.ceil(stretched) + SPARE_WEEKS * week * instance.scale)


def _refuse_overflow(instance: Instance, horizon: int) -> None:
    latest = horizon + max((job.delivery for job in instance.jobs), default=0)
    weight = sum(max(1, job.tardiness_weight, job.earliness_weight) for job in instance.jobs)
    power = sum(machine.power for machine in instance.machines)
    step = f"steps of {1 / instance.scale:g}"
    if latest > MAX_HORIZON:
        raise InputError(
            f"the times add up to {latest:.3g} {step}, above the limit of {MAX_HORIZON:.0e}; "
            "use a larger time unit or fewer decimals"
        )
    if latest * max(weight, power) > MAX_MEASURE:
        raise InputError(
            f"the times ({latest:.3g} {step} in all) multiplied by the weights or powers are above the limit "
            f"of 2^{math.log2(MAX_MEASURE):.0f}; use smaller weights, a larger time unit or fewer decimals"
        )
