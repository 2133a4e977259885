"""A conflict in the user's names and dates."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from cpmodels.base.dates import date_of
from cpmodels.base.fields import thousandths, unscaled
from cpmodels.search.shop.conflicts.evident import least_setup, least_work, longest_stretch
from cpmodels.search.shop.conflicts.requirements import KINDS, InfeasibleSubset, Kind, Requirement, arrival
from cpmodels.shop.data import Job, Shop

MAX_LINES_OF_A_KIND = 12

NOUNS: dict[Kind, str] = {
    "setups": "setup table",
    "usage_maintenance": "usage maintenance rule",
    "permutation": "common job order",
    "available_from": "late machine start",
    "shifts": "shift pattern",
    "downtime": "fixed stop",
    "maintenance_windows": "maintenance window",
    "volume": "feed buffer arrival",
    "deadline": "deadline",
}
# What a planner can give up as a whole.
WAIVERS: dict[Kind, str] = {
    "usage_maintenance": "put off the usage maintenance of {machine}",
    "permutation": "let each machine take the jobs in its own order",
    "available_from": "make {machine} available from the start",
    "shifts": "let {machine} work outside its shifts",
    "downtime": "cancel the downtime of {machine} {span}",
}


def causes(shop: Shop, subset: InfeasibleSubset) -> Iterator[str]:
    if not subset.proved:
        counts = Counter(requirement.kind for requirement in subset.requirements)
        listed = ", ".join(_counted(count, NOUNS[kind]) for kind, count in counts.items())
        yield f"the time was too short to find the cause; what can rule out a schedule here is {listed}"
        return
    if subset.overlong:
        yield _overlong(shop, shop.jobs[subset.overlong[0]], subset.overlong[1])
    if waiting := [shop.jobs[requirement.owner] for requirement in subset.of_kind("volume")]:
        yield from _overflow(shop, waiting, subset.irreducible)
    for kind in reversed(KINDS):
        requirements = subset.of_kind(kind)
        yield from (_described(shop, requirement) for requirement in requirements[:MAX_LINES_OF_A_KIND])
        if len(requirements) > MAX_LINES_OF_A_KIND:
            yield f"and {_counted(len(requirements) - MAX_LINES_OF_A_KIND, 'more ' + NOUNS[kind])}"
    if not subset.irreducible:
        yield "some of these may play no part: the time was too short to narrow them down further"


def waiver(shop: Shop, requirement: Requirement) -> str:
    span = _downtime_span(shop, requirement) if requirement.kind == "downtime" else ""
    return WAIVERS[requirement.kind].format(machine=shop.machines[requirement.owner].name, span=span)


def window_name(shop: Shop, requirement: Requirement) -> str:
    machine = shop.machines[requirement.owner]
    window = machine.maintenance_windows[requirement.entry]
    opens = moment(shop, window.earliest_start)
    return f"the maintenance of {length(shop, window.duration)} on {machine.name} (from {opens})"


def moment(shop: Shop, time: float) -> str:
    date = date_of(shop, time)
    if date is None:
        return str(unscaled(thousandths(time), 1000))
    precision = "milliseconds" if date.microsecond else "seconds" if date.second else "minutes"
    return date.isoformat(" ", precision)


def length(shop: Shop, time: float) -> str:
    number = unscaled(thousandths(time), 1000)
    return _counted(number, shop.time_unit) if shop.time_unit else str(number)


def _counted(count: float, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _overlong(shop: Shop, job: Job, operation: int) -> str:
    durations, options = job.operations[operation].durations, []
    for machine in (machine for machine in shop.machines if machine.name in durations):
        setup = least_setup(shop, machine, job, operation)
        after = f", after a setup of at least {length(shop, setup)}" if setup else ""
        options.append(f"{length(shop, durations[machine.name])} on {machine.name}{after}")
    return f"operation {operation} of {job.name} runs unbroken for {' or '.join(options)}"


def _overflow(shop: Shop, jobs: list[Job], irreducible: bool) -> Iterator[str]:
    """It can only overflow as one of the jobs, which are in order of arrival, comes in."""
    capacity = shop.feed_buffer or 0
    loads = accumulate(thousandths(job.volume) for job in jobs)
    moments = [arrival(job) for job, load in zip(jobs, loads, strict=True) if load > thousandths(capacity)]
    if not (moments and irreducible):
        yield f"the feed buffer has room for {capacity}"
        return
    first, last = moment(shop, moments[0]), moment(shop, moments[-1])
    when = f"at {last}" if first == last else f"between {first} and {last}"
    yield f"the feed buffer has room for {capacity}, and {', '.join(j.name for j in jobs)} overfill it {when}"


def _described(shop: Shop, requirement: Requirement) -> str:
    if requirement.kind == "permutation":
        return "every machine takes the jobs in the same order"
    if requirement.kind == "volume":
        job = shop.jobs[requirement.owner]
        return (
            f"{job.name} arrives at {moment(shop, arrival(job))} with a volume of {job.volume}, "
            f"and first needs {_options(shop, job, 0)}"
        )
    if requirement.kind == "deadline":
        return _deadline(shop, shop.jobs[requirement.owner])
    return _machine_rule(shop, requirement)


def _deadline(shop: Shop, job: Job) -> str:
    work = _options(shop, job, 0) if len(job.operations) == 1 else None
    work = work or f"at least {length(shop, least_work(job))} of work"
    delivery = f" and {length(shop, job.delivery_time)} for delivery" if job.delivery_time else ""
    return (
        f"{job.name} has a deadline of {moment(shop, job.deadline or 0)}; "
        f"it arrives at {moment(shop, arrival(job))} and needs {work}{delivery}"
    )


def _machine_rule(shop: Shop, requirement: Requirement) -> str:
    machine = shop.machines[requirement.owner]
    match requirement.kind:
        case "available_from":
            return f"{machine.name} is not available before {moment(shop, machine.available_from)}"
        case "downtime":
            return f"{machine.name} is down {_downtime_span(shop, requirement)}"
        case "maintenance_windows":
            latest = machine.maintenance_windows[requirement.entry].latest_start
            return f"{window_name(shop, requirement)} must start by {moment(shop, latest)}"
        case "usage_maintenance" if usage := machine.usage_maintenance:
            service, use = length(shop, usage.duration), length(shop, usage.after)
            return f"{machine.name} needs a service of {service} after {use} of use"
        case "shifts" if (stretch := longest_stretch(shop, machine)) < float("inf"):
            return (
                f"{machine.name} only works in its shifts, for at most {length(shop, stretch)} at a stretch"
            )
        case "shifts":
            return f"{machine.name} works in shifts"
        case _:
            return f"{machine.name} needs its setups"


def _downtime_span(shop: Shop, requirement: Requirement) -> str:
    stop = shop.machines[requirement.owner].downtime[requirement.entry]
    return f"from {moment(shop, stop.start)} to {moment(shop, stop.end)}"


def _options(shop: Shop, job: Job, operation: int) -> str:
    durations = job.operations[operation].durations
    return " or ".join(f"{length(shop, time)} on {machine}" for machine, time in durations.items())
