"""Sheets read as rows of values. The book gathers every fault, and knows the cell behind each field."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from cpmodels.base.dates import Calendar
from cpmodels.base.errors import InputError
from cpmodels.base.fields import Unreadable
from cpmodels.base.limits import MAX_FAULTS
from cpmodels.formats.documents import Document
from cpmodels.formats.faults import Location, path_text
from cpmodels.formats.files import Notice
from cpmodels.formats.sheets import cells
from cpmodels.formats.sheets.columns import Column, Layout, heading, likely_meant, spellings, unit_in
from cpmodels.formats.sheets.date_text import DateOrder, order_shown_by, orders_that_begin_at
from cpmodels.formats.sheets.grid import Sheet, is_blank
from cpmodels.formats.sheets.headers import Header

# A value whose fault is on the list already.
REPORTED = Unreadable("")


@dataclass(slots=True)
class Row:
    """`values` has the cells that are not empty, by column name."""

    header: Header
    number: int
    values: dict[str, Any]

    def place(self, column: str | None = None) -> str:
        return self.header.place(self.number, column)

    def record(self, columns: Iterable[Column]) -> Document:
        record: Document = {}
        for column in columns:
            if column.name in self.values:
                put(record, column.path, self.values[column.name])
        return record


def put(record: Document, path: Sequence[str], value: object) -> None:
    for step in path[:-1]:
        record = record.setdefault(step, {})
    record[path[-1]] = value


def sheet_name(sheet: Sheet) -> str:
    return heading(sheet.name.rpartition(".")[0] if sheet.delimiter else sheet.name)


class Book:
    def __init__(self, sheets: Sequence[Sheet], notice: Notice, *, is_result: bool = False) -> None:
        self.unread = [sheet for sheet in sheets if sheet.rows]
        self.is_result = is_result
        # A lone CSV file is a sheet without a name.
        self.may_have_settings = not is_result and any(sheet.name for sheet in sheets)
        self.notice = notice
        self.faults: list[str] = []
        # False once a whole sheet is unusable: what refers to it would only give false faults.
        self.whole = True
        self.calendar = Calendar()
        self.date_order: DateOrder | None = None
        self.origins: dict[Location, tuple[Row, str | None]] = {}
        self._unit: tuple[str, str] | None = None

    def fault(self, place: str, cause: str) -> None:
        self.faults.append(f"{place}: {cause}" if place else cause)

    def stop_at_faults(self) -> None:
        if self.faults:
            raise InputError(*dict.fromkeys(self.faults))

    def take(self, layout: Layout) -> Sheet | None:
        """The sheet of this name, which then counts as read."""
        found = [sheet for sheet in self.unread if sheet_name(sheet) in spellings([layout])]
        found = [sheet for sheet in found if sheet_name(sheet) == layout.name] or found
        self.unread = [sheet for sheet in self.unread if all(sheet is not other for other in found)]
        for twin in found[1:]:
            self.fault(twin.place(), f"is a second {layout.name} sheet, beside {found[0].name}; keep one")
        return found[0] if found else None

    def take_by_header(self, layout: Layout) -> Sheet | None:
        """The only sheet left, or the only one that has the layout's columns, whatever its name."""
        fitting = [sheet for sheet in self.unread if Header(sheet, layout).is_complete]
        found = fitting or self.unread
        if len(found) != 1:
            return None
        self.unread = [sheet for sheet in self.unread if sheet is not found[0]]
        return found[0]

    def dismiss_the_rest(self, missing: Sequence[Layout]) -> None:
        for sheet in self.unread:
            if meant := likely_meant(sheet_name(sheet), spellings(missing), ()):
                self.whole = False
                self.fault(
                    sheet.place(), f"looks like {meant!r}; rename it, or begin its name with # to skip it"
                )
            elif sheet_name(sheet):
                self.notice(f"{sheet.place()} is not used")

    def rows(self, sheet: Sheet | None, layout: Layout) -> list[Row]:
        """The rows under the header, without those that lack a name they need."""
        if sheet is None:
            return []
        header = Header(sheet, layout)
        for place, cause in header.faults():
            self.fault(place, cause)
        if not header.is_complete:
            self.whole = False
            return []
        if unused := header.unused():
            self.notice(": ".join(filter(None, (sheet.place(), f"columns not used: {', '.join(unused)}"))))
        for column, position in header.found:
            self.compare_unit(column, header.cells[position], header.place(header.number, column.name))
        return list(self._read(header, self._habits_under(header)))

    def compare_unit(self, column: Column, label: str, place: str) -> None:
        """A unit in the label of a time must be the plan's or, without one, that of the first such label."""
        unit = unit_in(label)
        if unit is None or column.read not in (cells.duration, cells.instant):
            return
        self._unit = self._unit or (unit, place)
        expected, source = (self.calendar.time_unit, "the plan") if self.calendar.time_unit else self._unit
        if unit != expected:
            self.fault(place, f"is in {unit}s, but {source} is in {expected}s; use one unit throughout")

    def read_cell(self, column: Column, cell: Any, habits: cells.Habits, row: Row, at: str) -> Any:
        try:
            if isinstance(cell, Unreadable):
                raise ValueError(cell.cause)
            return column.read(cell, habits)
        except ValueError as error:
            self.fault(row.place(at), str(error))
            return REPORTED

    def place(self, location: Location) -> str:
        """The cell, or failing that the row, from which a field of the problem came."""
        for length in range(len(location), 0, -1):
            if location[:length] in self.origins:
                row, column = self.origins[location[:length]]
                return row.place(column or row.header.column_for(location[length:]))
        return path_text(location)

    def _read(self, header: Header, habits: cells.Habits) -> Iterator[Row]:
        for number, line in header.body():
            row = Row(header, number, {})
            if header.overflows(line):
                cause = "has more cells than the header; put a value that holds the delimiter in quotes"
                self.fault(row.place(), cause)
            for column, position in header.found:
                if position < len(line) and not is_blank(line[position]):
                    row.values[column.name] = self.read_cell(column, line[position], habits, row, column.name)
            if row.values and self._has_its_names(row):
                yield row
            if len(self.faults) > 50 * MAX_FAULTS:
                self.stop_at_faults()

    def _has_its_names(self, row: Row) -> bool:
        for column, _ in row.header.found:
            if column.required and column.name not in row.values:
                self.fault(row.place(column.name), "is empty")
                row.values[column.name] = REPORTED
        names = (column.name for column, _ in row.header.found if column.read is cells.text)
        return all(row.values.get(name) is not REPORTED for name in names)

    def habits(self, decimal_mark: str | None, date_order: DateOrder | None = None) -> cells.Habits:
        return cells.Habits(
            self.calendar, decimal_mark, self.date_order or date_order, self.may_have_settings
        )

    def _habits_under(self, header: Header) -> cells.Habits:
        """What one cell leaves open, the sheet's other cells may settle."""
        numbers = header.texts(cells.number, cells.duration, cells.instant)
        mark = cells.decimal_mark_of(header.sheet.delimiter, numbers)
        return self.habits(mark, None if self.date_order else self._date_order_under(header))

    def _date_order_under(self, header: Header) -> DateOrder | None:
        dates = sorted(header.texts(cells.instant, cells.day_and_time))
        evidence = {order: repr(text) for text in dates if (order := order_shown_by(text))}
        if not evidence and self.is_result and self.calendar.start:
            evidence = dict.fromkeys(orders_that_begin_at(self.calendar.start, dates), "the plan's start")
        if len(evidence) != 1:
            return None
        order, witness = evidence.popitem()
        first = "day" if order == "dmy" else "month"
        self.notice(f"{header.place(header.number)}: dates have the {first} first, as {witness} shows")
        return order
