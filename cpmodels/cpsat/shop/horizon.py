"""How late a job can complete in a schedule that is worth finding."""

import math

from cpmodels.core.shop.instance import Instance, Order
from cpmodels.shop.data import Measure


def latest_completions(instance: Instance, upper_bound: int | None) -> list[int]:
    """For each job, the latest completion that keeps the score within `upper_bound`."""
    goal = instance.goal
    limits = dict(goal.caps)
    if upper_bound is not None:
        allowance = math.isqrt(upper_bound) if goal.squared else upper_bound
        for measure, rate in goal.coefficients.items():
            limits[measure] = min(allowance // rate, limits.get(measure, allowance))
    return [_latest(job, instance.horizon, limits) for job in instance.jobs]


def _latest(job: Order, horizon: int, limits: dict[Measure, int]) -> int:
    offsets: dict[Measure, int] = {"makespan": 0, "completion_time": 0, "flow_time": job.release}
    if job.due is not None:
        offsets["max_tardiness"] = job.due
    latest = [horizon + job.delivery, *(offset + limits[m] for m, offset in offsets.items() if m in limits)]
    if job.due is not None and job.tardiness_weight:
        weighted: tuple[Measure, ...] = ("tardiness", "earliness_tardiness")
        latest += [job.due + limits[m] // job.tardiness_weight for m in weighted if m in limits]
    return min(latest)
