"""The table of what is known about each benchmark file."""

import csv
import io
from pathlib import Path

from pydantic import ConfigDict, ValidationError

from cpmodels.base.errors import InputError
from cpmodels.base.fields import Frozen


class Reference(Frozen):
    """One row. `file` is relative to the table's folder."""

    model_config = ConfigDict(extra="ignore")

    file: str
    format: str | None = None
    family: str | None = None
    lower_bound: float | None = None
    best_known: float | None = None
    thesis_value: float | None = None
    panel: bool = False


def read_bounds(path: Path) -> dict[Path, Reference]:
    """The rows, by the full path of their file."""
    references: dict[Path, Reference] = {}
    faults = []
    for line, row in _rows(path):
        try:
            reference = Reference.model_validate(row)
        except ValidationError as error:
            faults += [f"{path}, line {line}, {e['loc'][0]}: {e['msg'].lower()}" for e in error.errors()]
            continue
        if references.setdefault((path.parent / reference.file).resolve(), reference) is not reference:
            faults.append(f"{path}, line {line}: {reference.file} is listed twice")
    if faults:
        raise InputError(*faults)
    return references


def reference_for(file: Path, references: dict[Path, Reference]) -> Reference | None:
    """The file's own row or, if the table lies apart from its files, the row that its path ends with."""
    file = file.resolve()
    if file in references:
        return references[file]
    endings = [
        reference
        for listed, reference in references.items()
        if file.as_posix().endswith(f"/{reference.file}") and not listed.exists()
    ]
    return max(endings, key=lambda reference: len(reference.file), default=None)


def _rows(path: Path) -> list[tuple[int, dict[str, str]]]:
    """Each line's number, and its cells that are not empty."""
    try:
        reader = csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig")))
        header = [name.strip().lower() for name in next(reader, [])]
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except (UnicodeDecodeError, csv.Error) as error:
        raise InputError(f"{path}: is not a CSV file in UTF-8: {error}") from None
    if "file" not in header:
        raise InputError(f"{path}: the first line must name the columns, as in file,format,best_known")
    return [
        (line, {name: cell for name, cell in zip(header, row, strict=False) if cell})
        for line, row in rows
        if any(row)
    ]
