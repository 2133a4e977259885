"""What moved between two schedules, in words."""

from collections.abc import Iterator

from cpmodels.base.dates import date_of
from cpmodels.shop.data import Shop
from cpmodels.shop.schedule import Schedule, ScheduledOperation


def changes(shop: Shop, old: Schedule, new: Schedule, now: float | None) -> Iterator[str]:
    """A line for each job that was removed or added, and for each operation that moved."""
    before = {(entry.job, entry.operation): entry for entry in old.operations}
    old_jobs, new_jobs = (dict.fromkeys(entry.job for entry in plan.operations) for plan in (old, new))
    yield from (f"{job} was removed" for job in old_jobs if job not in new_jobs)
    for entry in new.operations:
        was, what = before.get((entry.job, entry.operation)), f"operation {entry.operation} of {entry.job}"
        place = _place(shop, entry)
        if was is None:
            if entry.job in old_jobs or entry.operation == 0:
                yield f"{what if entry.job in old_jobs else entry.job} is new: it starts {place}"
        elif (was.machine, was.start) != (entry.machine, entry.start):
            verb = (
                "was cut short, and starts again"
                if now is not None and was.setup_start < now
                else "now starts"
            )
            yield f"{what} {verb} {place}, not {_place(shop, was)}"


def _place(shop: Shop, entry: ScheduledOperation) -> str:
    date = date_of(shop, entry.start)
    return f"on {entry.machine} at {f'{date:%Y-%m-%d %H:%M}' if date else entry.start}"
