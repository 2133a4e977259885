"""A shop to and from its sheets."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from cpmodels.formats.documents import Document
from cpmodels.formats.faults import Location
from cpmodels.formats.sheets import layouts
from cpmodels.formats.sheets.book import REPORTED, Book, Row
from cpmodels.formats.sheets.changeovers import changeover_table, read_changeovers
from cpmodels.formats.sheets.grid import Table
from cpmodels.formats.sheets.machine_cells import machines_in_cells
from cpmodels.formats.sheets.parts import Named, enter, table_of, value_in
from cpmodels.formats.sheets.quantities import multiply_by_quantities
from cpmodels.formats.sheets.steps import steps_of
from cpmodels.shop.data import WEEKDAYS

_NUMBERED = re.compile(r"(\D*)(\d{1,18}(?:\.\d+)?)")


def read_shop(book: Book, rows: Mapping[str, Sequence[Row]], document: Document) -> Document:
    jobs = Named(book, layouts.JOBS, rows["jobs"])
    machines = Named(book, layouts.MACHINES, rows["machines"], any_spelling=True)
    _read_routes(jobs, rows["jobs"], rows["operations"], _introduce_machines(machines, rows["operations"]))
    read_changeovers(machines, "setups", rows["setups"], _families_by_machine(jobs.records))
    for row in rows["stops"]:
        _read_stop(machines, row)
    for row in rows["shifts"]:
        machines.append_to("shifts", row, layouts.SHIFT)
    _read_carried_settings(book, rows["operations"], document)
    _read_weights(book, rows["objective"], document)
    return document | {"machines": machines.records, "jobs": jobs.records}


def _introduce_machines(machines: Named, rows: Sequence[Row]) -> dict[str, list[str]]:
    """The machines, by their proper names, that each text in the machine column stands for."""
    spelt = machines_in_cells(machines, rows)
    first_rows: dict[str, Row] = {}
    for row in rows:
        for name in spelt[row.values["machine"]]:
            first_rows.setdefault(name, row)
    indices = {name: machines.introduce(first_rows[name], name) for name in _in_natural_order(first_rows)}
    return {
        cell: list(dict.fromkeys(machines.records[indices[name]]["name"] for name in names))
        for cell, names in spelt.items()
    }


def _in_natural_order(names: Collection[str]) -> Collection[str]:
    """M1, M2 and M10 go by their numbers; other names as they first appear."""
    numbered = {name: match for name in names if (match := _NUMBERED.fullmatch(name))}
    if len(numbered) < len(names) or len({match[1] for match in numbered.values()}) > 1:
        return names
    return sorted(names, key=lambda name: float(numbered[name][2]))


def _read_routes(
    jobs: Named, job_rows: Sequence[Row], rows: Sequence[Row], choices: Mapping[str, Sequence[str]]
) -> None:
    book, listed = jobs.book, {row.values["job"]: row for row in job_rows}
    rows_of: dict[int, list[Row]] = {}
    for row in rows:
        index = jobs.introduce(row, row.values["job"])
        rows_of.setdefault(index, []).append(row)
        for column in layouts.CARRIED_BY_JOB:
            if column.name in row.values:
                enter(book, jobs.records[index], ("jobs", index, *column.path), row, column.name)
    for index, job in enumerate(jobs.records):
        own_rows = rows_of.get(index, [])
        multiply_by_quantities(book, listed.get(job["name"]), own_rows)
        job["operations"] = [
            _operation(book, ("jobs", index, "operations", number), step, choices)
            for number, step in enumerate(steps_of(book, own_rows))
        ]


def _operation(
    book: Book, location: Location, rows: Sequence[Row], choices: Mapping[str, Sequence[str]]
) -> Document:
    book.origins[location] = rows[0], "machine"
    operation: Document = {"durations": {}}
    for row in rows:
        for machine in choices[row.values["machine"]]:
            if machine in operation["durations"]:
                first = book.origins[*location, "durations", machine][0].number
                cause = f"repeats row {first}: the same job, operation and machine"
                book.fault(row.place("machine"), f"{cause}; if it is a further step, give it its own number")
            else:
                enter(book, operation["durations"], (*location, "durations", machine), row, "duration")
        enter(book, operation, (*location, "family"), row, "family")
    return operation


def _families_by_machine(jobs: Sequence[Document]) -> dict[str, dict[str, None]]:
    """The families that each machine may meet, in the order of the jobs."""
    families: dict[str, dict[str, None]] = {}
    for job in jobs:
        for operation in job["operations"]:
            for machine in operation["durations"]:
                family = operation.get("family") or job.get("family") or job["name"]
                families.setdefault(machine, {})[family] = None
    return families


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
