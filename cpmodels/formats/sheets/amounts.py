"""Resources or materials in one cell, such as `Operator: 2, Crane`."""

import json
import re
from collections.abc import Container, Mapping

from cpmodels.base.errors import InputError
from cpmodels.base.fields import checked_number
from cpmodels.formats.json_text import parse_json
from cpmodels.formats.sheets import cells

# A comma between digits is a decimal mark.
_SEPARATOR = re.compile(r"[;\n]|,(?!\d)|(?<!\d),")
_BOTH = re.compile(r"[+&]| and ")
_EITHER = re.compile(r"[/|]| or ", re.IGNORECASE)
_STATED = re.compile(r"(?P<name>.*[^\s:=]) *[:=] *(?P<amount>[^:=]+)")
_NUMBER = r"(?P<amount>\d[\d.,]{0,20})"
_COUNTED = (
    re.compile(rf"{_NUMBER} ?[x\xd7*] (?P<name>.+)"),
    re.compile(rf"(?P<name>.+) [x\xd7*] ?{_NUMBER}"),
    re.compile(rf"(?P<name>.+?) ?\({_NUMBER}\)"),
    re.compile(rf"{_NUMBER} (?P<name>.+)"),
)
_TICKS = frozenset({"x", "y", "yes", "true"})
_LONGEST_ENTRY = 500


def amounts_in(cell: str, listed: Container[str], title: str, habits: cells.Habits) -> dict[str, float]:
    """`listed` are the names that a sheet gives, and `title` is the header above the cell.

    A ValueError says what is unclear.
    """
    if cell.startswith("{"):
        return _from_json(cell)
    parts = [part.strip() for part in _SEPARATOR.split(cell) if part.strip()]
    if len(parts) > 1 and cell in listed and not all(_name_in(part) in listed for part in parts):
        return {cell: 1}
    if cell not in listed and cell.casefold() in {"0", *cells.NOTHING}:
        return {}
    if cell not in listed and (cell.casefold() in _TICKS or re.fullmatch(_NUMBER, cell)):
        return _under_its_own_header(cell, listed, title, habits)
    amounts: dict[str, float] = {}
    for part in parts:
        for entry in [part] if _name_in(part) in listed else filter(str.strip, _BOTH.split(part)):
            name, amount = _entry(entry.strip(), listed)
            if name in amounts:
                raise ValueError(f"names {name!r:.40} twice; name it once, as in '{name:.40}: 2'")
            amounts[name] = _amount(name, amount, habits)
    return amounts


def spelt_amounts(amounts: Mapping[str, float] | None) -> str | None:
    if not amounts:
        return None
    if any(name != name.strip() or re.search(r"[,;:={\n]", name) or len(name) > 99 for name in amounts):
        return json.dumps(amounts, ensure_ascii=False)
    return ", ".join(
        name if amount == 1 else f"{name}: {cells.spelt_number(amount)}" for name, amount in amounts.items()
    )


def _name_in(part: str) -> str:
    stated = _STATED.fullmatch(part[:_LONGEST_ENTRY])
    return stated["name"] if stated else part


def _entry(text: str, listed: Container[str]) -> tuple[str, str]:
    """A name and its amount."""
    if len(text) > _LONGEST_ENTRY:
        raise ValueError(f"{text!r:.40} is too long for a name")
    stated = _STATED.fullmatch(text)
    if text in listed and not (stated and stated["name"] in listed):
        return text, "1"
    counted = next(filter(None, (pattern.fullmatch(text) for pattern in _COUNTED)), None)
    if counted and not stated and counted["name"] not in listed:
        raise ValueError(
            f"{text!r:.40} may be a name or an amount; write '{counted['name']:.40}: {counted['amount']}', "
            "or list the name in its sheet"
        )
    match = stated or counted
    name, amount = (match["name"], match["amount"]) if match else (text, "1")
    if name not in listed and (_EITHER.search(name) or name.casefold() in cells.UNDECIDED):
        raise ValueError(
            f"{name!r:.40} seems to leave a choice; give each alternative a row with the same operation, "
            "or list the name in its sheet"
        )
    return name, amount


def _under_its_own_header(
    cell: str, listed: Container[str], title: str, habits: cells.Habits
) -> dict[str, float]:
    """A 2 under `Operators` is two of the resource of that name."""
    amount = "1" if cell.casefold() in _TICKS else cell
    for name in (title, title.removesuffix("s"), f"{title}s"):
        if name in listed:
            return {name: _amount(name, amount, habits)}
    raise ValueError(
        f"{cell!r:.40} does not say of what; write 'name: {amount}', or list {title!r:.40} in its sheet"
    )


def _amount(name: str, amount: object, habits: cells.Habits | None = None) -> float:
    try:
        return checked_number(cells.number(amount, habits) if habits else amount)
    except ValueError as error:
        raise ValueError(f"the amount of {name!r:.40}: {error}") from None


def _from_json(cell: str) -> dict[str, float]:
    try:
        amounts = parse_json(cell)
    except InputError:
        raise ValueError('must be like Operator: 2, Crane, or like {"Operator": 2, "Crane": 1}') from None
    return {name: _amount(name, amount) for name, amount in amounts.items()}
