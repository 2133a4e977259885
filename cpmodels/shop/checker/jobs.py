"""The rules that concern a job."""

from collections.abc import Iterator
from itertools import groupby

from cpmodels.base.fields import thousandths
from cpmodels.base.verdict import Violation
from cpmodels.shop.checker.layout import Layout, shown
from cpmodels.shop.data import Job


def durations_match(layout: Layout) -> Iterator[Violation]:
    """An operation runs on one of its machines, for its duration there."""
    for block in layout.blocks():
        durations = block.job.operations[block.index].durations
        duration = durations.get(block.machine.name)
        if duration is None:
            yield Violation(rule="machine", message=f"{block} can only run on {', '.join(durations)}")
        elif block.end - block.start != thousandths(duration):
            message = f"{block} lasts {shown(block.end - block.start)}, but takes {duration}"
            yield Violation(rule="duration", message=message)


def operations_wait_for_their_job(layout: Layout) -> Iterator[Violation]:
    """A job's first operation waits for its arrival, and each other for the one before."""
    for block in layout.blocks():
        taken, previous = layout.taken_at(block), layout.of_job[block.job.name].get(block.index - 1)
        ready = previous.end if previous else _arrival(block.job)
        if taken < ready and (previous or block.index == 0):
            rule, event = ("precedence", f"{previous} ends") if previous else ("arrival", "the job arrives")
            message = f"{block} begins at {layout.when(taken)}, before {event} at {layout.when(ready)}"
            yield Violation(rule=rule, message=message)


def deadlines_hold(layout: Layout) -> Iterator[Violation]:
    """A job completes by its deadline."""
    for job in layout.shop.jobs:
        last = layout.of_job[job.name].get(len(job.operations) - 1)
        if last and job.deadline is not None:
            completion = last.end + thousandths(job.delivery_time)
            if completion > thousandths(job.deadline):
                done, deadline = layout.when(completion), layout.when(thousandths(job.deadline))
                message = f"{job.name} completes at {done}, after its deadline of {deadline}"
                yield Violation(rule="deadline", message=message)


def feed_buffer_holds(layout: Layout) -> Iterator[Violation]:
    """Jobs that have arrived and are not yet taken fit in the feed buffer."""
    capacity = layout.shop.feed_buffer
    if capacity is None:
        return
    changes = []
    for job in layout.shop.jobs:
        first = layout.of_job[job.name].get(0)
        if first and job.volume and layout.taken_at(first) > _arrival(job):
            volume = thousandths(job.volume)
            changes += [(_arrival(job), volume, job.name), (layout.taken_at(first), -volume, job.name)]
    waiting: dict[str, None] = {}
    load = 0
    for moment, at_once in groupby(sorted(changes), key=lambda change: change[0]):
        before = load
        for _, volume, name in at_once:
            load += volume
            if volume > 0:
                waiting[name] = None
            else:
                del waiting[name]
        if load > max(before, thousandths(capacity)):
            message = (
                f"at {layout.when(moment)} the feed buffer holds {shown(load)} ({', '.join(waiting)}), "
                f"above its capacity of {capacity}"
            )
            yield Violation(rule="feed_buffer", message=message)


def _arrival(job: Job) -> int:
    return thousandths(job.release) + thousandths(job.supply_time)
