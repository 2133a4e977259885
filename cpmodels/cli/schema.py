"""`cpmodels schema`."""

from pathlib import Path
from typing import Annotated

import typer

from cpmodels.cli import actions


def schema(
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="Write it to this file instead.")
    ] = None,
) -> None:
    """Print the JSON Schema of problem files, with which an editor completes and checks them."""
    actions.schema.run(output)
