"""The stops and shifts of a shop's machines and resources."""

from collections.abc import Iterator, Sequence

from cpmodels.formats.sheets import layouts
from cpmodels.formats.sheets.book import REPORTED, Row
from cpmodels.formats.sheets.parts import Named


def read_stops(machines: Named, resources: Named, rows: Sequence[Row]) -> None:
    book = machines.book
    for row in rows:
        fixed, placed = row.record(layouts.DOWNTIME), row.record(layouts.WINDOW)
        if bool(fixed) == bool(placed):
            book.fault(row.place(), "give either start and end, or earliest_start, latest_start and duration")
            continue
        for owners, column in _owners(machines, resources, row, usual_capacity=0):
            if owners is resources and placed:
                book.fault(
                    row.place(column), "only a machine has stops that the solver places; give start and end"
                )
            elif owners is resources:
                resources.append_to("downtime", row, (*layouts.DOWNTIME, layouts.CAPACITY), column)
            elif fixed:
                machines.append_to("downtime", row, layouts.DOWNTIME, column)
            else:
                machines.append_to("maintenance_windows", row, layouts.WINDOW, column)


def read_shifts(machines: Named, resources: Named, rows: Sequence[Row]) -> None:
    for row in rows:
        for owners, column in _owners(machines, resources, row, usual_capacity=1):
            columns = (*layouts.SHIFT, layouts.CAPACITY) if owners is resources else layouts.SHIFT
            owners.append_to("shifts", row, columns, column)


def _owners(machines: Named, resources: Named, row: Row, usual_capacity: int) -> Iterator[tuple[Named, str]]:
    """Whose row it is, and the column that says so. One column may serve for machines and resources alike."""
    book, columns = machines.book, [column for column in ("machine", "resource") if column in row.values]
    if not columns:
        book.fault(row.place("machine" if "machine" in row.positions else "resource"), "is empty")
    if len(columns) == 2 and not resources.records:
        book.tell_once("no resources", f"{row.place('resource')}: not used, as the shop has no resources")
        columns.pop()
    for column in columns:
        name = row.values[column]
        usual, other = (machines, resources) if column == "machine" else (resources, machines)
        owners = other if name not in usual and (name in other or not usual.records) else usual
        is_odd = row.values.get("capacity", usual_capacity) not in (usual_capacity, REPORTED)
        if is_odd and owners is machines and name in machines and len(columns) == 1:
            book.fault(
                row.place("capacity"), "only a resource has a capacity; a machine does one job at a time"
            )
        yield owners, column
