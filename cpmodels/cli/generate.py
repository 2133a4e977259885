"""`cpmodels generate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from cpmodels.base.errors import InputError
from cpmodels.cli import actions
from cpmodels.cli.common import Seed

VARIANTS = ("cell", "furniture", "fjsp", "parallel", "energy", "brewery")


def _count(help: str) -> Any:
    return typer.Option(metavar="N", help=help)


def _share(help: str) -> Any:
    return typer.Option(metavar="X", help=help)


def generate(
    context: typer.Context,
    variant: Annotated[str, typer.Argument(metavar="VARIANT", help=f"{', '.join(VARIANTS)}.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="Write a .json, .yaml, .xlsx, .fjs or a folder."),
    ] = None,
    seed: Seed = 0,
    jobs: Annotated[int | None, _count("Shops: the number of jobs.")] = None,
    machines: Annotated[int | None, _count("Shops: the number of machines.")] = None,
    operations: Annotated[int | None, _count("fjsp, energy: the operations of a job.")] = None,
    flexibility: Annotated[float | None, _share("fjsp, energy: the chance that a machine is able.")] = None,
    skip_chance: Annotated[float | None, _share("cell, furniture: the chance of skipping a machine.")] = None,
    max_processing: Annotated[int | None, _count("parallel: the longest processing time.")] = None,
    setup_ratio: Annotated[float | None, _share("parallel: lambda, longest setup to longest job.")] = None,
    tardiness_factor: Annotated[float | None, _share("parallel: T, how tight the due dates are.")] = None,
    due_range: Annotated[float | None, _share("parallel: R, how far the due dates spread.")] = None,
    alpha: Annotated[float | None, _share("parallel: the weight of tardiness against flow time.")] = None,
    brews: Annotated[int | None, _count("brewery: the demand, in brews.")] = None,
    tanks: Annotated[int | None, _count("brewery: the number of tanks.")] = None,
    worts: Annotated[int | None, _count("brewery: the number of worts.")] = None,
    brewhouses: Annotated[int | None, _count("brewery: the number of brewhouses.")] = None,
    yeasts: Annotated[int | None, _count("brewery: the number of yeasts.")] = None,
) -> None:
    """Make a random problem of one of the papers' variants.

    The same options give the same problem. Without -o it is printed as JSON.
    """
    if variant not in VARIANTS:
        raise InputError(f"there is no variant named {variant!r}; choose from {', '.join(VARIANTS)}")
    options = {name: value for name, value in context.params.items() if name not in ("variant", "output")}
    actions.generate.run(variant, options, output)
