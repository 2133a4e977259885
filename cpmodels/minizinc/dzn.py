"""Writes values in MiniZinc's data syntax."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from cpmodels.base.errors import InputError

# Gecode counts in 32 bits. Data stays below half of that, so that the sum of two times fits too.
MAX_NUMBER = 10**9
MAX_SCORE = 2**31 - 3
SCORE_TOO_LARGE = "its values do not fit in 32 bits; use larger units, fewer decimals or another method"

_ESCAPES = dict.fromkeys([*range(32), 127], "\N{REPLACEMENT CHARACTER}") | {
    ord("\\"): "\\\\",
    ord('"'): '\\"',
    ord("\n"): "\\n",
    ord("\t"): "\\t",
}

Data = Mapping[str, object]


class TooLargeError(InputError):
    """The problem is sound, but beyond what the MiniZinc models or their solvers can hold."""


class Table(NamedTuple):
    """An array of several dimensions: its index sets as the model names them, and its innermost rows."""

    index_sets: Sequence[str]
    rows: Iterable[Iterable[object]]


class Score(NamedTuple):
    """A number that is never added to another, and so may take all 32 bits."""

    value: int


class Identifier(NamedTuple):
    """A member of one of the model's enums."""

    name: str


def columns(rows: Sequence[Sequence[int]], *names: str) -> Data:
    """An array for each name, since MiniZinc 2.6 has no records."""
    return {name: [row[index] for row in rows] for index, name in enumerate(names)}


def dzn(data: Data) -> str:
    return "".join(f"{name} = {literal(value, name)};\n" for name, value in data.items())


def comment(text: str) -> str:
    return textwrap.indent(text, "% ", lambda _: True) + "\n"


def literal(value: object, name: str = "a value") -> str:
    match value:
        case bool():
            return str(value).lower()
        case int() if abs(value) > MAX_NUMBER:
            raise TooLargeError(
                f"{name} reaches {value:,} steps, and the MiniZinc models stop at {MAX_NUMBER:,} because "
                "Gecode counts in 32 bits; use larger units, fewer decimals or another method"
            )
        case int() | float():
            return repr(value)
        case Score():
            return str(value.value)
        case Identifier():
            return value.name
        case str():
            return f'"{value.translate(_ESCAPES)}"'
        case set() | frozenset():
            return f"{{{_listed(sorted(value), name)}}}"
        case Table(index_sets, rows):
            lines = ",\n  ".join(line for row in rows if (line := _listed(row, name)))
            return f"array{len(index_sets)}d({', '.join(index_sets)}, [\n  {lines}\n])"
        case Iterable():
            return f"[{_listed(value, name)}]"
    raise TypeError(f"{name}: MiniZinc has no literal for {type(value).__name__}")


def _listed(values: Iterable[object], name: str) -> str:
    return ", ".join(literal(value, name) for value in values)
