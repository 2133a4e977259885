"""Which operation of the shop each row of an old schedule stands for."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from cpmodels.base.fields import thousandths
from cpmodels.shop.data import Job, Operation, Shop
from cpmodels.shop.modes import mode_index
from cpmodels.shop.schedule import Schedule, ScheduledOperation

Row = ScheduledOperation


def matches(shop: Shop, old: Schedule) -> dict[Row, Row]:
    """For each row whose operation the shop still has, the row with that one's present index and mode."""
    found: dict[Row, Row] = {}
    for job, rows in _rows_by_job(shop, old):
        by_name, others, places = _split(job, rows)
        by_position = {row: places[at] for at, row in others.items() if 0 <= at < len(places)}
        found |= {row: _renumbered(job, row, index) for row, index in (by_name | by_position).items()}
    return {row: found[row] for row in old.operations if row in found}


def matched(shop: Shop, old: Schedule) -> Schedule:
    """The old schedule in the shop's present terms. The rows of jobs that are gone stay as they are."""
    now_is, jobs = matches(shop, old), {job.name for job in shop.jobs}
    rows = (now_is.get(row, row) for row in old.operations if row in now_is or row.job not in jobs)
    return old.model_copy(update={"operations": tuple(rows)})


def unclear_pasts(shop: Shop, old: Schedule, now: float) -> Iterator[str]:
    """Unnamed rows are matched by position, so a job under way may only gain or lose some at its end."""
    for job, rows in _rows_by_job(shop, old):
        _, others, places = _split(job, rows)
        if all(row.setup_start >= now for row in others.values()) or max(others) + 1 == len(places):
            continue
        operations, gained = [job.operations[index] for index in places], len(places) - max(others) - 1
        as_listed, from_the_end = (_likeness(operations, others, shift) for shift in (0, gained))
        if as_listed < from_the_end or (gained < 0 and as_listed == from_the_end):
            count = max(row.operation for row in rows) + 1
            yield (
                f"{job.name} has begun, and has {len(job.operations)} operations where the old plan has "
                f"{count}, so it is unclear which are done; keep all its operations in the problem, the "
                "finished ones too, or give them names in both, or change its rows in the old plan to match"
            )


def _rows_by_job(shop: Shop, old: Schedule) -> Iterator[tuple[Job, list[Row]]]:
    rows: dict[str, list[Row]] = defaultdict(list)
    for row in old.operations:
        rows[row.job].append(row)
    return ((job, rows[job.name]) for job in shop.jobs if job.name in rows)


def _split(job: Job, rows: Sequence[Row]) -> tuple[dict[Row, int], dict[int, Row], Sequence[int]]:
    """The rows that a name matches, the unnamed rows by their position, and the operations left for those."""
    index = {operation.name: o for o, operation in enumerate(job.operations) if operation.name is not None}
    named = [row for row in rows if row.name is not None] if index else []
    if not named:
        return {}, {row.operation: row for row in rows}, range(len(job.operations))
    by_name = {row: index[row.name] for row in named if row.name in index}
    others = {
        row.operation - sum(each.operation < row.operation for each in named): row
        for row in rows
        if row.name is None
    }
    places = sorted(set(range(len(job.operations))).difference(by_name.values()))
    if len(places) != len(others):
        places = [o for o in places if job.operations[o].name is None]
    return by_name, others, places


def _renumbered(job: Job, row: Row, index: int) -> Row:
    """Modes may have come and gone, so a row's `mode` only counts if that is still on its machine."""
    operation, mode = job.operations[index], row.mode
    if mode is None or not 0 <= mode < len(operation.modes) or operation.modes[mode].machine != row.machine:
        mode = mode_index(operation, row.model_copy(update={"mode": None})) if operation.modes else None
    if (index, operation.name, mode) == (row.operation, row.name, row.mode):
        return row
    return row.model_copy(update={"operation": index, "name": operation.name, "mode": mode})


def _likeness(operations: Sequence[Operation], rows: dict[int, Row], shift: int) -> int:
    """How many rows have a machine of the operation `shift` places on, and how many its duration too."""
    count = 0
    for at, row in rows.items():
        if 0 <= at + shift < len(operations):
            ways = (way for way in operations[at + shift].ways if way.machine == row.machine)
            durations = {thousandths(way.duration) for way in ways}
            count += bool(durations) + (thousandths(row.end) - thousandths(row.start) in durations)
    return count
