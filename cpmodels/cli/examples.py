"""`cpmodels examples`."""

from pathlib import Path
from typing import Annotated

import typer

from cpmodels.api.examples import example, example_paths
from cpmodels.base.errors import InputError
from cpmodels.cli.common import tell

Names = Annotated[list[str] | None, typer.Argument(metavar="[NAME]...", help="The examples to copy.")]
Folder = Annotated[
    Path | None,
    typer.Option("--to", metavar="FOLDER", help="Copy into this folder; without names, copy them all."),
]


def examples(names: Names = None, folder: Folder = None) -> None:
    """List the bundled example problems, or copy some to work on."""
    if names:
        _copy([example(name) for name in dict.fromkeys(names)], folder or Path())
    elif folder:
        _copy(example_paths(), folder)
    else:
        _list(example_paths())


def _list(paths: list[Path]) -> None:
    from cpmodels.formats.reading import read
    from cpmodels.report.summary import size_of

    width = max((len(path.name) for path in paths), default=0)
    for path in paths:
        print(f"{path.name:{width}}  {size_of(read(path))}")
    tell("`cpmodels examples NAME` copies one into this folder.")


def _copy(paths: list[Path], folder: Path) -> None:
    from cpmodels.formats.files import blaming, write_atomically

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
