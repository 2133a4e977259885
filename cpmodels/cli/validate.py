"""`cpmodels validate`."""

from pathlib import Path
from typing import Annotated

import typer

from cpmodels.base.errors import InputError
from cpmodels.cli import actions
from cpmodels.cli.common import AsJson, Format, Instance, Quiet, Seed, Workers

File = Annotated[Path | None, typer.Argument(metavar="[FILE]", help="The problem, unless --random is given.")]
Count = Annotated[
    int | None, typer.Option("--random", metavar="N", help="Validate N small random problems of all kinds.")
]
TimeForEach = Annotated[
    float, typer.Option("--time-limit", metavar="SECONDS", help="The time for each model.")
]
Solver = Annotated[str, typer.Option("--solver", metavar="NAME", help="The solver that MiniZinc uses.")]
SaveTo = Annotated[
    Path, typer.Option("--save-to", metavar="FOLDER", help="Where random problems that fail are saved.")
]


def validate(
    file: File = None,
    count: Count = None,
    seed: Seed = 0,
    format: Format = None,
    instance: Instance = None,
    time_limit: TimeForEach = 10,
    workers: Workers = None,
    solver: Solver = "gecode",
    save_to: SaveTo = Path("validation-failures"),
    as_json: AsJson = False,
    quiet: Quiet = False,
) -> None:
    """Hold CP-SAT, MiniZinc, the heuristics and the checker against each other.

    The exit status is 0 if they agree, 1 if they do not, and 2 for bad input.
    """
    if (file is None) == (count is None):
        raise InputError("give either a problem's file or --random N")
    status = actions.validate.run(
        file,
        format,
        instance,
        count or 0,
        save_to,
        as_json=as_json,
        quiet=quiet,
        time_limit=time_limit,
        workers=workers,
        seed=seed,
        solver=solver,
    )
    raise typer.Exit(status)
