"""Writes a Pareto front in the format that the file's extension names."""

import io
from collections.abc import Iterable, Sequence
from importlib import import_module
from os import PathLike
from pathlib import Path

from cpmodels import report
from cpmodels.base.errors import InputError
from cpmodels.formats.documents import from_result
from cpmodels.formats.files import check_output, write_atomically
from cpmodels.formats.json_text import json_text
from cpmodels.report.front_table import front_page, header, headline, rows
from cpmodels.results.front import Front
from cpmodels.shop.data import Shop

PLOTS = (".html", ".svg", ".png")
SUFFIXES = (".json", ".csv", ".xlsx", *PLOTS)


def write_front(problem: Shop, path: str | PathLike[str], front: Front) -> None:
    """.json holds every schedule; .csv and .xlsx the table; .svg and .png the plot; .html table and plot."""
    check_front_paths([Path(path)])
    write_atomically(path, _content(problem, front, Path(path).suffix.lower()))


def check_front_paths(paths: Iterable[Path], inputs: Sequence[Path] = ()) -> None:
    for path in paths:
        check_output(path, inputs)
        if path.suffix.lower() not in SUFFIXES:
            raise InputError(f"{path}: the name of a front must end in one of {', '.join(SUFFIXES)}")


def load_plotter(paths: Iterable[Path]) -> None:
    """Matplotlib is slow to import, and after Ctrl-C the files have to be quick to write."""
    if any(path.suffix.lower() in PLOTS for path in paths):
        import_module("cpmodels.report.front_plot")


def front_json(shop: Shop, front: Front) -> str:
    """Each of `points` is a result, as `solve` writes it."""
    document = front.model_dump(mode="json", exclude={"points"})
    return json_text(document | {"points": [from_result(shop, point) for point in front.points]})


def _content(shop: Shop, front: Front, suffix: str) -> bytes:
    if suffix == ".json":
        return front_json(shop, front).encode()
    if suffix == ".csv":
        lines = [header(front), *(list(map(str, row)) for row in rows(front))]
        return "".join(",".join(cells) + "\n" for cells in lines).encode()
    if suffix == ".xlsx":
        return _workbook(front)
    if suffix == ".html":
        return front_page(shop, front, report.front_plot.front_plot(shop, front, "svg").decode()).encode()
    return report.front_plot.front_plot(shop, front, "svg" if suffix == ".svg" else "png")


def _workbook(front: Front) -> bytes:
    """The sheet holds no text of the user's, so nothing in it can turn into a formula."""
    from openpyxl import Workbook  # noqa: PLC0415 - openpyxl is slow to load

    workbook, file = Workbook(write_only=True), io.BytesIO()
    sheet = workbook.create_sheet("front")
    for row in (header(front), *rows(front), [], [headline(front)]):
        sheet.append(row)
    workbook.save(file)
    return file.getvalue()
