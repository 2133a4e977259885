"""Changes that mend a conflict. Each is offered only once the whole changed shop has a checked schedule."""

from collections.abc import Callable, Collection, Iterator
from functools import partial

from cpmodels.base.budget import Budget
from cpmodels.base.fields import common_scale, unscaled
from cpmodels.core.shop.compiling import to_instance
from cpmodels.search.shop.conflicts.requirements import (
    InfeasibleSubset,
    Requirement,
    requirements_of,
    with_jobs_changed,
    without,
)
from cpmodels.search.shop.conflicts.trials import try_shop
from cpmodels.search.shop.conflicts.wording import WAIVERS, length, moment, waiver, window_name
from cpmodels.shop.data import Objective, Shop

MAX_ATTEMPTS = 8
ATTEMPT_SHARE = 0.5
LEAST = ", the least that will do"

Attempt = Callable[[Budget], str | None]


def remedies(shop: Shop, subset: InfeasibleSubset, budget: Budget) -> list[str]:
    attempts = list(_attempts(shop, subset))[:MAX_ATTEMPTS]
    found = [attempt(budget.share(ATTEMPT_SHARE)) for attempt in attempts if not budget.over]
    if not any(found) and try_shop(without(shop, subset.requirements), budget).infeasible:
        return [
            "mending this conflict is not enough: the shop has another, which shows once this one is gone"
        ]
    return [remedy for remedy in dict.fromkeys(found) if remedy]


def _attempts(shop: Shop, subset: InfeasibleSubset) -> Iterator[Attempt]:
    if subset.of_kind("volume"):
        yield partial(_enlarge_buffer, shop)
    if deadlines := subset.of_kind("deadline"):
        yield partial(_extend_deadlines, shop, [d for d in requirements_of(shop) if d.kind == "deadline"])
    for requirement in subset.of_kind("maintenance_windows"):
        yield partial(_widen_window, shop, requirement)
    for requirement in subset.requirements:
        if requirement.kind in WAIVERS:
            yield partial(_waive, shop, requirement)
    for requirement in deadlines:
        yield partial(_extend_deadlines, shop, [requirement])


def _enlarge_buffer(shop: Shop, budget: Budget) -> str | None:
    capacity, volumes = shop.feed_buffer or 0, [job.volume for job in shop.jobs]
    scale = common_scale(volumes)

    def changed(steps: int) -> Shop:
        return shop.model_copy(update={"feed_buffer": unscaled(steps, scale)})

    steps, least = _least_enough(changed, int(capacity * scale), round(sum(volumes) * scale), budget)
    if steps is None:
        return None
    return f"enlarge the feed buffer from {capacity} to {unscaled(steps, scale)}{LEAST * least}"


def _widen_window(shop: Shop, requirement: Requirement, budget: Budget) -> str | None:
    machine, instance = shop.machines[requirement.owner], to_instance(shop)
    window = machine.maintenance_windows[requirement.entry]

    def changed(steps: int) -> Shop:
        windows, machines = list(machine.maintenance_windows), list(shop.machines)
        windows[requirement.entry] = window.model_copy(
            update={"latest_start": unscaled(steps, instance.scale)}
        )
        machines[requirement.owner] = machine.model_copy(update={"maintenance_windows": tuple(windows)})
        return shop.model_copy(update={"machines": tuple(machines)})

    now = round(window.latest_start * instance.scale)
    steps, least = _least_enough(changed, now, 2 * instance.horizon + 1, budget)
    if steps is None:
        # No later start helps if, say, it is longer than any shift.
        return _cancel_window(shop, requirement, budget)
    latest = moment(shop, unscaled(steps, instance.scale))
    return f"let {window_name(shop, requirement)} start as late as {latest}{LEAST * least}"


def _cancel_window(shop: Shop, requirement: Requirement, budget: Budget) -> str | None:
    mended = try_shop(without(shop, [requirement]), budget).schedule
    return f"cancel {window_name(shop, requirement)}" if mended else None


def _least_enough(
    changed: Callable[[int], Shop], too_little: int, ample: int, budget: Budget
) -> tuple[int | None, bool]:
    """Bisect for an amount that gives a schedule. Also say whether one less is proved to give none."""
    if try_shop(changed(ample), budget.share(ATTEMPT_SHARE)).schedule is None:
        return None, False
    refuted = too_little
    while ample - too_little > 1 and not budget.over:
        middle = (too_little + ample) // 2
        trial = try_shop(changed(middle), budget.share(ATTEMPT_SHARE))
        if trial.schedule:
            ample = middle
        else:
            too_little, refuted = middle, middle if trial.infeasible else refuted
    return ample, ample - refuted == 1


def _extend_deadlines(shop: Shop, deadlines: Collection[Requirement], budget: Budget) -> str | None:
    """Make these deadlines the only due dates, and minimise the tardiness."""
    dates = {requirement.owner: shop.jobs[requirement.owner].deadline or 0 for requirement in deadlines}
    undated: dict[int, dict[str, object]] = {j: {"due": None} for j in range(len(shop.jobs))}
    soft = undated | {j: {"due": date, "deadline": None, "tardiness_weight": 1} for j, date in dates.items()}
    trial = try_shop(with_jobs_changed(shop, soft), budget, Objective(weights={"tardiness": 1}))
    if trial.schedule is None:
        return None
    ends = {(entry.job, entry.operation): entry.end for entry in trial.schedule.operations}
    moves = []
    for j, date in dates.items():
        job = shop.jobs[j]
        completion = ends[job.name, len(job.operations) - 1] + job.delivery_time
        if (delay := round(completion - date, 3)) > 0:
            moves.append(f"of {job.name} by {length(shop, delay)}, to {moment(shop, completion)}")
    if not moves:
        return None
    least = LEAST if len(moves) == 1 else "; no smaller total will do"
    return f"extend the deadline {', and '.join(moves)}{least * trial.exhausted}"


def _waive(shop: Shop, requirement: Requirement, budget: Budget) -> str | None:
    return waiver(shop, requirement) if try_shop(without(shop, [requirement]), budget).schedule else None
