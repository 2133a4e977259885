"""How a sheet's columns are declared, and found again under the headers that people give them."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from difflib import SequenceMatcher
from itertools import islice
from typing import Any, NamedTuple

from cpmodels.formats.sheets.cells import Habits
from cpmodels.formats.sheets.grid import Sheet, keyword
from cpmodels.formats.sheets.units import REMARK, is_unit

_TITLE_ROWS = 30
# A header that is one letter from these is more often another word, such as `code`, than a slip.
_EASILY_RESEMBLED = frozenset({"name", "mode", "cost", "then", "tool", "rank"})
_NO_SLIPS = frozenset(
    {"height", "router", "products", "producer", "produced", "consumer", "feeds", "lines", "letter"}
)


class Column(NamedTuple):
    """`field` is the dotted path in a record, if that is not `name`. `aliases` are other headers for it.

    Only a column that is `per_piece` may hold the time of one piece. A cell with one of the words in `empty`
    counts as empty. A required column with a `stand_in` may have empty cells, and be missing beside that one.
    """

    name: str
    read: Callable[[Any, Habits], Any]
    field: str = ""
    aliases: str = ""
    required: bool = False
    per_piece: bool = False
    empty: frozenset[str] = frozenset()
    stand_in: str = ""

    @property
    def path(self) -> tuple[str, ...]:
        return tuple((self.field or self.name).split("."))


class Layout(NamedTuple):
    """A sheet's name and columns."""

    name: str
    columns: tuple[Column, ...]
    aliases: str = ""

    @property
    def header(self) -> list[str]:
        return [column.name for column in self.columns]


def spellings(named: Iterable[Column | Layout]) -> dict[str, str]:
    """The name that each accepted spelling stands for."""
    return {spelling: each.name for each in named for spelling in (each.name, *each.aliases.split())}


def heading(cell: object) -> str:
    """A header without a remark or a unit, such as `(min)` or `in days`. One that begins with # is a note."""
    if not isinstance(cell, str) or cell.lstrip().startswith("#"):
        return ""
    word = keyword(REMARK.sub("", cell[:200]))
    rest, _, last = word.rpartition("_")
    return rest.removesuffix("_in") if rest and is_unit(last) else word


def header_row(sheet: Sheet, known: Mapping[str, str]) -> int:
    """The first of the top rows that names the most columns. What lies above it is a title."""
    top = islice(sheet.rows, _TITLE_ROWS)
    return max(top, key=lambda row: len({known.get(heading(cell)) for cell in sheet.rows[row]} - {None}))


def claimed(headings: Mapping[int, str], columns: Sequence[Column]) -> dict[int, str]:
    """The name at each position. An alias goes to the first column that is not there under its own name."""
    exact = {column.name for column in columns}.intersection(headings.values())
    known = spellings(column for column in reversed(columns) if column.name not in exact)
    known |= {name: name for name in exact}
    return {position: known[word] for position, word in headings.items() if word in known}


def likely_meant(word: str, known: Mapping[str, str], taken: Collection[str]) -> str | None:
    """The name that is still missing and that `word` looks like a misspelling of."""
    if word in _NO_SLIPS:
        return None
    for spelling, name in known.items():
        is_open = name not in taken and name not in _EASILY_RESEMBLED
        if is_open and (spelling == name or "_" in spelling) and _is_slip(word, spelling):
            return name
    return None


def _is_slip(word: str, spelling: str) -> bool:
    if len(word) == len(spelling) > 2:
        swapped = sorted(word) == sorted(spelling)
        if swapped or sum(a != b for a, b in zip(word, spelling, strict=True)) == 1:
            return True
    return SequenceMatcher(None, word, spelling).ratio() > 0.83
