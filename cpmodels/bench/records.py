"""The results file: a line of JSON for each run, on disk before the next run begins."""

import os
from pathlib import Path
from typing import Literal

from pydantic import ValidationError

from cpmodels.base.errors import InputError
from cpmodels.base.fields import Frozen
from cpmodels.results.result import Stage, Status

LINE_START = b'{"key":'


class Key(Frozen):
    """All that a run depends on. `time_limit` is None if only the iterations are limited."""

    digest: str
    format: str | None
    method: str
    version: str
    seed: int
    time_limit: float | None
    iterations: int | None
    workers: int
    label: str
    instance: str | None = None


class Record(Frozen):
    """`history` has the seconds and value of each improvement. `invalid` means that the checker refused."""

    key: Key
    file: str
    status: Status | Literal["invalid"]
    objective: int | float | None = None
    bound: int | float | None = None
    seconds: float = 0
    history: tuple[tuple[float, int | float], ...] = ()
    stages: tuple[Stage, ...] = ()
    notes: tuple[str, ...] = ()


class ResultsFile:
    """It is only ever appended to. A line that a kill cut short is passed over, and its run made again."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.records: dict[Key, Record] = {}
        try:
            with path.open("a+b") as stream:
                stream.seek(0)
                for number, line in enumerate(stream, 1):
                    self._load(line.strip(b"\0 \r\n"), number)
        except OSError as error:
            raise InputError(f"{path}: cannot keep the results there: {error.strerror}") from None

    def append(self, record: Record) -> None:
        with self.path.open("a+b") as stream:
            stream.seek(max(stream.tell() - 1, 0))
            ends_in_mid_line = stream.read(1) not in (b"", b"\n")
            if ends_in_mid_line:
                stream.write(b"\n")
            stream.write(record.model_dump_json().encode() + b"\n")
            stream.flush()
            os.fsync(stream.fileno())
        self.records[record.key] = record

    def _load(self, line: bytes, number: int) -> None:
        try:
            record = Record.model_validate_json(line)
        except ValidationError as error:
            begins_like_a_run = LINE_START.startswith(line[: len(LINE_START)])
            is_truncated = begins_like_a_run and error.errors()[0]["type"] == "json_invalid"
            if not is_truncated:
                raise InputError(
                    f"{self.path}, line {number}: this is not a benchmark run; name another results file"
                ) from None
        else:
            self.records[record.key] = record
