"""`cpmodels convert`."""

from pathlib import Path
from typing import Annotated

import typer

from cpmodels.base.errors import InputError
from cpmodels.cli import actions
from cpmodels.cli.common import Format, Instance


def convert(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A problem, or with --problem a result.")],
    output: Annotated[
        list[Path],
        typer.Option(
            "--output",
            "-o",
            metavar="OUT",
            help="Where to write: .json, .yaml, .xlsx, .csv, .fjs, .dzn, or a folder for CSV files. "
            "May be repeated.",
        ),
    ],
    format: Format = None,
    instance: Instance = None,
    to: Annotated[
        str | None,
        typer.Option("--to", metavar="F", help="The format to write, where OUT's extension does not say."),
    ] = None,
    problem: Annotated[
        Path | None,
        typer.Option("--problem", metavar="FILE", help="The problem of which FILE is a result."),
    ] = None,
) -> None:
    """Write a problem or a result in another format.

    Nothing of a problem is lost: a format that cannot hold all of it is refused.
    """
    if problem is None:
        actions.convert.convert_problem(file, format, instance, output, to)
    elif to is not None:
        raise InputError("--to is for problems; a result's format follows from the extension of OUT")
    else:
        raise typer.Exit(actions.convert.convert_result(file, problem, format, instance, output))
