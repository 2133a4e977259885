"""`cpmodels convert`."""

from pathlib import Path
from typing import Annotated

import typer

from cpmodels.base.errors import InputError
from cpmodels.cli.common import Format, load_problem, tell
from cpmodels.cli.process import FAILED_CHECK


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
        _convert_problem(file, format, output, to)
    elif to is not None:
        raise InputError("--to is for problems; a result's format follows from the extension of OUT")
    else:
        _convert_result(file, problem, format, output)


def _convert_problem(file: Path, format: str | None, outputs: list[Path], to: str | None) -> None:
    from cpmodels.formats.files import blaming, check_output
    from cpmodels.formats.writing import problem_target, write_problem

    for path in outputs:
        with blaming(path):
            is_folder = problem_target(path, to) == "folder"
        check_output(path, [file], folder=is_folder)
    problem = load_problem(file, format)
    for path in outputs:
        write_problem(problem, path, to, notice=tell)
        tell(f"wrote {path}")


def _convert_result(file: Path, problem_file: Path, format: str | None, outputs: list[Path]) -> None:
    from cpmodels.api.writing import write
    from cpmodels.formats.files import check_output
    from cpmodels.formats.reading import read_result
    from cpmodels.results.checking import check

    for path in outputs:
        check_output(path, [file, problem_file])
    problem = load_problem(problem_file, format)
    result = read_result(file, problem, notice=tell)
    if result.schedule is not None:
        verdict = check(problem, result)
        if not verdict.ok:
            tell(f"error: {file}: {verdict.violations[0]}; `cpmodels check` lists all that is wrong")
            raise typer.Exit(FAILED_CHECK)
        if result.objective is None:
            result = result.model_copy(update={"objective": verdict.objective, "measures": verdict.measures})
    for path in outputs:
        write(problem, path, result)
        tell(f"wrote {path}")
