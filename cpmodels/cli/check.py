"""`cpmodels check`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from cpmodels.base.errors import InputError
from cpmodels.cli.common import AsJson, Format, ProblemFile, load_problem, print_json, tell
from cpmodels.cli.process import FAILED_CHECK, SUCCESS

ResultFile = Annotated[
    Path, typer.Argument(metavar="RESULT", help="The schedule: .json, .csv or .xlsx, perhaps edited by hand.")
]


def check(file: ProblemFile, result: ResultFile, format: Format = None, as_json: AsJson = False) -> None:
    """Hold a schedule against every rule of its problem.

    The exit status is 0 if it keeps them all, 1 if it breaks one, and 2 for bad input.
    """
    from cpmodels.formats.reading import read_result
    from cpmodels.results import checking

    problem = load_problem(file, format)
    claimed = read_result(result, problem, notice=tell)
    try:
        verdict = checking.check(problem, claimed)
    except InputError as error:
        raise InputError(*(f"{result}: {fault}" for fault in error.faults)) from error
    if as_json:
        print_json(json.dumps({"ok": verdict.ok, **verdict.model_dump()}, indent=1, ensure_ascii=False))
    else:
        from cpmodels.report.terminal import print_verdict

        print_verdict(verdict, claimed.objective)
    raise typer.Exit(SUCCESS if verdict.ok else FAILED_CHECK)
