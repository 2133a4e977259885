"""The files that one `solve` writes: those asked for, and a backup when none of those could be read back."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from cpmodels.api import writing
from cpmodels.base.errors import InputError
from cpmodels.cli.common import tell
from cpmodels.results.result import Problem, Result
from cpmodels.search.options import DEFAULT_TIME_LIMIT

# These can say why there is no schedule.
_WITHOUT_SCHEDULE = (".json", ".yaml", ".yml", ".html")


class OutputFiles:
    """Checks the paths at once. `inputs` begins with the problem's file."""

    def __init__(
        self, problem: Problem, paths: Sequence[Path], inputs: Sequence[Path], time_limit: float
    ) -> None:
        writing.check_result_paths(paths, inputs)
        writing.load_writers(paths)
        self.failed = False
        self._problem = problem
        self._name = inputs[0].resolve().stem
        self._is_long = time_limit > DEFAULT_TIME_LIMIT
        self._paths = sorted(dict.fromkeys(paths), key=lambda path: writing.RESULTS.index(_suffix(path)))
        self._reloadable = [path for path in self._paths if _suffix(path) in writing.RELOADABLE]
        self._written: list[Path] = []
        self._backup: Path | None = None

    def checkpoint(self, result: Result) -> None:
        """Keep the best schedule so far where `--from` can read it."""
        saved = bool(self._reloadable) and self._attempt(self._reloadable[0], result) is None
        if self._is_long and not saved:
            is_first = self._backup is None
            if self._write_backup(result) and is_first:
                tell(f"Keeping the best schedule so far in {self._backup}, for --from.")

    def write_reloadable(self, result: Result) -> None:
        """Write what holds the whole result. That comes before printing, which a full pipe can block."""
        for path in self._reloadable:
            self._write(path, result)

    def finish(self, result: Result, printed_whole: bool) -> None:
        """Write the pictures, and keep the backup only if the result would be lost without it."""
        for path in self._paths:
            if path not in self._reloadable:
                self._write(path, result)
        if self._written:
            tell(f"Wrote {', '.join(map(str, self._written))}")
        is_safe = printed_whole or any(path in self._written for path in self._reloadable)
        is_costly = self.failed or (self._is_long and result.seconds > DEFAULT_TIME_LIMIT)
        if result.schedule is not None and is_costly and not is_safe:
            if self._write_backup(result):
                tell(f"The result is kept in {self._backup}")
        elif self._backup:
            with suppress(OSError):
                self._backup.unlink()

    def _write(self, path: Path, result: Result) -> None:
        if result.schedule is None and _suffix(path) not in _WITHOUT_SCHEDULE:
            tell(f"{path} was not written: there is no schedule")
        elif fault := self._attempt(path, result):
            self.failed = True
            tell(f"error: {fault}")
        else:
            self._written.append(path)

    def _attempt(self, path: Path, result: Result) -> str | None:
        """Write one file, and return what went wrong. No failure may cost the user the other files."""
        try:
            writing.write(self._problem, path, result)
        except InputError as error:
            return "; ".join(error.faults)
        except Exception as error:
            return f"{path}: was not written: {type(error).__name__}: {error}"
        return None

    def _write_backup(self, result: Result) -> bool:
        for path in self._places_for_backup():
            if self._attempt(path, result) is None:
                self._backup = path
                return True
        return False

    def _places_for_backup(self) -> Iterator[Path]:
        """Each new place is claimed as an empty file, so that no other file is replaced."""
        if self._backup:
            yield self._backup
            return
        for folder in (Path(), Path(tempfile.gettempdir())):
            with suppress(OSError):
                path = _new_file(folder, self._name)
                yield path
                path.unlink()


def _new_file(folder: Path, name: str) -> Path:
    for attempt in count(1):
        path = folder / (f"{name}.best.json" if attempt == 1 else f"{name}.best-{attempt}.json")
        with suppress(FileExistsError):
            path.touch(exist_ok=False)
            break
    return path


def _suffix(path: Path) -> str:
    return path.suffix.lower()
