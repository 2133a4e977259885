"""How a sheet's columns are declared, and found again under the headers that people give them."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from difflib import SequenceMatcher
from itertools import islice
from typing import Any, NamedTuple

from cpmodels.formats.sheets.cells import Habits, unit_named
from cpmodels.formats.sheets.grid import Sheet, keyword

# No plan counts in the last three, but a header that does must not pass for one without a unit.
_UNITS = "second|minute|hour|day|week|month|year"
_REMARK = re.compile(rf"[(\[][^()\[\]]*[)\]]|[ _]in[ _](?:{_UNITS})s\s*$", re.IGNORECASE)
_TITLE_ROWS = 30


class Column(NamedTuple):
    """`field` is the dotted path in a record, if that is not `name`. `aliases` are other headers for it."""

    name: str
    read: Callable[[Any, Habits], Any]
    field: str = ""
    aliases: str = ""
    required: bool = False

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
    """A header without a remark such as `(min)` or `in days`. One that begins with # is a note."""
    if not isinstance(cell, str) or cell.lstrip().startswith("#"):
        return ""
    return keyword(_REMARK.sub("", cell[:200]))


def unit_in(header: str) -> str | None:
    """The unit in a header such as `Duration (min)`, `Due in days` or `Due (hours from now)`."""
    for remark in map(keyword, _REMARK.findall(header[:200])):
        if spelt := re.fullmatch(f"({_UNITS})", remark) or re.search(f"(?:^|_)({_UNITS})s(?:_|$)", remark):
            return spelt[1]
        if unit := unit_named(remark.removeprefix("in_")):
            return unit
    return None


def header_row(sheet: Sheet, known: Mapping[str, str]) -> int:
    """The first of the top rows that names the most columns. What lies above it is a title."""
    top = islice(sheet.rows, _TITLE_ROWS)
    return max(top, key=lambda row: len({known.get(heading(cell)) for cell in sheet.rows[row]} - {None}))


def claimed(headings: Mapping[int, str], known: Mapping[str, str]) -> dict[int, str]:
    """The name at each position. A column under its own name beats one under an alias."""
    exact = set(headings.values())
    return {
        position: known[word]
        for position, word in headings.items()
        if word in known and (word == known[word] or known[word] not in exact)
    }


def likely_meant(word: str, known: Mapping[str, str], taken: Collection[str]) -> str | None:
    """The name that is still missing and that `word` looks like a misspelling of."""
    for spelling, name in known.items():
        if name not in taken and (spelling == name or "_" in spelling) and _is_slip(word, spelling):
            return name
    return None


def _is_slip(word: str, spelling: str) -> bool:
    if len(word) == len(spelling) > 2:
        swapped = sorted(word) == sorted(spelling)
        if swapped or sum(a != b for a, b in zip(word, spelling, strict=True)) == 1:
            return True
    return SequenceMatcher(None, word, spelling).ratio() > 0.83
