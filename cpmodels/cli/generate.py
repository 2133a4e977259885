"""`cpmodels generate`."""

from importlib import import_module
from inspect import signature
from pathlib import Path
from typing import Annotated, Any

import typer

from cpmodels.base.errors import InputError
from cpmodels.cli.common import Seed, print_json, tell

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
    from cpmodels.formats.writing import problem_json, write_problem

    if variant not in VARIANTS:
        raise InputError(f"there is no variant named {variant!r}; choose from {', '.join(VARIANTS)}")
    generator = import_module(f"cpmodels.variants.{variant}").generate
    known = signature(generator).parameters
    given = {
        name: value
        for name, value in context.params.items()
        if value is not None and name not in ("variant", "output")
    }
    if foreign := [name for name in given if name not in known]:
        options = ", ".join(_flag(name) for name in known if name in context.params)
        raise InputError(
            *(f"{_flag(name)} does not apply to {variant}, which takes {options}" for name in foreign)
        )
    problem = generator(**given)
    if output is None:
        print_json(problem_json(problem))
    else:
        write_problem(problem, output)
        tell(f"Wrote {output}")


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
