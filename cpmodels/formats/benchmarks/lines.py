"""A benchmark file as lines of numbers, read one at a time so that a false header allocates nothing."""

import re
import reprlib
from collections.abc import Iterator

from cpmodels.base.errors import InputError
from cpmodels.base.fields import checked_number
from cpmodels.base.limits import MAX_LINE_BYTES, MAX_MACHINES, MAX_OPERATIONS
from cpmodels.formats.files import refuse_size

_LINE = re.compile(r"(.*)(?:\n|\Z)")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|[-+]?(nan|inf|infinity)", re.IGNORECASE | re.ASCII)
_CAPTION = re.compile(r"(processing times|times|machines)\s*:?", re.IGNORECASE)
_MAX_TITLE_LINES = 50


class Numbers(dict[str, float]):
    """Each distinct word is checked once, and its number shared: setup tables repeat a few by the million."""

    def __missing__(self, word: str) -> float:
        if len(word) > 40 or not _NUMBER.fullmatch(word):
            raise ValueError(f"{reprlib.repr(word)} is not a number")
        try:
            self[word] = checked_number(float(word))
        except ValueError as error:
            raise ValueError(f"{word} {str(error).removeprefix(word).strip()}") from None
        return self[word]


class Lines:
    """`number` is the line last read, and `notes` are choices that the user should hear of."""

    def __init__(self, content: Iterator[tuple[int, str]], first_line: int = 1) -> None:
        self.number = first_line
        self.notes: list[str] = []
        self._numbers = Numbers()
        self._rest = content
        self._next = next(self._rest, None)

    def __bool__(self) -> bool:
        return self._next is not None

    def fault(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")

    def peek(self) -> str:
        return self._next[1] if self._next else ""

    def words(self, what: str) -> list[str]:
        if self._next is None:
            raise self.fault(f"the file ends before {what}")
        self.number, line = self._next
        self._next = next(self._rest, None)
        refuse_size(len(line), MAX_LINE_BYTES, f"line {self.number}: the line")
        return line.split()

    def numbers(self, words: list[str]) -> list[float]:
        try:
            return list(map(self._numbers.__getitem__, words))
        except ValueError as error:
            raise self.fault(str(error)) from None

    def row(self, what: str, length: int) -> list[float]:
        words = self.words(what)
        if len(words) != length:
            raise self.fault(f"expected {length} numbers for {what}, but found {len(words)}")
        return self.numbers(words)

    def count(self, value: float, what: str, most: int) -> int:
        if not isinstance(value, int) or value < 1:
            raise self.fault(f"the number of {what} must be a whole number from 1, not {value}")
        if value > most:
            raise self.fault(f"{value:,} {what} are more than the limit of {most:,}")
        return value

    def header(self, extras: int = 0) -> tuple[int, int]:
        """Jobs and machines, on one line or two. Up to `extras` further figures are ignored."""
        words = self.words("the numbers of jobs and machines")
        if len(words) == 1:
            self.numbers(words)
            words += self.words("the number of machines")
        if len(words) > 2 + extras:
            raise self.fault(f"expected the numbers of jobs and machines, but found {len(words)} values")
        jobs, machines = (
            int(w) if w.isdecimal() and len(w) < 99 else self.numbers([w])[0] for w in words[:2]
        )
        return self.count(jobs, "jobs", MAX_OPERATIONS), self.count(machines, "machines", MAX_MACHINES)

    def end(self, what: str) -> None:
        if self:
            self.words(what)
            raise self.fault(f"expected the end of the file after {what}")


def numbered_lines(text: str, first_line: int = 1) -> Iterator[tuple[int, str]]:
    return enumerate((match[1] for match in _LINE.finditer(text)), first_line)


def lines_of_numbers(text: str, first_line: int) -> Iterator[tuple[int, str]]:
    """All but empty lines, comments, Taillard's captions, OR-Library's rules, and a title above the rest."""
    begun = False
    for number, whole in numbered_lines(text, first_line):
        line = whole.partition("#")[0].strip()
        is_past_any_title = number >= first_line + _MAX_TITLE_LINES
        begun = begun or is_past_any_title or bool(_NUMBER.match(line) and not line[0].isalpha())
        if begun and line and not _CAPTION.fullmatch(line) and not line.startswith("+++"):
            yield number, line
