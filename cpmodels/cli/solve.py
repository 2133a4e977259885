"""`cpmodels solve`."""

import json
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cpmodels.base.errors import InputError
from cpmodels.cli.common import (
    AsJson,
    Format,
    ProblemFile,
    Quiet,
    Seed,
    TimeLimit,
    Workers,
    load_problem,
    print_json,
    tell,
)
from cpmodels.cli.process import BAD_INPUT, INFEASIBLE, NO_SCHEDULE, SUCCESS, signals_as_event

if TYPE_CHECKING:
    from cpmodels.results.result import Problem, Result

EXIT_STATUS = {"optimal": SUCCESS, "feasible": SUCCESS, "infeasible": INFEASIBLE, "unknown": NO_SCHEDULE}
# What reading and other preparations take beyond this comes out of the time limit.
FREE_SECONDS = 0.5

Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--output", "-o", metavar="OUT", help="Write a .json, .csv, .xlsx, .html, .svg or .png. Repeatable."
    ),
]
Method = Annotated[str, typer.Option("--method", metavar="M", help="auto, cp, lns, minizinc or heuristic.")]
WarmStart = Annotated[
    str, typer.Option(metavar="NAME", help="The heuristic that gives the first schedule, or none.")
]
Iterations = Annotated[
    int | None,
    typer.Option(metavar="N", help="Limit the work instead of the time. With one worker, runs then repeat."),
]
StartFrom = Annotated[
    Path | None, typer.Option("--from", metavar="RESULT", help="Start from the schedule in this file.")
]
Now = Annotated[
    str | None,
    typer.Option(metavar="T", help="Replan: keep what began before T, a number or a date. Needs --from."),
]
Solver = Annotated[str, typer.Option(metavar="NAME", help="The solver that --method minizinc runs.")]
MiniZincFile = Annotated[
    Path | None,
    typer.Option("--minizinc", metavar="FILE", help="Add your own MiniZinc text. Implies --method minizinc."),
]
CpSatSettings = Annotated[
    list[str] | None, typer.Option("--cpsat", metavar="NAME=VALUE", help="A CP-SAT parameter. Repeatable.")
]
Cluster = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Search on this Dask cluster.")]


def solve(
    file: ProblemFile,
    outputs: Outputs = None,
    format: Format = None,
    time_limit: TimeLimit = None,
    workers: Workers = None,
    seed: Seed = 0,
    method: Method = "auto",
    warm_start: WarmStart = "auto",
    iterations: Iterations = None,
    start_from: StartFrom = None,
    now: Now = None,
    solver: Solver = "gecode",
    minizinc: MiniZincFile = None,
    cpsat: CpSatSettings = None,
    cluster: Cluster = None,
    as_json: AsJson = False,
    quiet: Quiet = False,
) -> None:
    """Find a schedule for a shop or a brewery.

    Ctrl-C ends the search early, with the best schedule so far. The exit status is 0 with a schedule,
    2 for bad input, 3 if no schedule exists, and 4 if none was found in time.
    """
    from cpmodels.api import solving
    from cpmodels.cli.outputs import OutputFiles
    from cpmodels.report.progress import showing_progress
    from cpmodels.search.options import time_limit_for

    began = time.monotonic()
    problem = load_problem(file, format)
    arguments: dict[str, Any] = {
        "workers": workers,
        "seed": seed,
        "method": "minizinc" if minizinc and method == "auto" else method,
        "warm_start": warm_start,
        "iterations": iterations,
        "start_from": _old_plan(start_from, problem) if start_from else None,
        "now": None if now is None else _moment(now, problem),
        "solver": solver,
        "minizinc_text": _text_of(minizinc) if minizinc else "",
        "cpsat_parameters": dict(map(_parameter, cpsat or ())),
        "cluster": cluster,
    }
    time_limit = time_limit_for(time_limit, iterations)
    inputs = [path for path in (file, start_from, minizinc) if path]
    files = OutputFiles(problem, outputs or [], inputs, time_limit)
    seconds = _time_left(time_limit, time.monotonic() - began)

    with signals_as_event() as stop:
        with showing_progress(quiet) as progress:
            result = solving.solve(
                problem, seconds, progress=progress, checkpoint=files.checkpoint, stop=stop, **arguments
            )
        files.secure(result)
        try:
            _print(problem, result, as_json)
        finally:
            files.finish(result, printed_whole=as_json)
    raise typer.Exit(BAD_INPUT if files.failed else EXIT_STATUS[result.status])


def _print(problem: "Problem", result: "Result", as_json: bool) -> None:
    if as_json:
        from cpmodels.formats.writing import result_json

        print_json(result_json(problem, result))
    else:
        from cpmodels.report.terminal import print_result

        print_result(problem, result)
    for warning in result.warnings:
        tell(f"warning: {warning}")


def _time_left(time_limit: float, preparing: float) -> float:
    if time_limit <= 0 or preparing <= FREE_SECONDS:
        return time_limit
    return max(time_limit - (preparing - FREE_SECONDS), time_limit / 2)


def _old_plan(path: Path, problem: "Problem") -> "Result":
    from cpmodels.formats.reading import read_result

    result = read_result(path, problem, notice=tell)
    if result.schedule is None:
        raise InputError(f"{path}: holds no schedule to start from: its status is {result.status}")
    return result


def _moment(text: str, problem: "Problem") -> float:
    from cpmodels.base.dates import time_of

    try:
        return time_of(problem, text)
    except InputError as error:
        raise InputError(f"--now: {error}") from error


def _text_of(path: Path) -> str:
    from cpmodels.formats.decoding import decode
    from cpmodels.formats.files import blaming, read_bytes

    with blaming(path):
        return decode(read_bytes(path), tell)


def _parameter(setting: str) -> tuple[str, object]:
    """`NAME=VALUE`, where the value is a number, a truth value or a list if it reads as one in JSON."""
    name, _, text = (part.strip() for part in setting.partition("="))
    if not name or not text:
        raise InputError(f"--cpsat: write NAME=VALUE, as in linearization_level=2, not {setting!r}")
    try:
        return name, json.loads(text.lower() if text in ("True", "False") else text)
    except ValueError:
        return name, text
