"""`cpmodels validate`."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cpmodels.base.errors import InputError
from cpmodels.cli.common import AsJson, Format, Quiet, Seed, Workers, load_problem, print_json, tell
from cpmodels.cli.process import FAILED_CHECK, INTERRUPTED, SUCCESS, signals_as_event
from cpmodels.report.text import printable

if TYPE_CHECKING:
    from cpmodels.validation.findings import Validation

PROGRESS_EVERY = 25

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
    from cpmodels.validation import printing, validating

    problem = None if file is None else load_problem(file, format)
    with signals_as_event() as stop:
        shared: dict[str, Any] = {"workers": workers, "seed": seed, "solver": solver, "stop": stop}
        if problem is None:
            validations = _at_random(count or 0, save_to, quiet, time_limit=time_limit, **shared)
        else:
            validations = [validating.validate(problem, time_limit, **shared)]
    if as_json:
        _print_as_json(validations, several=problem is None)
    else:
        _print(printing.summary_of(validations) if problem is None else printing.lines_of(validations[0]))
    raise typer.Exit(FAILED_CHECK if not all(validations) else INTERRUPTED if stop.is_set() else SUCCESS)


def _at_random(count: int, save_to: Path, quiet: bool, **arguments: Any) -> list["Validation"]:
    from itertools import count as counter

    from cpmodels.formats.files import check_output
    from cpmodels.validation.sweep import saved_path, validate_random

    numbers = counter(1)

    def report(validation: "Validation") -> None:
        for disagreement in validation.disagreements:
            tell(f"{saved_path(save_to, validation.problem)}: {disagreement}")
        if (done := next(numbers)) % PROGRESS_EVERY == 0 and not quiet:
            tell(f"{done} of {count} problems validated")

    check_output(save_to, folder=True)
    return validate_random(count, save_to=save_to, progress=report, **arguments)


def _print(lines: Iterable[str]) -> None:
    print("\n".join(map(printable, lines)))


def _print_as_json(validations: list["Validation"], several: bool) -> None:
    import json

    records = [
        {"name": each.problem.name, "ok": each.ok, **each.model_dump(exclude={"problem"})}
        for each in validations
    ]
    print_json(json.dumps(records if several else records[0], indent=1, ensure_ascii=False))
