"""`cpmodels pareto`."""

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

Measures = Annotated[
    str | None,
    typer.Option(metavar="A,B[,C]", help="The measures to trade off.  [default: those of the objective]"),
]
Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="OUT",
        help="Write the front: .json (with the schedules), .csv, .xlsx, .html, .svg or .png. Repeatable.",
    ),
]
Schedules = Annotated[
    list[Path] | None,
    typer.Option(metavar="OUT", help="Write each point's schedule: plan.xlsx gives plan-1.xlsx and so on."),
]
Method = Annotated[str, typer.Option("--method", metavar="M", help="auto, exact or approximate.")]


def pareto(
    file: ProblemFile,
    measures: Measures = None,
    outputs: Outputs = None,
    schedules: Schedules = None,
    format: Format = None,
    instance: Instance = None,
    time_limit: TimeLimit = None,
    workers: Workers = None,
    seed: Seed = 0,
    method: Method = "auto",
    iterations: Iterations = None,
    as_json: AsJson = False,
    quiet: Quiet = False,
) -> None:
    """Find the trade-offs between a shop's measures.

    The front is exact if it could be proved in time, and says so. Ctrl-C keeps the front so far.
    """
    status = actions.pareto.run(
        file,
        format,
        instance,
        outputs or [],
        schedules or [],
        as_json=as_json,
        quiet=quiet,
        measures=measures,
        time_limit=time_limit,
        workers=workers,
        seed=seed,
        method=method,
        iterations=iterations,
    )
    raise typer.Exit(status)
