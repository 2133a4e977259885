"""Changeovers laid out as a matrix, read as the rows of the usual list."""

from collections.abc import Collection, Iterator
from typing import Any

from cpmodels.formats.sheets import cells
from cpmodels.formats.sheets.book import Book, Row
from cpmodels.formats.sheets.columns import Layout, heading, spellings
from cpmodels.formats.sheets.grid import Sheet, is_blank, plain_words
from cpmodels.formats.sheets.headers import Header
from cpmodels.formats.sheets.parts import folded

_FROM = frozenset({"from", "before", "previous", "von", "de", "desde"})
_TO = frozenset({"to", "after", "next", "nach", "vers", "para", "hasta"})
_DIAGONAL = frozenset({"-", "--", "\u2013", "\u2014", "x", "X"})


def changeover_rows(book: Book, sheet: Sheet | None, layout: Layout, families: Collection[str]) -> list[Row]:
    """A sheet is a matrix if it has families where a list has its `duration` header."""
    if sheet is None or "duration" in Header(sheet, layout).positions:
        return book.rows(sheet, layout)
    known = set(map(folded, families))
    top = next((number for number, line in sheet.rows.items() if len(_filled(line)) > 1), None)
    if top is not None and any(folded(str(cell)) in known for cell in sheet.rows[top][1:]):
        return list(_unfolded(book, Header(sheet, layout, top)))
    if rows := book.rows(sheet, layout):
        header = rows[0].header
        cause = "the header has no column 'duration', nor the families that head a matrix"
        book.fault(header.place(header.number), cause)
    return []


def _filled(line: list[Any]) -> list[int]:
    return [at for at, cell in enumerate(line) if not is_blank(cell)]


def _unfolded(book: Book, header: Header) -> Iterator[Row]:
    owner, _, _, duration = header.layout.columns
    body = list(header.body())
    left = min((_filled(line)[0] for _, line in body), default=0)
    has_owners = left < len(header.cells) and heading(header.cells[left]) in spellings([owner])
    side = left + has_owners
    corner = "".join(str(cell or "") for cell in header.cells[side : side + 1])
    down, across = _directions(book, header, corner)
    book.tell_what_is_unseen(header, range(side, len(header.cells)))
    texts = (cell for _, line in body for cell in line[side + 1 :] if isinstance(cell, str))
    habits = book.habits(cells.decimal_mark_of(header.sheet.delimiter, texts))
    columns = {column.name: column for column in header.layout.columns}
    for number, line in body:
        for at in (at for at in _filled(line) if at > side and not _is_note(header, at)):
            row = Row(header, number, {}, positions={down: side, across: at, "duration": at})
            if at >= len(header.cells) or is_blank(header.cells[at]):
                book.fault(row.place("duration"), "has no family above it")
                continue
            names = {down: line[side], across: header.cells[at]}
            if has_owners:
                names[owner.name], row.positions[owner.name] = line[left], left
            for name, cell in names.items():
                if not is_blank(cell):
                    row.values[name] = book.read_cell(columns[name], cell, habits, row, name)
            if (
                folded(str(line[side])) == folded(str(header.cells[at]))
                and str(line[at]).strip() in _DIAGONAL
            ):
                continue
            row.values["duration"] = book.read_cell(duration, line[at], habits, row, "duration", corner)
            if all(isinstance(row.values.get(name, ""), str) for name in names):
                yield row


def _is_note(header: Header, at: int) -> bool:
    return at < len(header.cells) and str(header.cells[at]).startswith("# ")


def _directions(book: Book, header: Header, corner: str) -> tuple[str, str]:
    """What the rows and the columns stand for. The corner names the rows first, as in `from \\ to`."""
    said = [word for word in plain_words(corner) if word in _FROM | _TO]
    if said:
        return ("to", "from") if said[0] in _TO else ("from", "to")
    owner = header.layout.columns[0].name
    if corner.strip() and heading(corner) not in ("", "family", "wort", "product", "setup", "setups"):
        cause = f"the matrix has {corner!r:.40} in its corner; write 'from' there"
        book.fault(header.place(header.number), f"{cause}, and name any {owner} in a first column, {owner}")
    else:
        book.notice(f"{header.place(header.number)}: read as a matrix from each row to each column")
    return "from", "to"
