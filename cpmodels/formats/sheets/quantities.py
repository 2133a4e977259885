"""Times a piece, multiplied by their quantities."""

from collections.abc import Sequence

from cpmodels.formats.sheets.book import REPORTED, Book, Row
from cpmodels.formats.sheets.units import basis_in


def multiply_by_quantities(book: Book, job: Row | None, rows: Sequence[Row]) -> None:
    """Make each duration of a job that of the whole lot. A row without a quantity takes the job's."""
    given = [row for row in (job, *rows) if row and "quantity" in row.values]
    agreed = given[0] if len({row.values["quantity"] for row in given}) == 1 else None
    for row in (row for row in rows if row.values["duration"] is not REPORTED):
        source = row if "quantity" in row.values else agreed
        basis = basis_in(row.label("duration"))
        if basis == "piece":
            row.values["duration"] = _time_of_lot(book, row, source)
        elif basis is None and source and source.values["quantity"] != 1:
            book.fault(
                source.header.place(source.header.number, "quantity"),
                "the durations may be for one piece or for the whole quantity; head them "
                "'duration (per piece)' or 'duration (total)'",
            )


def _time_of_lot(book: Book, row: Row, source: Row | None) -> object:
    if source is None:
        cause = "is the time of one piece; give the row or its job a quantity, in a column of that name"
        book.fault(row.place("duration"), cause)
        return REPORTED
    time, quantity = row.values["duration"], source.values["quantity"]
    if quantity is REPORTED:
        return REPORTED
    if quantity < 0:
        book.fault(source.place("quantity"), "must not be negative")
        return REPORTED
    return time * quantity
