"""The measures and the objective of a schedule, as the checker works them out."""

import math
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction

from cpmodels.base.fields import thousandths, unscaled
from cpmodels.shop.calendars import Calendars
from cpmodels.shop.data import DUE_DATE_MEASURES, Job, Measure, Objective, Operation, Shop
from cpmodels.shop.modes import mode_of
from cpmodels.shop.schedule import Schedule, ScheduledOperation


def completions(shop: Shop, schedule: Schedule) -> dict[str, float]:
    """When each job completes: the last end of its operations plus its delivery time."""
    ends: dict[str, float] = {}
    for entry in schedule.operations:
        if entry.end > ends.get(entry.job, -math.inf):
            ends[entry.job] = entry.end
    return {
        job.name: unscaled(thousandths(end) + thousandths(job.delivery_time), 1000)
        for job in shop.jobs
        if (end := ends.get(job.name)) is not None
    }


def measure(shop: Shop, schedule: Schedule) -> dict[Measure, Fraction]:
    """The exact measures that apply to this shop, for a schedule that has all its operations."""
    done = {name: thousandths(time) for name, time in completions(shop, schedule).items()}
    lateness = [(job, done[job.name] - thousandths(job.due)) for job in shop.jobs if job.due is not None]
    tardiness = sum(thousandths(job.tardiness_weight) * max(0, late) for job, late in lateness)
    earliness = sum(thousandths(job.earliness_weight) * max(0, -late) for job, late in lateness)
    applies = dict.fromkeys(DUE_DATE_MEASURES, bool(lateness))
    operations = [operation for job in shop.jobs for operation in job.operations]
    applies["setup_time"] = any(m.setups for m in shop.machines) or any(each.setup for each in operations)
    applies["energy"] = any(machine.power for machine in shop.machines)
    applies["cost"] = any(mode.cost for operation in operations for mode in operation.modes)
    applies["work_in_process"] = False
    applies |= {name: True for weights in (shop.objective.weights, *shop.objective.then) for name in weights}

    def weighted(part_of: Callable[[Job], int]) -> Fraction:
        return Fraction(sum(thousandths(job.weight) * part_of(job) for job in shop.jobs), 10**6)

    begun = _first_starts(schedule) if applies["work_in_process"] else done
    values: dict[Measure, Fraction] = {
        "makespan": Fraction(max(done.values(), default=0), 1000),
        "completion_time": weighted(lambda job: done[job.name]),
        "flow_time": weighted(lambda job: done[job.name] - thousandths(job.release)),
        "tardiness": Fraction(tardiness, 10**6),
        "earliness": Fraction(earliness, 10**6),
        "earliness_tardiness": Fraction(earliness + tardiness, 10**6),
        "max_tardiness": Fraction(max([0, *(late for _, late in lateness)]), 1000),
        "tardy_jobs": Fraction(sum(thousandths(job.weight) for job, late in lateness if late > 0), 1000),
        "early_jobs": Fraction(sum(late < 0 for _, late in lateness)),
        "setup_time": _setup_time(shop, schedule) if applies["setup_time"] else Fraction(0),
        "energy": _energy(shop, schedule) if applies["energy"] else Fraction(0),
        "cost": _cost(shop, schedule) if applies["cost"] else Fraction(0),
        "work_in_process": weighted(lambda job: done[job.name] - begun[job.name]),
    }
    return {name: value for name, value in values.items() if applies.get(name, True)}


def combine(
    objective: Objective, values: Mapping[Measure, Fraction], ideals: Mapping[str, float] | None
) -> float | None:
    """The objective's value, or None where it needs ideals that are not given."""
    weights = {name: Fraction(thousandths(w), 1000) for name, w in objective.weights.items() if w}
    if objective.combine == "distance":
        return math.sqrt(sum((weight * values[name]) ** 2 for name, weight in weights.items()))
    if objective.combine == "sum":
        return weighted_sum(objective.weights, values)
    if ideals is None or not ideals.keys() >= weights.keys():
        return None
    best = {name: Fraction(str(ideals[name])) for name in weights}
    return as_number(sum(w * (values[name] - best[name]) / (best[name] or 1) for name, w in weights.items()))


def weighted_sum(weights: Mapping[Measure, float], values: Mapping[Measure, Fraction]) -> float:
    return as_number(sum(Fraction(thousandths(w), 1000) * values[name] for name, w in weights.items() if w))


def as_number(value: Fraction | int) -> float:
    return unscaled(value.numerator, value.denominator)


def _first_starts(schedule: Schedule) -> dict[str, int]:
    by_falling_start = sorted(schedule.operations, key=lambda entry: -entry.start)
    return {entry.job: thousandths(entry.start) for entry in by_falling_start}


def _with_operations(shop: Shop, schedule: Schedule) -> Iterator[tuple[ScheduledOperation, Operation]]:
    operations = {job.name: job.operations for job in shop.jobs}
    return ((entry, operations[entry.job][entry.operation]) for entry in schedule.operations)


def _setup_time(shop: Shop, schedule: Schedule) -> Fraction:
    """A setup's pauses do not count."""
    calendars, machines, total = Calendars(shop), {machine.name: machine for machine in shop.machines}, 0
    for entry, operation in _with_operations(shop, schedule):
        begin, end = thousandths(entry.setup_start), thousandths(entry.start)
        if entry.machine is not None and shop.may_pause(operation):
            total += calendars.setup_time(machines[entry.machine], begin, end)
        else:
            total += end - begin
    return Fraction(total, 1000)


def _cost(shop: Shop, schedule: Schedule) -> Fraction:
    modes = (mode_of(operation, entry) for entry, operation in _with_operations(shop, schedule))
    return Fraction(sum(thousandths(mode.cost) for mode in modes if mode), 1000)


def _energy(shop: Shop, schedule: Schedule) -> Fraction:
    on: dict[str | None, float] = {}
    off: dict[str | None, float] = {}
    for entry in schedule.operations:
        on[entry.machine] = min(entry.setup_start, on.get(entry.machine, math.inf))
        off[entry.machine] = max(entry.end, off.get(entry.machine, -math.inf))
    used = [machine for machine in shop.machines if machine.name in on]
    total = sum(thousandths(m.power) * (thousandths(off[m.name]) - thousandths(on[m.name])) for m in used)
    return Fraction(total, 10**6)
