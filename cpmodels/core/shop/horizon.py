"""How late a task may have to end."""

import math

from cpmodels.base.errors import InputError
from cpmodels.base.limits import MAX_HORIZON, MAX_MEASURE
from cpmodels.base.shifts import off_shift, week_length
from cpmodels.core.shop.features import Support
from cpmodels.core.shop.instance import Instance, Job
from cpmodels.shop.data import Measure, Shop

HORIZON = Support(
    "the horizon",
    valid_for="flexible general_modes links resources setups permutation downtime maintenance deadlines "
    "feed_buffer frozen leading_jobs caps distance makespan max_tardiness regular_sums earliness energy",
    not_for="max_lags own_constraints",
)
# The user's own costs may be negative, and then the score limits no measure.
LIMIT_BY_SCORE = Support(
    "the latest completions that a score allows",
    valid_for="flexible general_modes links max_lags resources setups permutation downtime maintenance "
    "deadlines feed_buffer frozen leading_jobs caps distance makespan max_tardiness regular_sums earliness "
    "energy",
    not_for="own_constraints",
)

# What the user's own constraints may add to twice the horizon: units of time or, with shifts, weeks.
OWN_DELAY, OWN_DELAY_WEEKS = 10**6, 52
SPARE_WEEKS = 260


def horizon_of(shop: Shop, instance: Instance, last_moment: int) -> int:
    """After the last date in the problem, some optimal schedule never has everything wait on purpose."""
    HORIZON.require(instance)
    dates = [last_moment, *(max(job.arrival, job.due or 0) for job in instance.jobs)]
    dates += [span.end for resource in instance.resources for span in resource.calendar]
    overhead: dict[int | None, int] = {None: 0}
    for m, machine in enumerate(instance.machines):
        dates += [machine.ready, *(window.latest + window.duration for window in machine.windows)]
        dates += [end for _, end in machine.downtime]
        setup = max(max(row.values(), default=0) for row in (machine.initial, *machine.between.values()))
        overhead[m] = setup + (machine.usage.duration if machine.usage else 0)
    work = sum(
        max([mode.duration + overhead[mode.machine] for mode in task.modes]) for task in instance.tasks
    )
    work += sum(arc.least for arc in instance.arcs if arc.least > 0)
    return max(dates) + work + _time_between_shifts(shop, instance, work)


def with_room_for_own_constraints(shop: Shop, horizon: int, scale: int) -> int:
    """No horizon is right for every rule. This one is generous, and the manual states it."""
    has_shifts = any(machine.shifts for machine in shop.machines)
    return 2 * horizon + (OWN_DELAY_WEEKS * week_length(shop) if has_shifts else OWN_DELAY) * scale


def latest_completions(instance: Instance, upper_bound: int | None) -> list[int]:
    """For each job, the latest completion that keeps the score within `upper_bound`."""
    goal = instance.goal
    limits = dict(goal.caps)
    if upper_bound is not None and LIMIT_BY_SCORE.covers(instance):
        allowance = math.isqrt(upper_bound) if goal.squared else upper_bound
        for measure, rate in goal.coefficients.items():
            limits[measure] = min(allowance // rate, limits.get(measure, allowance))
    latest = [_latest_completion(job, instance.horizon, limits) for job in instance.jobs]
    for task, placement in instance.constants.items():
        job = instance.tasks[task].job
        latest[job] = max(latest[job], placement.end + instance.jobs[job].delivery)
    return latest


def refuse_overflow(instance: Instance, horizon: int) -> None:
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


def _latest_completion(job: Job, horizon: int, limits: dict[Measure, int]) -> int:
    offsets: dict[Measure, int] = {"makespan": 0, "completion_time": 0, "flow_time": job.release}
    if job.due is not None:
        offsets["max_tardiness"] = job.due
    latest = [horizon + job.delivery, *(offset + limits[m] for m, offset in offsets.items() if m in limits)]
    if job.due is not None and job.tardiness_weight:
        weighted: tuple[Measure, ...] = ("tardiness", "earliness_tardiness")
        latest += [job.due + limits[m] // job.tardiness_weight for m in weighted if m in limits]
    return min(latest)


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
        sum(min(end, week) - max(start, 0) for start, end in off_shift(shop, m.shifts, week))
        for m in in_shifts
    )
    stretched = 4 * work * week / (week - closed)
    return min(waits * week * instance.scale, math.ceil(stretched) + SPARE_WEEKS * week * instance.scale)
