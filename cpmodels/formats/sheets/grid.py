"""A sheet as bare cells, and how text is kept as text in one."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cpmodels.base.errors import InputError
from cpmodels.base.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS

# Workbooks spell a character that XML cannot hold as _xHHHH_. CSV files borrow that.
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-F]{4})")
_ESCAPED = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_")
_INVISIBLE = str.maketrans({"\xa0": " ", "\u200b": None, "\ufeff": None})
_FORMULA_SIGNS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Measured:
    """A number whose cell format shows a text beside it, such as `90 min`."""

    value: float
    unit: str

    def __str__(self) -> str:
        return str(self.value)


@dataclass
class Sheet:
    """The rows that are not empty, by their number. `delimiter` is None in a workbook.

    The other fields hold what a workbook shows otherwise than it is read.
    """

    name: str
    rows: dict[int, list[Any]]
    delimiter: str | None = None
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    merged_across: list[tuple[int, range]] = field(default_factory=list)
    may_be_stale: bool = False

    def place(self, row: int | None = None, column: int | None = None) -> str:
        sheet = f"sheet {self.name}" if self.name else ""
        parts = (sheet, row and f"row {row}", column is not None and f"column {_letters(column)}")
        return ", ".join(part for part in parts if isinstance(part, str) and part)


class Table(NamedTuple):
    """A sheet to write. With `grouped`, each value of the first column gets its own printed page."""

    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    grouped: bool = False


class CellCount:
    """Stops a file whose few bytes unfold into too many cells."""

    def __init__(self) -> None:
        self.cells = 0

    def add(self, cells: int) -> None:
        self.cells += cells
        if self.cells > MAX_CELLS:
            raise InputError(f"there are more cells than the limit of {MAX_CELLS:,}")

    def filled(self, rows: Iterable[list[Any]]) -> dict[int, list[Any]]:
        filled = {}
        for number, row in enumerate(rows, 1):
            refuse_rows(number)
            if len(row) > MAX_COLUMNS:
                raise InputError(f"row {number}: there are more columns than the limit of {MAX_COLUMNS:,}")
            self.add(len(row))
            if not all(map(is_blank, row)):
                filled[number] = row
        return filled


def refuse_rows(rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"a sheet has more rows than the limit of {MAX_ROWS:,}; JSON holds more")


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not tidied(cell))


def tidied(text: str) -> str:
    """Without stray or invisible spaces, and with each accent in one form."""
    return (text if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE))).strip()


def keyword(cell: object) -> str:
    """A header or a setting in the form in which it is looked up: ` Due Date` is `due_date`."""
    words = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})", " ", str(cell)[:200])
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", words).casefold()))


def unaccented(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))


def plain_words(text: str) -> list[str]:
    """In lower case and without accents."""
    return unaccented(keyword(text)).replace("_", " ").split()


def guarded(text: str, *, typed: bool) -> str:
    """An apostrophe keeps text from being trimmed or, where cells are not `typed`, run as a formula."""
    is_safe = not _needs_guard(text) or (typed and text == tidied(text) and text.startswith(_FORMULA_SIGNS))
    return _UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", text if is_safe else "'" + text)


def unguarded(cell: str) -> str:
    text = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), cell) if "_x" in cell else cell
    return text[1:] if text.startswith("'") and _needs_guard(text[1:]) else tidied(text)


def _needs_guard(text: str) -> bool:
    bare = text.lstrip("'")
    return bare.startswith(_FORMULA_SIGNS) or bare != tidied(bare)


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
