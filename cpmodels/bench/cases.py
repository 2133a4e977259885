"""The files to run."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from cpmodels.base.errors import InputError
from cpmodels.bench.bounds import Reference, read_bounds, references_for
from cpmodels.formats.names import BENCHMARK_FORMATS


@dataclass(frozen=True)
class Case:
    path: Path
    reference: Reference

    @property
    def name(self) -> str:
        return self.reference.name

    @property
    def family(self) -> str:
        """A benchmark layout says what kind of problem a file holds. JSON does not, but its folder may."""
        row = self.reference
        kind = row.format if row.format in BENCHMARK_FORMATS else Path(row.file).parent.name
        return row.family or kind or row.format or self.path.suffix.lstrip(".") or "other"

    @cached_property
    def digest(self) -> str:
        """Names the content, so that a file can move, but an edited one is run again."""
        digest = hashlib.sha256()
        try:
            for part in sorted(self.path.glob("*.[cC][sS][vV]")) if self.path.is_dir() else [self.path]:
                with part.open("rb") as stream:
                    digest.update(hashlib.file_digest(stream, "sha256").digest())
        except OSError as error:
            raise InputError(f"{self.path}: cannot be read: {error.strerror}") from None
        return digest.hexdigest()[:16]

    def gap(self, value: float) -> float | None:
        best = self.reference.best_known
        return None if best is None else gap_to(best, value)


def gap_to(best: float, value: float) -> float:
    return (value - best) / (abs(best) or 1)


def select_cases(
    files: Sequence[Path],
    bounds: Path | None = None,
    *,
    panel: bool = False,
    format: str | None = None,
    instances: Sequence[str] = (),
) -> list[Case]:
    """A folder stands for the table's files in it, and no files at all for the whole table."""
    if bounds is None and (panel or not files):
        raise InputError("--panel needs --bounds" if panel else "name the files to run, or give --bounds")
    references = read_bounds(bounds) if bounds else {}
    listed = {
        path: [row for row in rows if not instances or any(map(row.is_of, instances))]
        for path, rows in references.items()
    }
    chosen = {} if files else listed
    for file in files:
        inside = {path: rows for path, rows in listed.items() if file.resolve() in path.parents}
        chosen |= inside or {file.resolve(): _rows_to_run(file, references_for(file, references), instances)}
    cases = [
        Case(path, row.model_copy(update={"format": format or row.format}))
        for path, rows in chosen.items()
        for row in rows
        if row.panel or not panel
    ]
    if not cases:
        missing = f"lists no instance {' or '.join(instances)}" if instances else "lists no files"
        raise InputError(f"{bounds}: " + ("none of the files is on its panel" if panel else missing))
    return cases


def _rows_to_run(file: Path, rows: list[Reference], instances: Sequence[str]) -> list[Reference]:
    """An instance that the table lacks is run all the same, in the format of the file's other rows."""
    if not instances:
        return rows or [Reference(file=str(file))]
    name, format = (rows[0].file, rows[0].format) if rows else (str(file), None)
    return [
        next((row for row in rows if row.is_of(each)), Reference(file=name, format=format, instance=each))
        for each in dict.fromkeys(instances)
    ]
