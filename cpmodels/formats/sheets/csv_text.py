"""CSV files, alone or as a folder with a file for each sheet."""

import csv
import io
import re
import shutil
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from cpmodels.base.dates import iso
from cpmodels.base.errors import InputError
from cpmodels.base.limits import MAX_FILE_BYTES
from cpmodels.formats.decoding import decode
from cpmodels.formats.files import Notice, blaming, draft_for, read_bytes, refuse_size, write_atomically
from cpmodels.formats.sheets.grid import CellCount, Sheet, Table, guarded, keyword, refuse_rows

_DELIMITERS = ",;\t|"
_HEADER_WORDS = re.compile(
    r"(job|order|machine|duration|name|setting|value|measure|weight|start|end|wort|demand|brewhouse|cycle"
    r"|tank|capacity|yeast|limit)"
)


def parse_csv(text: str, name: str, count: CellCount | None = None) -> Sheet:
    declared = re.match(r'"?sep=([,;\t|])"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda mark: _fit(text[:20_000], mark))
    count = count or CellCount()
    # A single line can hold millions of cells, so they are counted before it is split.
    CellCount().add(count.cells + text.count(delimiter))
    try:
        rows = count.filled(_rows(text, delimiter))
    except InputError:
        # Spaces after a closing quote are the one slip whose meaning is plain.
        trimmed = re.sub(rf'" +(?=[{delimiter}\r\n]|\Z)', '"', text)
        if trimmed == text:
            raise
        rows = count.filled(_rows(trimmed, delimiter))
    return Sheet(name, rows, delimiter)


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    done = 0
    for_reading = io.StringIO(text, newline="")
    try:
        for row in csv.reader(for_reading, delimiter=delimiter, skipinitialspace=True, strict=True):
            done += 1
            yield row
    except csv.Error as error:
        too_long = "limit" in str(error)
        cause = (
            "a cell is too long, or its quote never closes" if too_long else "a quote does not close its cell"
        )
        raise InputError(f"row {done + 1}: {cause}") from None


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """The right delimiter is the one that brings out a header."""
    rows = [line.split(delimiter) for line in sample.splitlines()[:50]]
    words = (sum(bool(_HEADER_WORDS.match(keyword(cell))) for cell in row) for row in rows)
    return max(words, default=0), sum(len(row) > 1 for row in rows)


def read_folder(folder: Path, notice: Notice) -> list[Sheet]:
    files = [
        file
        for file in sorted(folder.iterdir())
        if file.suffix.lower() in (".csv", ".tsv")
        and not file.name.startswith((".", "~$"))
        and file.is_file()
    ]
    if not files:
        raise InputError("the folder holds no CSV files")
    refuse_size(sum(file.stat().st_size for file in files), MAX_FILE_BYTES, "the folder")
    sheets, faults, count = [], list[str](), CellCount()
    for file in files:
        try:
            sheets.append(_read_member(file, notice, count))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return sheets


def _read_member(file: Path, notice: Notice, count: CellCount) -> Sheet:
    with blaming(file.name):
        text = decode(read_bytes(file), lambda message: notice(f"{file.name}: {message}"), may_be_empty=True)
        return parse_csv(text, file.name, count)


def csv_bytes(table: Table) -> bytes:
    refuse_rows(len(table.rows) + 1)
    output = io.StringIO(newline="")
    csv.writer(output).writerows([table.header, *(map(_spelt, row) for row in table.rows)])
    text = output.getvalue()
    # Excel takes a file without a byte-order mark for the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _spelt(value: Any) -> Any:
    if isinstance(value, str):
        return guarded(value, typed=False)
    if isinstance(value, bool):
        return str(value).lower()
    return iso(value, " ") if isinstance(value, datetime) else value


def write_folder(folder: Path, tables: Sequence[Table]) -> None:
    """A new folder appears whole or not at all. In an old one each sheet is replaced, empty ones too."""
    files = {f"{table.name}.csv": csv_bytes(table) for table in tables}
    if folder.is_dir():
        for name, data in files.items():
            write_atomically(folder / name, data)
        return
    draft = draft_for(folder)
    try:
        draft.mkdir()
        for name, data in files.items():
            write_atomically(draft / name, data)
        draft.rename(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
