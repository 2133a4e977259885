"""`cpmodels examples`."""

from pathlib import Path
from typing import Annotated

import typer

from cpmodels.api.examples import example, example_paths
from cpmodels.cli import actions

Names = Annotated[list[str] | None, typer.Argument(metavar="[NAME]...", help="The examples to copy.")]
Folder = Annotated[
    Path | None,
    typer.Option("--to", metavar="FOLDER", help="Copy into this folder; without names, copy them all."),
]


def examples(names: Names = None, folder: Folder = None) -> None:
    """List the bundled example problems, or copy some to work on."""
    if names:
        actions.copy_examples.run([example(name) for name in dict.fromkeys(names)], folder or Path())
    elif folder:
        actions.copy_examples.run(example_paths(), folder)
    else:
        actions.list_examples.run(example_paths())
