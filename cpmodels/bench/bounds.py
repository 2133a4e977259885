"""The table of what is known about each benchmark file."""

import csv
import io
from pathlib import Path

from pydantic import ConfigDict, ValidationError

from cpmodels.base.errors import InputError
from cpmodels.base.fields import Frozen


class Reference(Frozen):
    """One row. `file` is relative to the table's folder, and `instance` chooses one of several in it."""

    model_config = ConfigDict(extra="ignore")

    file: str
    instance: str | None = None
    format: str | None = None
    family: str | None = None
    lower_bound: float | None = None
    best_known: float | None = None
    thesis_value: float | None = None
    panel: bool = False

    @property
    def name(self) -> str:
        return f"{self.file} {self.instance}" if self.instance else self.file

    def is_of(self, instance: str | None) -> bool:
        return (self.instance or "").casefold() == (instance or "").casefold()


def read_bounds(path: Path) -> dict[Path, list[Reference]]:
    """The rows, by the full path of their file."""
    references: dict[Path, list[Reference]] = {}
    faults = []
    for line, row in _rows(path):
        try:
            reference = Reference.model_validate(row)
        except ValidationError as error:
            faults += [f"{path}, line {line}, {e['loc'][0]}: {e['msg'].lower()}" for e in error.errors()]
            continue
        of_file = references.setdefault((path.parent / reference.file).resolve(), [])
        if any(other.is_of(reference.instance) for other in of_file):
            faults.append(f"{path}, line {line}: {reference.name} is listed twice")
        of_file.append(reference)
    if faults:
        raise InputError(*faults)
    return references


def references_for(file: Path, references: dict[Path, list[Reference]]) -> list[Reference]:
    """The file's own rows or, if the table lies apart from its files, the rows that its path ends with."""
    file = file.resolve()
    if file in references:
        return references[file]
    endings = [
        rows
        for listed, rows in references.items()
        if file.as_posix().endswith(f"/{rows[0].file}") and not listed.exists()
    ]
    return max(endings, key=lambda rows: len(rows[0].file), default=[])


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
