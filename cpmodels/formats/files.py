"""Bytes in and out: limits on what is read, and no half-written or overwritten files."""

import os
import stat
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

from cpmodels.base.errors import InputError
from cpmodels.base.limits import MAX_FAULTS, MAX_FILE_BYTES, MEGABYTE

AnyPath: TypeAlias = str | os.PathLike[str]
Notice: TypeAlias = Callable[[str], object]


def silent(_message: str) -> None:
    """The `Notice` of a reading that nobody asked for."""


@contextmanager
def blaming(place: object) -> Iterator[None]:
    """Put a place, such as a file's name, before each fault, and keep each on one printable line."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{place}: {(error.strerror or str(error)).lower()}") from None
    except InputError as error:
        faults = list(error.faults[:MAX_FAULTS])
        if len(error.faults) > MAX_FAULTS:
            faults.append(f"and {len(error.faults) - MAX_FAULTS:,} more faults")
        raise InputError(*(_printable(f"{place}: {fault}") for fault in faults)) from None


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def refuse_size(size: int, limit: int, what: str = "the file") -> None:
    if size > limit:
        raise InputError(f"{what} is larger than the limit of {limit // MEGABYTE} MB")


def read_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        refuse_size(size, MAX_FILE_BYTES)
        # A pipe does not say how long it is.
        data = file.read() if size else file.read(MAX_FILE_BYTES + 1)
    refuse_size(len(data), MAX_FILE_BYTES)
    return data


def write_atomically(path: AnyPath, data: bytes) -> None:
    """Whatever happens, the file holds either what it held before or all of `data`."""
    with blaming(f"{path}: cannot be written"):
        if _is_stream(Path(path)):
            Path(path).write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        draft = draft_for(target)
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def draft_for(target: Path) -> Path:
    """An unused name beside `target`, from where a rename is atomic."""
    return target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")


def check_output(path: AnyPath, inputs: Iterable[AnyPath] = (), *, folder: bool = False) -> None:
    """Refuse a file (or a `folder`) that cannot be written, or whose writing would change an input."""
    with blaming(path):
        target = Path(os.path.realpath(path))
        for source in map(Path, inputs):
            _spare(source, target)
        if _is_stream(Path(path)):
            return
        if target.exists() and target.is_dir() != folder:
            raise InputError("is a file, not a folder" if folder else "is a folder, not a file")
        if not target.parent.is_dir():
            raise InputError(f"there is no folder {Path(path).parent}")
        if not os.access(target.parent, os.W_OK | os.X_OK):
            raise InputError("its folder cannot be written to")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError("is read-only")


def _spare(source: Path, target: Path) -> None:
    if _same(source, target):
        raise InputError("is an input, and is never overwritten; choose another name")
    if target.is_dir() and _same(source.parent, target):
        raise InputError(f"holds the input {source.name}; choose another folder")
    # A new CSV file there would be read as one more sheet.
    if _same(source, target.parent) and (target.exists() or target.suffix.lower() == ".csv"):
        raise InputError(f"would change the input folder {source}; write it elsewhere")
    if source.is_dir() and any(_same(member, target) for member in source.iterdir()):
        raise InputError(f"is part of the input folder {source}; choose another name")


def _same(one: Path, other: Path) -> bool:
    return one.exists() and other.exists() and one.samefile(other)


def _is_stream(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()
