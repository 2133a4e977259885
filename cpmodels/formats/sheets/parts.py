"""What shops and breweries share: lists of named things, and changeover tables."""

from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from typing import Any

from cpmodels.base.limits import MAX_FAULTS
from cpmodels.formats.documents import Document
from cpmodels.formats.faults import Location
from cpmodels.formats.sheets.book import REPORTED, Book, Row
from cpmodels.formats.sheets.columns import Column, Layout
from cpmodels.formats.sheets.grid import Table


class Named:
    """The records of a sheet such as `machines`. Without that sheet, they arise where they are named."""

    def __init__(self, book: Book, layout: Layout, rows: Sequence[Row]) -> None:
        self.book, self.field, self.column = book, layout.name, layout.columns[0].name
        self.is_listed = bool(rows)
        self.records: list[Document] = []
        self.index: dict[str, int] = {}
        self._folded: dict[str, str] = {}
        for row in rows:
            if (name := row.values[self.column]) in self.index:
                first = book.origins[self.field, self.index[name]][0].number
                book.fault(row.place(self.column), f"{name!r:.60} is already the name in row {first}")
            else:
                self._add(row.record(layout.columns), row, None)

    def introduce(self, row: Row) -> int:
        """The index of the thing that `row` names, which may be new if there is no list."""
        name = row.values[self.column]
        if name not in self.index:
            twin = self._folded.setdefault("".join(name.casefold().split()), name)
            if self.is_listed:
                self.find(row)
            elif twin != name:
                cause = f"{name!r} and {twin!r} differ only in case or spaces; spell them alike"
                self.book.fault(row.place(self.column), f"{cause}, or list both in a {self.field} sheet")
            self._add({"name": name}, row, self.column)
        return self.index[name]

    def find(self, row: Row) -> int | None:
        name = row.values[self.column]
        if name not in self.index:
            searched = self.index if len(self.book.faults) < MAX_FAULTS / 10 else {}
            close = get_close_matches(name[:60], searched, n=1)
            hint = f"; did you mean {close[0]!r}?" if close else ""
            self.book.fault(row.place(self.column), f"there is no {self.column} named {name!r:.60}{hint}")
        return self.index.get(name)

    def append_to(self, field: str, row: Row, columns: Iterable[Column]) -> None:
        """Add the row's record to a list of the thing it names."""
        if (index := self.find(row)) is not None:
            entries = self.records[index].setdefault(field, [])
            self.book.origins[self.field, index, field, len(entries)] = row, None
            self.book.origins.setdefault((self.field, index, field), (row, None))
            entries.append(row.record(columns))

    def _add(self, record: Document, row: Row, column: str | None) -> None:
        self.index[record["name"]] = len(self.records)
        self.book.origins[self.field, len(self.records)] = row, column
        self.records.append(record)


def enter(book: Book, entries: Document, location: Location, row: Row, column: str) -> None:
    """Put the row's value under the last key of `location`, unless another row has a different one."""
    key, value = str(location[-1]), row.values.get(column)
    if value is None:
        return
    if key not in entries:
        entries[key] = value
        book.origins[location] = row, column
    elif entries[key] != value and REPORTED not in (value, entries[key]):
        book.fault(row.place(column), f"differs from the value in {book.place(location)}; keep one")


def read_changeovers(owners: Named, field: str, rows: Sequence[Row]) -> None:
    """An empty `from` is the first changeover. Without a column for the owner, the table is everyone's."""
    if rows and owners.records and owners.column not in rows[0].header.positions:
        shared: Document = {}
        for row in rows:
            _add_changeover(owners.book, shared, (owners.field, 0, field), row)
        for record in owners.records:
            record[field] = shared
        return
    for row in rows:
        if owners.column not in row.values:
            owners.book.fault(row.place(owners.column), "is empty")
        elif (index := owners.find(row)) is not None:
            table = owners.records[index].setdefault(field, {})
            _add_changeover(owners.book, table, (owners.field, index, field), row)


def _add_changeover(book: Book, table: Document, location: Location, row: Row) -> None:
    book.origins.setdefault(location, (row, None))
    path = ("between", row.values["from"]) if "from" in row.values else ("initial",)
    for length, step in enumerate(path, 1):
        table = table.setdefault(step, {})
        book.origins.setdefault((*location, *path[:length]), (row, None))
    if "to" in row.values and "duration" in row.values:
        enter(book, table, (*location, *path, row.values["to"]), row, "duration")
    elif "to" in row.values or "duration" in row.values:
        book.fault(row.place("duration" if "to" in row.values else "to"), "is empty")


def changeover_table(layout: Layout, owners: Iterable[Document], field: str) -> Table:
    rows = [[owner["name"], *entry] for owner in owners if field in owner for entry in _entries(owner[field])]
    return Table(layout.name, layout.header, rows)


def _entries(table: Document) -> Iterator[tuple[str | None, str | None, float | None]]:
    yield from ((None, after, time) for after, time in table.get("initial", {}).items())
    for before, row in table.get("between", {}).items():
        yield from [(before, after, time) for after, time in row.items()] or [(before, None, None)]
    if not table:
        yield None, None, None


def table_of(layout: Layout, records: Iterable[Document]) -> Table:
    rows = [[value_in(record, column) for column in layout.columns] for record in records]
    return Table(layout.name, layout.header, rows)


def value_in(record: Document, column: Column) -> Any:
    value: Any = record
    for step in column.path:
        value = value.get(step) if value else None
    return value
