"""The machines that an operation's cell names: none, one, or a choice of several."""

import re
from collections.abc import Collection, Sequence

from cpmodels.formats.sheets.book import Row
from cpmodels.formats.sheets.cells import NOTHING, UNDECIDED
from cpmodels.formats.sheets.parts import Named, folded

_EITHER = r"[,;|\n]|\s(?:or|oder|ou)\s|(?<=\d)\so\s"
_BOTH = r"[+&]|\s(?:and|und|et|y)\s"
_ANY_SEPARATOR = f"{_EITHER}|/|{_BOTH}"
_NUMBERED = re.compile(r"(\D*?)(\d{1,9}|(?<= )[A-Z])")
_RANGE = re.compile(r"(\D+)(\d{1,9}) ?(?:-|\u2013|\.\.|to) ?(?:\1)?(\d{1,9})")
_IF_ONE = "if it is one machine, rename it or list it in a machines sheet"


def machines_in_cells(machines: Named, rows: Sequence[Row]) -> dict[str, list[str]]:
    """The machines for each text in the machine column. A text that is at fault stands for itself."""
    first_rows = {row.values["machine"]: row for row in reversed(rows) if "machine" in row.values}
    alone = machines.index or [cell for cell in first_rows if len(_split(cell, _ANY_SEPARATOR)) == 1]
    known = set(map(folded, alone))
    meant = {}
    for cell, row in reversed(first_rows.items()):
        try:
            is_listed = machines.is_listed and folded(cell) in known
            meant[cell] = [cell] if is_listed else _machines_in(cell, known, machines.is_listed)
        except ValueError as error:
            machines.book.fault(row.place("machine"), f"{cell!r:.60} {error}")
            meant[cell] = [cell]
            continue
        if len(meant[cell]) > 1:
            message = f"{cell!r:.60} was read as a choice of machines, as are other such lists"
            machines.book.tell_once("a list of machines", f"{row.place('machine')}: {message}")
        elif meant[cell] and not is_listed and len(_split(cell, _ANY_SEPARATOR)) > 1:
            machines.book.notice(f"{row.place('machine')}: {cell!r:.60} was read as the name of one machine")
    return meant


def _machines_in(cell: str, known: Collection[object], is_listed: bool) -> list[str]:
    if cell.casefold() in NOTHING - {"no", "false"}:
        return []
    if cell.casefold() in UNDECIDED:
        raise ValueError(
            f"names no machine; list those that can do the step, or leave the cell empty; {_IF_ONE}"
        )
    if _names_several_at_once(cell, known):
        raise ValueError(
            f"seems to name several machines, and a step holds only one; if any of them will do, "
            f"list each between commas; put what it holds besides in a column named needs; {_IF_ONE}"
        )
    parts = _split(cell, f"{_EITHER}|/")
    if len(parts) < 2:
        return parts if parts and folded(parts[0]) in known else [cell]
    is_list = len(_split(cell, _EITHER)) > 1
    # In `Lathe 1/2` the 2 is Lathe 2, but `Drill 1/2` may be half an inch.
    full = _spelt_out(parts)
    for reading in (_split(cell, _EITHER), parts, full):
        if len(reading) > 1 and all(folded(name) in known for name in reading):
            return reading
    has_known = any(folded(name) in known for name in full)
    if _are_siblings(parts) or (is_list and (is_listed or _are_siblings(full))):
        return full
    # `Saw, large` and `Cut/Fold` are names.
    is_described = cell[0].isupper() and not any(part[0].isupper() for part in parts[1:])
    if not has_known and (is_described or not is_list):
        return [cell]
    raise ValueError(
        "may be one machine or a choice of several; give each machine of a choice a row with the same "
        f"operation, or list them in a machines sheet; {_IF_ONE}"
    )


def _names_several_at_once(cell: str, known: Collection[object]) -> bool:
    """Such as `Press + Crane`, `M1 M2` or `Lathe 1-3`."""
    joined, words = _split(cell, _BOTH), cell.split()
    if len(joined) > 1 and (_are_siblings(joined) or any(folded(name) in known for name in joined)):
        return True
    if len(words) > 1 and _are_siblings(words) and not words[0].isdigit():
        return True
    span = _RANGE.fullmatch(cell)
    return span is not None and all(folded(span[1] + end) in known for end in span.groups()[1:])


def _split(cell: str, separator: str) -> list[str]:
    return [part.strip() for part in re.split(separator, cell, flags=re.IGNORECASE) if part.strip()]


def _spelt_out(parts: Sequence[str]) -> list[str]:
    first = _NUMBERED.fullmatch(parts[0])
    stem = first[1] if first else ""
    return [stem + part if part.isdigit() else part for part in parts]


def _are_siblings(names: Sequence[str]) -> bool:
    """Whether the names differ only in the number or the letter that ends them."""
    numbered = [_NUMBERED.fullmatch(name) for name in names]
    return all(numbered) and len({folded(match[1]) for match in numbered if match}) == 1
