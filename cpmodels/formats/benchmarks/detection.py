"""Which layout a file of numbers has."""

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


def parse_benchmark(text: str, layout: str | None, notice: Notice) -> Document:
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise InputError(f"the file has more lines than the limit of {MAX_LINES:,}")
    if not layout and not Lines(text):
        raise InputError("line 1: the format is not recognised; name it with --format, or by the extension")
    fits: dict[str, tuple[Document, list[str]]] = {}
    misfits: dict[str, tuple[int, InputError]] = {}
    for name in [layout] if layout else LAYOUTS:
        lines = Lines(text)
        try:
            fits[name] = LAYOUTS[name](lines), lines.notes
        except InputError as error:
            misfits[name] = lines.number, error
    if not fits:
        raise misfits[layout][1] if layout else _nearest_miss(misfits)
    taken, *others = fits
    document, notes = fits[taken]
    if others:
        order = " (one order of the jobs on every machine)" if document.get("permutation") else ""
        notice(f"read as {taken}{order}; it also fits {' and '.join(others)}, which --format can choose")
    for note in notes:
        notice(note)
    return document


def _nearest_miss(misfits: dict[str, tuple[int, InputError]]) -> InputError:
    """The layout that got furthest is most likely the one that was meant."""
    del misfits["flowshop"]
    name = max(misfits, key=lambda name: (misfits[name][0], name == "jobshop"))
    return InputError(f"{misfits[name][1]} (read as {name}; if it is another format, give --format)")
