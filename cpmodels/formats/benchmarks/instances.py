"""Files of several instances, as OR-Library and Taillard publish them, and the choice of one."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from cpmodels.base.errors import InputError
from cpmodels.formats.files import Notice

# OR-Library heads an instance with its name. Taillard repeats the caption of the header.
_NAMED_HEADING = re.compile(r"^[ \t]*instance[ \t]+(?P<name>\S+)[ \t]*$", re.IGNORECASE | re.MULTILINE)
_TAILLARDS_HEADING = re.compile(r"^[ \t]*(number|nb) of jobs(?P<name>)", re.IGNORECASE | re.MULTILINE)
_ROW_OF_NUMBERS = re.compile(r"^[ \t]*[\d.]+[ \t]+\d[\d. \t]*$", re.MULTILINE)
_MAX_LISTED = 100


class Section(NamedTuple):
    """An instance's part of a file. `label` is its name or else its number, counted from 1."""

    label: str
    first_line: int
    text: str


def sections_of(text: str) -> list[Section]:
    """The instances in a text whose lines end in a line feed. There is at least one."""
    return [
        Section(name or str(number), line, part)
        for number, (name, line, part) in enumerate(_parts_with_data(text), 1)
    ]


def chosen(sections: Sequence[Section], instance: str | int | None, notice: Notice) -> Section:
    """Text is a name before it is a number. Without a choice, the first is taken."""
    if instance is None:
        if len(sections) > 1:
            notice(
                f"the file holds several instances; took the first, {sections[0].label:.40}; "
                f"--instance chooses among the others: {_listed(sections[1:])}"
            )
        return sections[0]
    wanted = str(instance).strip().casefold()
    named = [each for each in sections if each.label.casefold() == wanted and isinstance(instance, str)]
    if len(named) > 1:
        raise InputError(
            f"line {named[1].first_line}: the instance at line {named[0].first_line} is named "
            f"{instance!r:.40} too; choose one by its number"
        )
    numbered = [each for number, each in enumerate(sections, 1) if str(number) == wanted]
    if not (named or numbered):
        raise InputError(
            f"there is no instance {instance!r:.40}; the file holds {len(sections)}: {_listed(sections)}"
        )
    return (named or numbered)[0]


def _parts_with_data(text: str) -> Iterator[tuple[str, int, str]]:
    """Each part's name, first line and text. A preface has neither a name nor numbers."""
    headings = list(_NAMED_HEADING.finditer(text)) or list(_TAILLARDS_HEADING.finditer(text))
    names = ["", *(heading["name"] for heading in headings)]
    borders = [0, *(heading.start() for heading in headings), len(text)]
    line = 1
    for name, (start, end) in zip(names, pairwise(borders), strict=True):
        part = text[start:end]
        if name or end == len(text) or _ROW_OF_NUMBERS.search(part):
            yield name, line, part
        line += part.count("\n")


def _listed(sections: Sequence[Section]) -> str:
    more = f" and {len(sections) - _MAX_LISTED:,} more" if len(sections) > _MAX_LISTED else ""
    return ", ".join(each.label[:40] for each in sections[:_MAX_LISTED]) + more
