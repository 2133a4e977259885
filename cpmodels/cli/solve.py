"""`cpmodels solve`."""

from pathlib import Path
from typing import Annotated

import typer

from cpmodels.cli import actions
from cpmodels.cli.common import (
    AsJson,
    Format,
    Instance,
    Iterations,
    ProblemFile,
    Quiet,
    Seed,
    TimeLimit,
    Workers,
)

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
    instance: Instance = None,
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
    status = actions.solve.run(
        file,
        format,
        instance,
        outputs or [],
        time_limit=time_limit,
        iterations=iterations,
        start_from=start_from,
        now=now,
        minizinc=minizinc,
        cpsat=cpsat or [],
        as_json=as_json,
        quiet=quiet,
        workers=workers,
        seed=seed,
        method="minizinc" if minizinc and method == "auto" else method,
        warm_start=warm_start,
        solver=solver,
        cluster=cluster,
    )
    raise typer.Exit(status)
