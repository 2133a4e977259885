"""Writes a problem or a result in the format that the file's extension names."""

from collections.abc import Iterable, Sequence
from importlib import import_module
from os import PathLike
from pathlib import Path

from cpmodels import report
from cpmodels.base.errors import InputError
from cpmodels.formats.files import check_output, write_atomically
from cpmodels.formats.writing import write_problem, write_result
from cpmodels.report.display import gantt
from cpmodels.results.result import Problem, Result

# `read_result` takes these back. They run from the quickest to write to the slowest.
RELOADABLE = (".json", ".csv", ".yaml", ".yml", ".xlsx")
CHARTS = (".html", ".svg", ".png")
RESULTS = (*RELOADABLE, *CHARTS)
_SLOW_TO_IMPORT = {".xlsx": "openpyxl", ".svg": "cpmodels.report.picture", ".png": "cpmodels.report.picture"}


def write(problem: Problem, path: str | PathLike[str], result: Result | None = None) -> None:
    """Write `result` as data, a report or a picture, or without a result write the problem itself."""
    path = Path(path)
    suffix = path.suffix.lower()
    if result is None:
        if suffix in CHARTS:
            raise InputError(f"{path}: a chart shows a schedule, so it needs the result too")
        write_problem(problem, path)
        return
    check_result_paths([path])
    if suffix in RELOADABLE:
        write_result(problem, result, path)
    elif suffix == ".html":
        write_atomically(path, report.page.report_page(problem, result).encode())
    else:
        chart = gantt(problem, result)
        write_atomically(path, chart.svg().encode() if suffix == ".svg" else chart.png())


def check_result_paths(paths: Iterable[Path], inputs: Sequence[Path] = ()) -> None:
    """Refuse, all at once, the paths that a result cannot or must not be written to."""
    faults: list[str] = []
    for path in paths:
        try:
            check_output(path, inputs)
        except InputError as error:
            faults += error.faults
        else:
            if path.suffix.lower() not in RESULTS:
                faults.append(f"{path}: the name of a result must end in one of {', '.join(RESULTS)}")
    if faults:
        raise InputError(*faults)


def load_writers(paths: Iterable[Path]) -> None:
    """Import what these files need before a search, so that they are quick to write once it is stopped."""
    for path in paths:
        if module := _SLOW_TO_IMPORT.get(path.suffix.lower()):
            import_module(module)
