"""What stays of an old schedule when the plan is redone at a moment `now`."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from cpmodels.base.errors import InputError
from cpmodels.base.fields import thousandths, unscaled
from cpmodels.shop.checker import check_shop
from cpmodels.shop.data import Job, Operation, Shop
from cpmodels.shop.schedule import Schedule, ScheduledOperation

Key = tuple[str, int]
# A past that lacks the rest of the plan breaks these rules without being wrong.
NOT_ABOUT_THE_PAST = {"missing", "maintenance", "maintenance_window"}


def past_of(shop: Shop, old: Schedule, now: float) -> Schedule:
    """The operations and stops that began before `now`, with the shop's present durations and setups.

    Work that a stop has since cut into, or whose machine is gone, is left out so that it is done again.
    """
    jobs = {job.name: job for job in shop.jobs}
    if faults := list(_routes_that_changed(jobs, old, now)):
        raise InputError(*faults)
    entries = sorted(old.operations, key=lambda entry: (entry.start, entry.end))
    entries = [e for e in entries if e.job in jobs and 0 <= e.operation < len(jobs[e.job].operations)]
    kept = tuple(_still_possible(shop, _with_predecessors(entries, now)))
    fixed_until = {machine.name: now for machine in shop.machines}
    fixed_until |= {entry.machine: max(now, entry.end) for entry in kept}
    stops = tuple(stop for stop in old.maintenance if stop.start < fixed_until.get(stop.machine, 0))
    past = Schedule(operations=kept, maintenance=stops)
    faults = [v.message for v in check_shop(shop, past).violations if v.rule not in NOT_ABOUT_THE_PAST]
    if faults:
        raise InputError(
            *(f"what began before {now} does not fit the problem any more: {fault}" for fault in faults)
        )
    return past


def _routes_that_changed(jobs: Mapping[str, Job], old: Schedule, now: float) -> Iterator[str]:
    """Operations are matched by position, so a job under way may only gain or lose some at its end."""
    planned: dict[str, list[ScheduledOperation]] = defaultdict(list)
    for entry in sorted(old.operations, key=lambda entry: entry.operation):
        planned[entry.job].append(entry)
    for name, entries in planned.items():
        if name not in jobs or all(entry.setup_start >= now for entry in entries):
            continue
        operations, count = jobs[name].operations, entries[-1].operation + 1
        if count == len(operations):
            continue
        as_listed, from_the_end = (
            _matches(operations, entries, shift) for shift in (0, len(operations) - count)
        )
        lost_some = count > len(operations)
        if as_listed < from_the_end or (lost_some and as_listed == from_the_end):
            yield (
                f"{name} has begun, and has {len(operations)} operations where the old plan has {count}, so "
                "it is unclear which are done; keep all its operations in the problem, the finished ones "
                "too, or change its rows in the old plan to match"
            )


def _matches(operations: Sequence[Operation], entries: list[ScheduledOperation], shift: int) -> int:
    """How many entries have the machine of the operation `shift` places on, and how many its duration too."""
    count = 0
    for entry in entries:
        if 0 <= entry.operation + shift < len(operations):
            duration = operations[entry.operation + shift].durations.get(entry.machine)
            count += (duration is not None) + (duration == _shifted(entry.end, -entry.start))
    return count


def _with_predecessors(entries: list[ScheduledOperation], now: float) -> list[ScheduledOperation]:
    """A setup can begin before its job's earlier operations do. Those, and all before them, stay too."""
    needed: set[Key] = set()
    busy: set[str] = set()
    begun = []
    for entry in reversed(entries):
        if entry.setup_start < now or (entry.job, entry.operation) in needed or entry.machine in busy:
            needed.add((entry.job, entry.operation - 1))
            busy.add(entry.machine)
            begun.append(entry)
    return begun[::-1]


def _still_possible(shop: Shop, begun: list[ScheduledOperation]) -> Iterator[ScheduledOperation]:
    jobs = {job.name: job for job in shop.jobs}
    machines = {machine.name: machine for machine in shop.machines}
    kept: set[Key] = set()
    last_family: dict[str, str] = {}
    blocked: set[str] = set()
    for entry in begun:
        job, machine = jobs[entry.job], machines.get(entry.machine)
        duration = job.operations[entry.operation].durations.get(entry.machine)
        follows_on = entry.operation == 0 or (entry.job, entry.operation - 1) in kept
        if machine and duration is not None and follows_on and entry.machine not in blocked:
            family = job.family_of(entry.operation)
            setup = machine.setups.time(last_family.get(machine.name), family) if machine.setups else 0
            begin, end = _shifted(entry.start, -setup), _shifted(entry.start, duration)
            if not any(stop.start < end and begin < stop.end for stop in machine.downtime):
                kept.add((entry.job, entry.operation))
                last_family[machine.name] = family
                yield entry.model_copy(update={"setup_start": begin, "end": end})
                continue
        if shop.permutation:
            # Later jobs may not overtake this one.
            blocked.add(entry.machine)


def _shifted(time: float, by: float) -> float:
    return unscaled(thousandths(time) + thousandths(by), 1000)
