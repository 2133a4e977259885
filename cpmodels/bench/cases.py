"""The files to run."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from cpmodels.base.errors import InputError
from cpmodels.bench.bounds import Reference, read_bounds, reference_for


@dataclass(frozen=True)
class Case:
    path: Path
    reference: Reference

    @property
    def name(self) -> str:
        return self.reference.file

    @property
    def family(self) -> str:
        return self.reference.family or self.reference.format or self.path.suffix.lstrip(".") or "other"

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
    files: Sequence[Path], bounds: Path | None = None, *, panel: bool = False, format: str | None = None
) -> list[Case]:
    """A folder stands for the table's files in it, and no files at all for the whole table."""
    if bounds is None and (panel or not files):
        raise InputError("--panel needs --bounds" if panel else "name the files to run, or give --bounds")
    references = read_bounds(bounds) if bounds else {}
    chosen = {} if files else references
    for file in files:
        inside = {path: row for path, row in references.items() if file.resolve() in path.parents}
        chosen |= inside or {file.resolve(): reference_for(file, references) or Reference(file=str(file))}
    cases = [
        Case(path, reference.model_copy(update={"format": format or reference.format}))
        for path, reference in chosen.items()
        if reference.panel or not panel
    ]
    if not cases:
        raise InputError(f"{bounds}: " + ("none of the files is on its panel" if panel else "lists no files"))
    return cases
