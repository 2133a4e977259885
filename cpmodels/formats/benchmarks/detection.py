"""Which layout a benchmark file has."""

import re
from collections.abc import Callable, Collection

from cpmodels.base.errors import InputError
from cpmodels.base.limits import MAX_LINES
from cpmodels.formats.benchmarks import layouts
from cpmodels.formats.benchmarks.instances import Section, chosen, sections_of
from cpmodels.formats.benchmarks.lines import Lines, lines_of_numbers
from cpmodels.formats.benchmarks.projects import is_a_project, psplib
from cpmodels.formats.documents import Document
from cpmodels.formats.files import Notice

# Where several fit, the first is taken.
_TOLD_BY_NUMBERS: dict[str, Callable[[Lines], Document]] = {
    "flowshop": layouts.flowshop,
    "fjsp": layouts.fjsp,
    "jobshop": layouts.jobshop,
    "flowshop-setups": layouts.flowshop_setups,
    "flowshop-due": layouts.flowshop_due,
    "taillard": layouts.taillard,
    "taillard-jobshop": layouts.taillard_jobshop,
}
# An open shop's numbers look like a job shop's or a flow shop's, so only words tell it.
_LAYOUTS = {**_TOLD_BY_NUMBERS, "openshop": layouts.openshop}
# Taillard's open shops differ from his job shops only in these captions.
_OPEN_SHOP_CAPTIONS = (r"^[ \t]*processing times[ \t]*:", r"^[ \t]*machines[ \t]*:")
_OPEN_SHOP = re.compile(r"open[-_ ]?shop", re.IGNORECASE)
_TITLE_LENGTH = 2000


def parse_benchmark(
    text: str, layout: str | None, notice: Notice, name: str = "", instance: str | int | None = None
) -> Document:
    """`name` is the file's, without its extension. One of several instances adds its own to that."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MAX_LINES:
        raise InputError(f"the file has more lines than the limit of {MAX_LINES:,}")
    sections = sections_of(text)
    section = chosen(sections, instance, notice)
    if layout == "psplib" or (not layout and is_a_project(text)):
        document = psplib(text)
    elif layout:
        document = _read_as(layout, section, notice)
    elif sign := _sign_of_an_open_shop(section, name, text[:_TITLE_LENGTH]):
        document = _read_as_open_shop(section, sign, notice)
    else:
        document = _read_as_it_fits(section, notice)
    return {"name": f"{name} {section.label}" if len(sections) > 1 else name, **document}


def _lines(section: Section) -> Lines:
    return Lines(lines_of_numbers(section.text, section.first_line), section.first_line)


def _read_as(layout: str, section: Section, notice: Notice) -> Document:
    lines = _lines(section)
    document = _LAYOUTS[layout](lines)
    for note in lines.notes:
        notice(note)
    return document


def _sign_of_an_open_shop(section: Section, name: str, preface: str) -> str | None:
    if all(re.search(caption, section.text, re.IGNORECASE | re.MULTILINE) for caption in _OPEN_SHOP_CAPTIONS):
        return "captions"
    if _OPEN_SHOP.search(f"{preface} {section.text[:_TITLE_LENGTH]}"):
        return "title"
    return "name" if _OPEN_SHOP.search(name) else None


def _read_as_open_shop(section: Section, sign: str, notice: Notice) -> Document:
    try:
        document = _read_as("openshop", section, notice)
    except InputError as error:
        raise _as_a_guess(error, f"openshop, by its {sign}") from None
    notice(
        f"read as openshop, by its {sign}: a job takes its operations in any order; "
        "if their order is fixed, give --format"
    )
    return document


def _read_as_it_fits(section: Section, notice: Notice) -> Document:
    if not _lines(section):
        raise InputError(
            f"line {section.first_line}: the format is not recognised; "
            "name it with --format, or by the extension"
        )
    fits: dict[str, tuple[Document, list[str]]] = {}
    misfits: dict[str, tuple[int, InputError]] = {}
    for candidate, reader in _TOLD_BY_NUMBERS.items():
        lines = _lines(section)
        try:
            fits[candidate] = reader(lines), lines.notes
        except InputError as error:
            misfits[candidate] = lines.number, error
    if not fits:
        raise _nearest_miss(misfits)
    taken, *others = fits
    document, notes = fits[taken]
    if _may_be_an_open_shop(section, fits):
        others.append("openshop")
    if others:
        order = " (one order of the jobs on every machine)" if document.get("permutation") else ""
        notice(f"read as {taken}{order}; it also fits {' and '.join(others)}, which --format can choose")
    for note in notes:
        notice(note)
    return document


def _may_be_an_open_shop(section: Section, fits: Collection[str]) -> bool:
    """Taillard's captions rule it out, and so do pairs that give each job a route of its own."""
    has_captions = "times" in section.text[:_TITLE_LENGTH].lower()
    if "flowshop" not in fits and (has_captions or not any(name.startswith("taillard") for name in fits)):
        return False
    try:
        layouts.openshop(_lines(section))
    except InputError:
        return False
    return True


def _nearest_miss(misfits: dict[str, tuple[int, InputError]]) -> InputError:
    """The layout that got furthest is most likely the one that was meant."""
    del misfits["flowshop"]
    name = max(misfits, key=lambda name: (misfits[name][0], name == "jobshop"))
    return _as_a_guess(misfits[name][1], name)


def _as_a_guess(error: InputError, reading: str) -> InputError:
    return InputError(f"{error} (read as {reading}; if it is another format, give --format)")
