"""A shop's chart: a row for each machine, and a colour for each job."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from cpmodels.base.fields import thousandths, unscaled
from cpmodels.base.shifts import off_shift, week_length
from cpmodels.report.chart import PALETTE, Bar, BufferLevel, Chart, Group, Row, colour_at, extent
from cpmodels.report.timeline import Timeline
from cpmodels.shop.data import Job, Shop
from cpmodels.shop.measures import completions
from cpmodels.shop.schedule import Schedule

# Over more weeks than this, the time between shifts is too fine to see.
MAX_SHIFT_WEEKS = 260


def shop_chart(shop: Shop, schedule: Schedule) -> Chart:
    timeline, done = Timeline.of(shop), completions(shop, schedule)
    groups = [_group(job, index, done.get(job.name), timeline) for index, job in enumerate(shop.jobs)]
    row_of = {machine.name: row for row, machine in enumerate(shop.machines)}
    bars = list(_operations(shop, schedule, row_of, groups))
    begin, end = extent(bars)
    bars += [Bar(row_of[stop.machine], stop.start, stop.end, "maintenance") for stop in schedule.maintenance]
    bars += _fixed_stops(shop, begin, end + (end - begin) / 4)
    rows = [Row(machine.name, "Machines") for machine in shop.machines]
    key = [(group.name, group.colour) for group in groups] if len(groups) <= len(PALETTE) else []
    return Chart(timeline, rows, groups, bars, begin, end, key, _buffer_level(shop, schedule))


def _group(job: Job, index: int, completion: float | None, timeline: Timeline) -> Group:
    lateness = 0 if job.due is None or completion is None else completion - job.due
    times = {
        "Released": job.release or None,
        "Completed": completion,
        "Due": job.due,
        "Deadline": job.deadline,
    }
    facts = [(name, timeline.moment(time)) for name, time in times.items() if time is not None]
    if lateness > 0:
        facts.append(("Late by", timeline.length(lateness)))
    due = job.deadline if job.due is None else job.due
    return Group(job.name, job.name, colour_at(index), facts, due, lateness > 0)


def _operations(shop: Shop, schedule: Schedule, row_of: dict[str, int], groups: list[Group]) -> Iterator[Bar]:
    index_of = {job.name: index for index, job in enumerate(shop.jobs)}
    for entry in sorted(schedule.operations, key=lambda entry: entry.operation):
        row, index = row_of[entry.machine], index_of[entry.job]
        job = shop.jobs[index]
        family, is_last = job.family_of(entry.operation), entry.operation == len(job.operations) - 1
        note = f"Operation {entry.operation}" + ("" if family == job.name else f" ({family})")
        # A job that only its delivery makes late is marked on its last operation.
        late = groups[index].late and (entry.end > (job.due or 0) or is_last)
        if entry.setup_start < entry.start:
            yield Bar(row, entry.setup_start, entry.start, "setup", index, f"Setup for {family}")
        yield Bar(row, entry.start, entry.end, "work", index, note, late)


def _fixed_stops(shop: Shop, begin: float, end: float) -> Iterator[Bar]:
    for row, machine in enumerate(shop.machines):
        if machine.available_from > begin:
            yield Bar(row, begin, machine.available_from, "closed", note="Not yet available")
        if machine.shifts and end - begin <= MAX_SHIFT_WEEKS * week_length(shop):
            for start, finish in off_shift(shop, machine.shifts, end, begin):
                yield Bar(row, start, finish, "closed", note="Between shifts")
        for stop in machine.downtime:
            if stop.end > begin and stop.start < end:
                yield Bar(row, stop.start, stop.end, "stop")


def _buffer_level(shop: Shop, schedule: Schedule) -> BufferLevel | None:
    if shop.feed_buffer is None:
        return None
    jobs = {job.name: job for job in shop.jobs}
    changes = Counter({0: 0})
    for entry in schedule.operations:
        if entry.operation == 0:
            job, taken = jobs[entry.job], entry.setup_start if shop.setup_mode == "attached" else entry.start
            changes[thousandths(job.release + job.supply_time)] += thousandths(job.volume)
            changes[thousandths(taken)] -= thousandths(job.volume)
    times = sorted(changes)
    levels = accumulate(changes[time] for time in times)
    steps = [(unscaled(time, 1000), unscaled(level, 1000)) for time, level in zip(times, levels, strict=True)]
    return BufferLevel(shop.feed_buffer, steps)
