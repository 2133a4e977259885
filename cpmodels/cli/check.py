"""`cpmodels check`."""

from pathlib import Path
from typing import Annotated

import typer

from cpmodels.cli import actions
from cpmodels.cli.common import AsJson, Format, Instance, ProblemFile

ResultFile = Annotated[
    Path, typer.Argument(metavar="RESULT", help="The schedule: .json, .csv or .xlsx, perhaps edited by hand.")
]


def check(
    file: ProblemFile,
    result: ResultFile,
    format: Format = None,
    instance: Instance = None,
    as_json: AsJson = False,
) -> None:
    """Hold a schedule against every rule of its problem.

    The exit status is 0 if it keeps them all, 1 if it breaks one, and 2 for bad input.
    """
    raise typer.Exit(actions.check.run(file, result, format, instance, as_json))
