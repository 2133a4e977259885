"""The measures and the objective of a schedule, as the checker works them out."""

import math
from collections.abc import Mapping
from fractions import Fraction

from cpmodels.base.fields import thousandths, unscaled
from cpmodels.shop.data import DUE_DATE_MEASURES, Measure, Objective, Shop
from cpmodels.shop.schedule import Schedule


def completions(shop: Shop, schedule: Schedule) -> dict[str, float]:
    """When each job completes: the end of its last operation plus its delivery time."""
    last = {job.name: len(job.operations) - 1 for job in shop.jobs}
    ends = {entry.job: entry.end for entry in schedule.operations if entry.operation == last.get(entry.job)}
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
    applies["setup_time"] = any(machine.setups for machine in shop.machines)
    applies["energy"] = any(machine.power for machine in shop.machines)
    applies |= dict.fromkeys(shop.objective.weights, True)
    values: dict[Measure, Fraction] = {
        "makespan": Fraction(max(done.values(), default=0), 1000),
        "completion_time": Fraction(sum(done.values()), 1000),
        "flow_time": Fraction(sum(done[job.name] - thousandths(job.release) for job in shop.jobs), 1000),
        "tardiness": Fraction(tardiness, 10**6),
        "earliness": Fraction(earliness, 10**6),
        "earliness_tardiness": Fraction(earliness + tardiness, 10**6),
        "max_tardiness": Fraction(max([0, *(late for _, late in lateness)]), 1000),
        "tardy_jobs": Fraction(sum(late > 0 for _, late in lateness)),
        "early_jobs": Fraction(sum(late < 0 for _, late in lateness)),
        "setup_time": _setup_time(schedule) if applies["setup_time"] else Fraction(0),
        "energy": _energy(shop, schedule) if applies["energy"] else Fraction(0),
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
        return as_number(sum(weight * values[name] for name, weight in weights.items()))
    if ideals is None or not ideals.keys() >= weights.keys():
        return None
    best = {name: Fraction(str(ideals[name])) for name in weights}
    return as_number(sum(w * (values[name] - best[name]) / (best[name] or 1) for name, w in weights.items()))


def as_number(value: Fraction | int) -> float:
    return unscaled(value.numerator, value.denominator)


def _setup_time(schedule: Schedule) -> Fraction:
    setups = (thousandths(entry.start) - thousandths(entry.setup_start) for entry in schedule.operations)
    return Fraction(sum(setups), 1000)


def _energy(shop: Shop, schedule: Schedule) -> Fraction:
    on: dict[str, float] = {}
    off: dict[str, float] = {}
    for entry in schedule.operations:
        on[entry.machine] = min(entry.setup_start, on.get(entry.machine, math.inf))
        off[entry.machine] = max(entry.end, off.get(entry.machine, -math.inf))
    used = [machine for machine in shop.machines if machine.name in on]
    total = sum(thousandths(m.power) * (thousandths(off[m.name]) - thousandths(on[m.name])) for m in used)
    return Fraction(total, 10**6)
