"""Tables of setups and washes, to and from their rows."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from itertools import product

from cpmodels.base.fields import checked_number
from cpmodels.base.limits import MAX_CELLS
from cpmodels.formats.documents import Document
from cpmodels.formats.faults import Location
from cpmodels.formats.sheets.book import REPORTED, Book, Row
from cpmodels.formats.sheets.columns import Layout
from cpmodels.formats.sheets.grid import Table
from cpmodels.formats.sheets.parts import Named, enter, folded

# The family before, which is None for the first changeover, and the family after.
Pair = tuple[str | None, str]

_ANY = frozenset({"*", "any", "(any)", "all", "(all)", "alle", "todos", "todas", "tous", "toutes"})
_FIRST = frozenset({"-", "none", "(none)", "start", "initial", "first", "idle"})


def read_changeovers(
    owners: Named, field: str, rows: Sequence[Row], families: Mapping[str, Collection[str]]
) -> None:
    """`families` are those that each owner may meet. A row for one owner beats a row for all."""
    if not rows:
        return
    book, everyones = owners.book, []
    own: dict[int, list[Row]] = {}
    for row in rows:
        name = row.values.get(owners.column)
        if owners.column not in row.positions or (name not in owners.index and str(name).casefold() in _ANY):
            everyones.append(row)
        elif name is None:
            book.fault(row.place(owners.column), f"is empty; write * for every {owners.column}")
        elif (index := owners.find(row)) is not None:
            own.setdefault(index, []).append(row)
    reader = TableReader(book, set[str]().union(*families.values()))
    _respell_families(book, rows, reader.families)
    if all("from" in row.positions and "from" not in row.values for row in rows) and "to" in rows[0].values:
        book.notice(f"{rows[0].place('from')}: an empty cell is the first changeover only; write * for any")
    # The tables of all owners are one, unless they depend on what each owner meets.
    shared = None
    for index, record in enumerate(owners.records):
        location, met = (owners.field, index, field), families.get(record["name"], ())
        if everyones:
            if shared is None or reader.has_patterns:
                shared = reader.table(everyones, location, met)
            record[field] = shared
        if index in own:
            record[field] = _overlaid(record.get(field, {}), reader.table(own[index], location, met))


def _respell_families(book: Book, rows: Sequence[Row], families: Collection[str]) -> None:
    """A table's `WHITE` is the jobs' `white`, unless the jobs spell it in several ways."""
    spellings: dict[object, list[str]] = {}
    for family in families:
        spellings.setdefault(folded(family), []).append(family)
    for row, column in product(rows, ("from", "to")):
        name = row.values.get(column)
        if name and name not in families and len(meant := spellings.get(folded(name), [])) == 1:
            row.values[column] = meant[0]
            book.tell_once(
                f"the family {name}", f"{row.place(column)}: {name!r:.40} was read as {meant[0]!r:.40}"
            )


class TableReader:
    """A row may stand for many pairs, by a `*`, a list or a missing column. The most exact row counts."""

    def __init__(self, book: Book, families: Collection[str]) -> None:
        self.book, self.families = book, families
        self.has_patterns = False
        self._pairs = 0

    def table(self, rows: Sequence[Row], location: Location, met: Collection[str]) -> Document:
        table: Document = {}
        general = []
        for row in rows:
            self.book.origins.setdefault(location, (row, None))
            if "duration" in row.values and (self._is_pattern(row, "from") or self._is_pattern(row, "to")):
                general.append(row)
            else:
                self._add_exact(table, location, row)
        self.has_patterns |= bool(general)
        for (before, after), row in self._most_exact(general, table, met).items():
            _times_after(table, before)[after] = row.values["duration"]
        return table

    def _add_exact(self, table: Document, location: Location, row: Row) -> None:
        before = self._before(row)
        path = ("initial",) if before is None else ("between", before)
        for length in range(1, len(path) + 1):
            self.book.origins.setdefault((*location, *path[:length]), (row, None))
        times = _times_after(table, before)
        if "to" in row.values and "duration" in row.values:
            enter(self.book, times, (*location, *path, row.values["to"]), row, "duration")
        elif "to" in row.values or "duration" in row.values:
            self.book.fault(row.place("duration" if "to" in row.values else "to"), "is empty")

    def _before(self, row: Row) -> str | None:
        name: str | None = row.values.get("from")
        return None if name not in self.families and str(name).casefold() in _FIRST else name

    def _most_exact(self, rows: Sequence[Row], table: Document, met: Collection[str]) -> dict[Pair, Row]:
        """The row that counts for each pair that is not in the table yet."""
        chosen: dict[Pair, Row] = {}
        for row in sorted(filter(self._is_sound, rows), key=self._vagueness):
            for before, after in self._pairs_of(row, met):
                stated = table.get("initial") if before is None else table.get("between", {}).get(before)
                if stated and after in stated:
                    continue
                rival = chosen.setdefault((before, after), row)
                differs = rival.values["duration"] != row.values["duration"]
                if differs and self._vagueness(rival) == self._vagueness(row):
                    self.book.fault(
                        row.place("duration"),
                        f"differs from row {rival.number}, and both hold from {before or 'the start'!r:.40} "
                        f"to {after!r:.40}; give that pair a row of its own",
                    )
                    break
        return chosen

    def _is_sound(self, row: Row) -> bool:
        """A faulty time is one fault, however many pairs it stands for."""
        if row.values["duration"] is REPORTED:
            return False
        try:
            checked_number(row.values["duration"])
        except ValueError as error:
            self.book.fault(row.place("duration"), str(error))
            return False
        if "to" in row.positions and "to" not in row.values:
            self.book.fault(row.place("to"), "is empty")
            return False
        return True

    def _pairs_of(self, row: Row, met: Collection[str]) -> Iterable[Pair]:
        befores: list[str | None] = [self._before(row)]
        if self._is_pattern(row, "from"):
            befores = [None] if self._is_any(row, "from") else []
            befores += self._matches(row, "from", met)
        afters = self._matches(row, "to", met) if self._is_pattern(row, "to") else [row.values["to"]]
        self._pairs += len(befores) * len(afters)
        if self._pairs > MAX_CELLS:
            self.book.fault(
                row.place(), f"stands for more than {MAX_CELLS:,} changeovers; use fewer families"
            )
            self.book.stop_at_faults()
        if self._vagueness(row):
            self.book.tell_once(
                "a changeover from any family",
                f"{row.place()}: a changeover from any family holds for the first one too, and none is "
                "made within a family, unless a row says so",
            )
            return ((before, after) for before, after in product(befores, afters) if before != after)
        return product(befores, afters)

    def _vagueness(self, row: Row) -> int:
        return self._is_any(row, "from") + self._is_any(row, "to")

    def _is_any(self, row: Row, column: str) -> bool:
        name = row.values.get(column, "")
        return column not in row.positions or (name.casefold() in _ANY and name not in self.families)

    def _is_pattern(self, row: Row, column: str) -> bool:
        name = row.values.get(column, "")
        if name in self.families:
            return False
        listed = _listed(name)
        is_list = len(listed) > 1 and any(part in self.families for part in listed)
        return is_list or "*" in name or self._is_any(row, column)

    def _matches(self, row: Row, column: str, met: Collection[str]) -> list[str]:
        patterns = ["*"] if self._is_any(row, column) else _listed(row.values[column])
        return [name for name in met if any(name == part or fnmatchcase(name, part) for part in patterns)]


def _listed(cell: str) -> list[str]:
    return [part.strip() for part in re.split(r"[,;|\n]", cell)]


def _times_after(table: Document, before: str | None) -> Document:
    owner, key = (table, "initial") if before is None else (table.setdefault("between", {}), before)
    times: Document = owner.setdefault(key, {})
    return times


def _overlaid(general: Document, own: Document) -> Document:
    if not general:
        return own
    table: Document = {}
    for before, after, time in (*_entries(general), *_entries(own)):
        if after is not None:
            _times_after(table, before)[after] = time
    return table


def changeover_table(layout: Layout, owners: Iterable[Document], field: str) -> Table:
    rows = [[owner["name"], *entry] for owner in owners if field in owner for entry in _entries(owner[field])]
    return Table(layout.name, layout.header, rows)


def _entries(table: Document) -> Iterator[tuple[str | None, str | None, float | None]]:
    yield from ((None, after, time) for after, time in table.get("initial", {}).items())
    for before, row in table.get("between", {}).items():
        yield from [(before, after, time) for after, time in row.items()] or [(before, None, None)]
    if not table:
        yield None, None, None
