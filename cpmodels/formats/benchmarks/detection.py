"""Which layout a file of numbers has."""

import re
from collections.abc import Callable

from cpmodels.base.errors import InputError
from cpmodels.base.limits import MAX_LINES
from cpmodels.formats.benchmarks import layouts
from cpmodels.formats.benchmarks.lines import Lines
from cpmodels.formats.documents import Document
from cpmodels.formats.files import Notice

# Where several fit, the first is taken.
LAYOUTS: dict[str, Callable[[Lines], Document]] = {
    "flowshop": layouts.flowshop,
    "fjsp": layouts.fjsp,
    "jobshop": layouts.jobshop,
    "flowshop-setups": layouts.flowshop_setups,
    "flowshop-due": layouts.flowshop_due,
    "taillard": layouts.taillard,
    "taillard-jobshop": layouts.taillard_jobshop,
}
# Taillard's open shops differ from his job shops only in these captions.
_OPEN_SHOP_CAPTIONS = (r"^[ \t]*processing times[ \t]*:", r"^[ \t]*machines[ \t]*:")
_OPEN_SHOP = re.compile(r"open[-_ ]?shop", re.IGNORECASE)


def parse_benchmark(text: str, layout: str | None, notice: Notice, name: str = "") -> Document:
    """`name` is the file's, without its extension."""
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise InputError(f"the file has more lines than the limit of {MAX_LINES:,}")
    if not layout and not Lines(text):
        raise InputError("line 1: the format is not recognised; name it with --format, or by the extension")
    fits: dict[str, tuple[Document, list[str]]] = {}
    misfits: dict[str, tuple[int, InputError]] = {}
    for candidate in [layout] if layout else LAYOUTS:
        lines = Lines(text)
        try:
            fits[candidate] = LAYOUTS[candidate](lines), lines.notes
        except InputError as error:
            misfits[candidate] = lines.number, error
    if not layout and _is_an_open_shop(text, name):
        other = f"; to keep the file's order all the same, give --format {next(iter(fits))}" if fits else ""
        raise InputError(
            f"line 1: by its name, title or captions this is an open shop, whose jobs take their "
            f"operations in any order; cpmodels plans only jobs with a fixed order{other}"
        )
    if not fits:
        raise misfits[layout][1] if layout else _nearest_miss(misfits)
    taken, *others = fits
    document, notes = fits[taken]
    if others:
        order = " (one order of the jobs on every machine)" if document.get("permutation") else ""
        notice(f"read as {taken}{order}; it also fits {' and '.join(others)}, which --format can choose")
    elif not layout and taken.startswith("taillard") and not re.search("times", text[:2000], re.IGNORECASE):
        notice(
            f"read as {taken}, with each job's operations in a fixed order; an open shop's file looks alike"
        )
    for note in notes:
        notice(note)
    return document


def _is_an_open_shop(text: str, name: str) -> bool:
    has_captions = all(
        re.search(caption, text, re.IGNORECASE | re.MULTILINE) for caption in _OPEN_SHOP_CAPTIONS
    )
    return has_captions or bool(_OPEN_SHOP.search(f"{name} {text[:2000]}"))


def _nearest_miss(misfits: dict[str, tuple[int, InputError]]) -> InputError:
    """The layout that got furthest is most likely the one that was meant."""
    del misfits["flowshop"]
    name = max(misfits, key=lambda name: (misfits[name][0], name == "jobshop"))
    return InputError(f"{misfits[name][1]} (read as {name}; if it is another format, give --format)")
