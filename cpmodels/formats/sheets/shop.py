"""A shop to and from its sheets."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cpmodels.formats.documents import Document
from cpmodels.formats.sheets import layouts
from cpmodels.formats.sheets.book import REPORTED, Book, Row
from cpmodels.formats.sheets.grid import Table
from cpmodels.formats.sheets.parts import Named, changeover_table, enter, read_changeovers, table_of, value_in
from cpmodels.shop.data import WEEKDAYS

_NUMBERED = re.compile(r"(\D*)(\d{1,18}(?:\.\d+)?)")


def read_shop(book: Book, rows: Mapping[str, Sequence[Row]], document: Document) -> Document:
    jobs = Named(book, layouts.JOBS, rows["jobs"])
    machines = Named(book, layouts.MACHINES, rows["machines"])
    for row in _in_order_of_machines(rows["operations"]):
        machines.introduce(row)
    _read_routes(jobs, rows["operations"])
    read_changeovers(machines, "setups", rows["setups"])
    for row in rows["stops"]:
        _read_stop(machines, row)
    for row in rows["shifts"]:
        machines.append_to("shifts", row, layouts.SHIFT)
    _read_carried_settings(book, rows["operations"], document)
    _read_weights(book, rows["objective"], document)
    if "weights" not in document.get("objective", {}) and any("due" in job for job in jobs.records):
        book.notice("the objective is the makespan; for due dates to count, set `objective` to tardiness")
    return document | {"machines": machines.records, "jobs": jobs.records}


def _in_order_of_machines(rows: Sequence[Row]) -> Sequence[Row]:
    """M1, M2 and M10 go by their numbers; other names as they first appear."""
    numbered = {name: _NUMBERED.fullmatch(name) for name in {row.values["machine"] for row in rows}}
    numbers = {name: float(match[2]) for name, match in numbered.items() if match}
    if len(numbers) < len(numbered) or len({match[1] for match in numbered.values() if match}) > 1:
        return rows
    return sorted(rows, key=lambda row: numbers[row.values["machine"]])


def _read_routes(jobs: Named, rows: Sequence[Row]) -> None:
    rows_of: dict[int, list[Row]] = {}
    for row in rows:
        index = jobs.introduce(row)
        rows_of.setdefault(index, []).append(row)
        for column in layouts.CARRIED_BY_JOB:
            if column.name in row.values:
                enter(jobs.book, jobs.records[index], ("jobs", index, *column.path), row, column.name)
    for index, job in enumerate(jobs.records):
        steps = _steps(jobs.book, rows_of.get(index, []))
        job["operations"] = [_operation(jobs.book, index, number, step) for number, step in enumerate(steps)]


def _steps(book: Book, rows: Sequence[Row]) -> list[list[Row]]:
    """Rows with the same `operation` are alternatives. Numbers give the order; other labels keep theirs."""
    labels = [row.values.get("operation") for row in rows]
    if not any(labels):
        return [[row] for row in rows]
    numbers = {label: _step_number(label) for label in labels if label}
    by_number = None not in numbers.values()
    has_tenths = by_number and any(re.search(r"[.,][1-9]$", label) for label in numbers)
    steps: dict[Any, list[Row]] = {}
    for row, label in zip(rows, labels, strict=True):
        if label is None:
            book.fault(row.place("operation"), "is empty, while the job's other rows have one")
        elif not by_number and numbers[label] is not None:
            book.fault(
                row.place("operation"), "is a number, while other rows of the job have words; use one kind"
            )
        elif has_tenths and re.search(r"[.,][1-9]0$", label):
            cause = f"{label!r} is ambiguous: as a number it is {label[:-1]}; use whole numbers"
            book.fault(row.place("operation"), cause)
        else:
            steps.setdefault(numbers[label] if by_number else label.casefold(), []).append(row)
    return [steps[key] for key in (sorted(steps) if by_number else steps)]


def _step_number(label: str) -> float | None:
    match = re.fullmatch(r"(?:op|operation|step)?[ .]?(-?\d{1,15}(?:[.,]\d+)?)", label, re.IGNORECASE)
    return float(match[1].replace(",", ".")) if match else None


def _operation(book: Book, job: int, number: int, rows: Sequence[Row]) -> Document:
    location = ("jobs", job, "operations", number)
    book.origins[location] = rows[0], "machine"
    operation: Document = {"durations": {}}
    for row in rows:
        machine = row.values["machine"]
        if machine in operation["durations"]:
            first = book.origins[*location, "durations", machine][0].number
            book.fault(row.place("machine"), f"repeats row {first}: the same job, operation and machine")
            continue
        enter(book, operation["durations"], (*location, "durations", machine), row, "duration")
        enter(book, operation, (*location, "family"), row, "family")
    return operation


def _read_stop(machines: Named, row: Row) -> None:
    fixed, placed = row.record(layouts.DOWNTIME), row.record(layouts.WINDOW)
    if bool(fixed) == bool(placed):
        cause = "give either start and end, or earliest_start, latest_start and duration"
        machines.book.fault(row.place(), cause)
    elif fixed:
        machines.append_to("downtime", row, layouts.DOWNTIME)
    else:
        machines.append_to("maintenance_windows", row, layouts.WINDOW)


def _read_carried_settings(book: Book, rows: Sequence[Row], document: Document) -> None:
    for column in layouts.CARRIED_SETTINGS:
        for row in (row for row in rows if column.name in row.values):
            owner = document.setdefault("objective", {}) if column.name == "objective" else document
            enter(book, owner, column.path, row, column.name)


def _read_weights(book: Book, rows: Sequence[Row], document: Document) -> None:
    if not rows:
        return
    objective = document.setdefault("objective", {})
    if "weights" in objective:
        book.fault(book.place(("objective", "weights")), "the objective sheet sets this too; keep one")
    objective["weights"] = {}
    book.origins["objective", "weights"] = rows[0], "weight"
    for row in rows:
        if row.values["measure"] is not REPORTED:
            enter(book, objective["weights"], ("objective", "weights", row.values["measure"]), row, "weight")


def shop_tables(shop: Document) -> list[Table]:
    machines = shop["machines"]
    weights = shop.get("objective", {}).get("weights", {"makespan": 1})
    shifts = [shift | _spelt_shift(shift) for shift in _owned(machines, "shifts")]
    return [
        table_of(layouts.JOBS, shop["jobs"]),
        Table("operations", layouts.OPERATIONS.header, [row for job in shop["jobs"] for row in _route(job)]),
        table_of(layouts.MACHINES, machines),
        changeover_table(layouts.SETUPS, machines, "setups"),
        table_of(layouts.STOPS, [*_owned(machines, "downtime"), *_owned(machines, "maintenance_windows")]),
        table_of(layouts.SHIFTS, shifts),
        Table("objective", layouts.OBJECTIVE.header, list(weights.items())),
    ]


def single_table(shop: Document) -> Table:
    """The operations, with as much of the rest as they can carry. Empty columns are left out."""
    settings = [value_in(shop, column) for column in layouts.CARRIED_SETTINGS]
    settings = [next(iter(value)) if isinstance(value, dict) else value for value in settings]
    rows = []
    for job in shop["jobs"]:
        details = [value_in(job, column) for column in layouts.CARRIED_BY_JOB]
        for row in _route(job):
            rows.append([*row, *details, *settings])
            settings = [None] * len(settings)
    columns = layouts.WIDE_OPERATIONS.columns
    kept = [at for at, c in enumerate(columns) if c.required or any(row[at] is not None for row in rows)]
    return Table("operations", [columns[at].name for at in kept], [[row[at] for at in kept] for row in rows])


def _route(job: Document) -> Iterator[list[Any]]:
    for number, operation in enumerate(job["operations"]):
        for machine, duration in operation["durations"].items():
            yield [job["name"], number, machine, duration, operation.get("family")]


def _owned(machines: Sequence[Document], field: str) -> list[Document]:
    return [{"name": machine["name"], **entry} for machine in machines for entry in machine.get(field, ())]


def _spelt_shift(shift: Document) -> Document:
    days = shift["days"]
    is_span = len(days) > 2 and ",".join(days) in ",".join(WEEKDAYS)
    clocks = {key: shift[key].removesuffix(":00") for key in ("start", "end")}
    return {"days": f"{days[0]}-{days[-1]}" if is_span else ", ".join(days), **clocks}
