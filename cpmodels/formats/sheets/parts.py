"""What shops and breweries share: lists of named things."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any

from cpmodels.base.limits import MAX_FAULTS
from cpmodels.formats.documents import Document
from cpmodels.formats.faults import Location
from cpmodels.formats.sheets.book import REPORTED, Book, Row
from cpmodels.formats.sheets.columns import Column, Layout
from cpmodels.formats.sheets.grid import Table, unaccented


def folded(name: str) -> tuple[str, ...]:
    """What is left of a name without its case, accents, spaces, hyphens and leading zeros."""
    parts = re.split(r"(\d+)", unaccented(name).casefold())
    return tuple(
        part.lstrip("0") or "0" if part.isdigit() else re.sub(r"[-\s_.#]", "", part) for part in parts
    )


class Named:
    """The records of a sheet such as `machines`. Without that sheet, they arise where they are named.

    With `any_spelling`, `Lathe 1` and `LATHE-1` are one thing, unless the sheet lists both.
    """

    def __init__(
        self, book: Book, layout: Layout, rows: Sequence[Row], *, any_spelling: bool = False
    ) -> None:
        self.book, self.field, self.column = book, layout.name, layout.columns[0].name
        self.is_listed, self.any_spelling = bool(rows), any_spelling
        self.records: list[Document] = []
        self.index: dict[str, int] = {}
        self._spellings: dict[object, list[str]] = {}
        for row in rows:
            if (name := row.values[self.column]) in self.index:
                first = book.origins[self.field, self.index[name]][0].number
                book.fault(row.place(self.column), f"{name!r:.60} is already the name in row {first}")
            else:
                self._add(row.record(layout.columns), row, None)

    def __contains__(self, name: object) -> bool:
        return name in self.index or (self.any_spelling and self._folded(str(name)) in self._spellings)

    def introduce(self, row: Row, name: str, column: str = "") -> int:
        """The index of the thing that `row` names in `column`, which may be new if there is no list."""
        column = column or self.column
        if (index := self._index_of(row, name, column)) is not None:
            return index
        if self.is_listed:
            self._refuse_unknown(row, name, column)
        elif twins := self._spellings.get(self._folded(name)):
            cause = f"{name!r} and {twins[0]!r} differ only in case or spaces; spell them alike"
            self.book.fault(row.place(column), f"{cause}, or list both in a {self.field} sheet")
        self._add({"name": name}, row, column)
        return self.index[name]

    def find(self, row: Row, column: str = "") -> int | None:
        column = column or self.column
        name = row.values[column]
        if (index := self._index_of(row, name, column)) is None:
            self._refuse_unknown(row, name, column)
        return index

    def _index_of(self, row: Row, name: str, column: str) -> int | None:
        if name in self.index or not self.any_spelling:
            return self.index.get(name)
        twins = self._spellings.get(self._folded(name), [])
        if len(twins) != 1:
            return None
        message = (
            f"{name!r:.60} was read as {twins[0]!r:.60}; if they are two, list both in a {self.field} sheet"
        )
        self.book.tell_once(f"the spelling {name}", f"{row.place(column)}: {message}")
        return self.index[twins[0]]

    def _folded(self, name: str) -> object:
        return folded(name) if self.any_spelling else "".join(name.casefold().split())

    def _refuse_unknown(self, row: Row, name: str, column: str) -> None:
        searched = self.index if len(self.book.faults) < MAX_FAULTS / 10 else {}
        close = get_close_matches(name[:60], searched, n=1)
        hint = f"; did you mean {close[0]!r}?" if close else ""
        self.book.fault(row.place(column), f"there is no {self.column} named {name!r:.60}{hint}")

    def append_to(self, field: str, row: Row, columns: Iterable[Column], named_in: str = "") -> None:
        """Add the row's record to a list of the thing it names."""
        if (index := self.find(row, named_in)) is not None:
            entries = self.records[index].setdefault(field, [])
            self.book.origins[self.field, index, field, len(entries)] = row, None
            self.book.origins.setdefault((self.field, index, field), (row, None))
            entries.append(row.record(columns))

    def _add(self, record: Document, row: Row, column: str | None) -> None:
        self.index[record["name"]] = len(self.records)
        self._spellings.setdefault(self._folded(record["name"]), []).append(record["name"])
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


def table_of(layout: Layout, records: Iterable[Document]) -> Table:
    rows = [[value_in(record, column) for column in layout.columns] for record in records]
    return Table(layout.name, layout.header, rows)


def value_in(record: Document, column: Column) -> Any:
    value: Any = record
    for step in column.path:
        value = value.get(step) if value else None
    return value
