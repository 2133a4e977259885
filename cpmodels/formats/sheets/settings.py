"""The settings sheet: a row for each setting, whose name says how its value is read."""

from collections.abc import Sequence
from datetime import datetime

from cpmodels.dates import SECONDS_IN, Calendar
from cpmodels.formats.documents import Document
from cpmodels.formats.faults import suggestion
from cpmodels.formats.files import silent
from cpmodels.formats.sheets.book import REPORTED, Book, Row, put
from cpmodels.formats.sheets.cells import Habits, decimal_mark_of
from cpmodels.formats.sheets.columns import Column, Layout, heading, spellings
from cpmodels.formats.sheets.grid import Sheet
from cpmodels.formats.sheets.layouts import CARRIED_SETTINGS


def read_settings(book: Book, rows: Sequence[Row], settings: Sequence[Column]) -> Document:
    """They are read in the order of `settings`, so that the first can say how to read the others."""
    given = _by_name(book, rows, settings)
    document: Document = {}
    for setting in settings:
        row = given.get(setting.name)
        if row is None:
            continue
        book.origins[setting.path] = row, "value"
        if row.values.get("value", REPORTED) is REPORTED:
            continue
        habits = Habits(book.calendar, decimal_mark_of(row.header.sheet.delimiter, ()), book.date_order)
        value = book.read_cell(setting, row.values["value"], habits, row, "value")
        if setting.name != "date_order":
            put(document, setting.path, value)
            _adopt_calendar(book, document)
        elif value in ("dmy", "mdy"):
            book.date_order = value
        else:
            book.fault(row.place("value"), "date_order must be dmy (day first) or mdy (month first)")
    return document


def adopt_carried_calendar(book: Book, operations: Sheet) -> None:
    """A start and a unit in the operations' own columns say how to read the other columns."""
    columns = tuple(column for column in CARRIED_SETTINGS if column.path[0] in Calendar._fields)
    # Faults in these cells come up again when the whole sheet is read.
    rehearsal = Book([], silent)
    rehearsal.date_order = book.date_order
    known = {field: value for field, value in book.calendar._asdict().items() if value}
    for row in rehearsal.rows(operations, Layout("", columns)):
        known = row.record(columns) | known
    _adopt_calendar(book, known)


def _adopt_calendar(book: Book, document: Document) -> None:
    start, unit = document.get("start"), document.get("time_unit")
    book.calendar = Calendar(
        start if isinstance(start, datetime) else None, unit if unit in SECONDS_IN else None
    )


def _by_name(book: Book, rows: Sequence[Row], settings: Sequence[Column]) -> dict[str, Row]:
    known = spellings(settings)
    given: dict[str, Row] = {}
    for row in rows:
        word = heading(row.values["setting"])
        if word and word not in known:
            book.fault(row.place("setting"), f"there is no setting {word!r}{suggestion(word, known)}")
        elif word and given.setdefault(known[word], row) is not row:
            book.fault(row.place("setting"), f"{word} is already set in row {given[known[word]].number}")
    return given
