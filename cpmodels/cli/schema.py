"""`cpmodels schema`."""

from pathlib import Path
from typing import Annotated

import typer

from cpmodels.cli.common import print_json


def schema(
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="Write it to this file instead.")
    ] = None,
) -> None:
    """Print the JSON Schema of problem files, with which an editor completes and checks them."""
    from cpmodels.formats.files import write_atomically
    from cpmodels.formats.schema import schema_json

    if output is None:
        print_json(schema_json())
    else:
        write_atomically(output, schema_json().encode())
