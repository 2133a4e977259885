"""Copies examples into a folder, and never over a file that the user has changed."""

from pathlib import Path

from cpmodels.base.errors import InputError
from cpmodels.formats.files import blaming, write_atomically


def run(paths: list[Path], folder: Path) -> None:
    copies = {
        folder / file.relative_to(path.parent): file.read_bytes()
        for path in paths
        for file in (sorted(path.glob("*.csv")) if path.is_dir() else [path])
    }
    changed = [copy for copy, data in copies.items() if copy.exists() and copy.read_bytes() != data]
    if changed:
        raise InputError(
            *(f"{copy}: exists and differs; move it, or choose another --to" for copy in changed)
        )
    for copy, data in copies.items():
        with blaming(f"{copy.parent}: the folder cannot be made"):
            copy.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(copy, data)
    for path in paths:
        print(folder / path.name)
