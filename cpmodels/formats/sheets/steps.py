"""Which of a job's rows make one step, in which order the steps come, and what they are called."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple, TypeAlias

from cpmodels.formats.sheets.book import Book, Row

# The rows of one step, which are its choice of machines.
Step: TypeAlias = list[Row]

_PREFIX = (
    "op|opn|oper|operation|step|stage|phase|seq|no|nr|pos|ag|afo|avo|vorgang|schritt|paso|fase|[eé]tap[ea]"
)
_NUMBERED = re.compile(
    rf"(?:(?:{_PREFIX})[-_ .:#]*|[# .])?(?P<number>-?\d{{1,15}}(?:[.,]\d{{1,15}})*)"
    r"(?:(?P<letter>[a-z])|[-_ .:)]+(?P<words>[^\W\d].*)|[.)])?"
)
_CODED = re.compile(r"(\D+)(\d{1,15})")
_WAY_OUT = "number the steps 10, 20, 30 in a column named sequence"


class Label(NamedTuple):
    """`OP10`, `10a`, `1.2` or `10 Turn`, taken apart."""

    number: str
    letter: str
    words: str


def steps_of(book: Book, rows: Sequence[Row]) -> list[Step]:
    """Numbers give the order, in whichever column they are. Names keep the order of the rows."""
    columns = [name for name in ("sequence", "operation") if any(name in row.values for row in rows)]
    if not columns:
        _refuse_modes_without_a_step(book, rows)
        return [[row] for row in rows]
    numbered = [name for name in columns if all(_label(row.values.get(name, "")) for row in rows)]
    if not numbered:
        return _by_name(book, rows, columns)
    steps = _by_number(book, rows, numbered[0])
    if len(numbered) > 1 and _row_numbers(steps) != _row_numbers(_by_number(book, rows, numbered[1])):
        cause = "this column and the operation column order the job differently; begin one's header with #"
        book.fault(rows[0].place("sequence"), cause)
    for name in set(columns) - set(numbered):
        _refuse_two_names(book, steps, name)
    return steps


def names_of(book: Book, steps: Sequence[Step]) -> list[str | None]:
    """A label with words names its step. A name that comes again gets the step's number, or a count."""
    names = [_name(step) for step in steps]
    counts, seen = Counter(names), Counter[str]()
    for index, (name, step) in enumerate(zip(names, steps, strict=True)):
        if name is None or counts[name] == 1:
            continue
        seen[name] += 1
        names[index] = f"{name} ({next(iter(numbers_of(step)), seen[name])})"
        if "name" in step[0].values:
            book.tell_once(
                "a name that comes again",
                f"{step[0].place('name')}: several steps of the job are named {name!r:.40}, so this one is "
                f"{names[index]!r:.50}; for a choice of machines, give the rows the same operation",
            )
    return names


def numbers_of(step: Step) -> list[str]:
    """The step's labels that are only numbers, each as `step_number` gives it."""
    return [number for label in _labels_of(step) if (number := step_number(label))]


def step_number(text: str) -> str | None:
    """`OP010` is step 10. None for a label with words."""
    label = _label(text)
    return None if label is None or label.words else re.sub(r"^0+(?=\d)", "", label.number) + label.letter


def _name(step: Step) -> str | None:
    given = (row.values["name"] for row in step if "name" in row.values)
    return next(given, None) or next((label for label in _labels_of(step) if not step_number(label)), None)


def _labels_of(step: Step) -> list[str]:
    return [
        row.values[column] for row in step for column in ("operation", "sequence") if column in row.values
    ]


def _refuse_modes_without_a_step(book: Book, rows: Sequence[Row]) -> None:
    if len({row.values["mode"] for row in rows if "mode" in row.values}) == len(rows) > 1:
        cause = (
            "the job's rows may be its steps, or the modes of one step; say which in a column named operation"
        )
        book.fault(rows[0].place("mode"), cause)


@lru_cache(maxsize=1024)
def _label(text: str) -> Label | None:
    match = _NUMBERED.fullmatch(text.casefold())
    return match and Label(match["number"].replace(",", "."), match["letter"] or "", match["words"] or "")


def _row_numbers(steps: Sequence[Step]) -> list[list[int]]:
    return [[row.number for row in step] for step in steps]


def _refuse_two_names(book: Book, steps: Sequence[Step], column: str) -> None:
    for step in steps:
        named = [row for row in step if column in row.values]
        for row in named[1:]:
            if row.values[column].casefold() != named[0].values[column].casefold():
                cause = f"has the step number of row {named[0].number}, but another name"
                book.fault(row.place(column), f"{cause}; renumber it, or name both alike if either will do")


def _by_name(book: Book, rows: Sequence[Row], columns: Sequence[str]) -> list[Step]:
    """Neighbours of one name are a choice of machines. A name that comes back later is a new step."""
    column = columns[0]
    for row in rows:
        if column not in row.values:
            book.fault(row.place(column), "is empty, while the job's other rows have one")
    rows = [row for row in rows if column in row.values]
    labels = [_label(row.values[column]) for row in rows]
    for row, label in zip(rows, labels, strict=True):
        if label and not (label.letter or label.words) and not all(labels):
            book.fault(row.place(column), "is a number, while other rows of the job have words; use one kind")
    neighbours = groupby(rows, lambda row: [row.values.get(name, "").casefold() for name in columns])
    steps = [list(step) for _, step in neighbours]
    first: dict[str, Row] = {}
    for row, *_ in steps:
        name = row.values[column]
        if first.setdefault(name.casefold(), row) is not row:
            book.tell_once(
                "a step that comes back",
                f"{row.place(column)}: {name!r:.40} comes back later in its job, so it is a step of its own, "
                "here and elsewhere; for a choice of machines, put the rows next to each other",
            )
    _refuse_codes_out_of_order(book, [row for row, *_ in steps], column)
    return steps


def _refuse_codes_out_of_order(book: Book, rows: Sequence[Row], column: str) -> None:
    """`T20` above `T10` may be step numbers out of order, or the codes of two kinds of work."""
    codes = [match for row in rows if (match := _CODED.fullmatch(row.values[column].casefold()))]
    numbers = [int(code[2]) for code in codes]
    if len(codes) == len(rows) and len({code[1] for code in codes}) == 1 and numbers != sorted(numbers):
        cause = "the job's steps seem numbered, but their rows are in another order"
        book.fault(rows[0].place(column), f"{cause}; sort the rows, or {_WAY_OUT}")


def _by_number(book: Book, rows: Sequence[Row], column: str) -> list[Step]:
    labels = [label for row in rows if (label := _label(row.values[column]))]
    try:
        numbers = _with_lost_zeros([label.number for label in labels])
        ranks = _ranks(numbers)
    except ValueError as error:
        book.fault(rows[0].place(column), f"{error}; {_WAY_OUT}")
        return [[row] for row in rows]
    for row, label, number in zip(rows, labels, numbers, strict=True):
        if number != label.number:
            message = f"{label.number} was read as step {number}, since a number cell drops the zero"
            book.tell_once("a lost zero", f"{row.place(column)}: {message}")
    steps: dict[tuple[tuple[float, ...], str, str], Step] = {}
    for row, label, rank in zip(rows, labels, ranks, strict=True):
        steps.setdefault((rank, label.letter, label.words), []).append(row)
    order = sorted(steps, key=lambda key: key[:2])
    if order != list(steps) and any(label.words for label in labels):
        message = "the steps were ordered by the numbers that begin their names, not by their rows"
        book.tell_once("numbers in names", f"{rows[0].place(column)}: {message}")
    return [steps[key] for key in order]


def _with_lost_zeros(numbers: Sequence[str]) -> list[str]:
    """A number cell holds step 1.10 as 1.1. It shows by coming after 1.9."""
    written, restored = set(numbers), list[str]()
    for number in numbers:
        whole, _, part = number.rpartition(".")
        in_full = f"{number}0"
        may_be_cut = whole and restored and in_full not in written
        if not may_be_cut or restored[-1] not in (f"{whole}.{int(part) * 10 - 1}", in_full):
            restored.append(number)
        elif number in restored:
            restored.append(in_full)
        elif part == "1":
            raise ValueError(f"step {number} follows {restored[-1]}, so it may be {in_full}")
        else:
            restored.append(number)
    return restored


def _ranks(numbers: Sequence[str]) -> Sequence[tuple[float, ...]]:
    """As a decimal, 1.25 comes before 1.5. In an outline it comes after."""
    outline = [tuple(map(int, number.split("."))) for number in numbers]
    if any(len(rank) > 2 for rank in outline):
        return outline
    decimal = [(float(number),) for number in numbers]
    parts = {number.partition(".")[2] for number in numbers} - {""}
    if not parts or any(part.startswith("0") for part in parts) or min(decimal) < (0,):
        return decimal
    for whole in {rank[0] for rank in outline}:
        if outline.count((whole, 1)) > 1 and (whole, 9) in outline and (whole, 10) not in outline:
            raise ValueError(f"step {whole}.1 comes twice, and one of them may be {whole}.10")
    # Nobody writes the decimals 1.9 and 1.10 side by side.
    if any(part.endswith("0") for part in parts) and any(len(part) == 1 for part in parts):
        return outline
    if decimal == sorted(decimal) or _order_by(decimal) == _order_by(outline):
        return decimal
    if outline == sorted(outline):
        return outline
    raise ValueError("the job's steps come in one order as decimals, and in another as 1.9, 1.10, 1.11")


def _order_by(ranks: Sequence[tuple[float, ...]]) -> list[int]:
    return sorted(range(len(ranks)), key=ranks.__getitem__)
