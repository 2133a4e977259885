"""Draws a random problem, and prints or writes it."""

from collections.abc import Mapping
from importlib import import_module
from inspect import signature
from pathlib import Path

from cpmodels.base.errors import InputError
from cpmodels.cli.common import print_json, tell
from cpmodels.formats.writing import problem_json, write_problem


def run(variant: str, options: Mapping[str, object], output: Path | None) -> None:
    """`options` has every option of the command, with None for those that were not given."""
    generator = import_module(f"cpmodels.variants.{variant}").generate
    known = signature(generator).parameters
    given = {name: value for name, value in options.items() if value is not None}
    if foreign := [name for name in given if name not in known]:
        flags = ", ".join(_flag(name) for name in known if name in options)
        raise InputError(
            *(f"{_flag(name)} does not apply to {variant}, which takes {flags}" for name in foreign)
        )
    problem = generator(**given)
    if output is None:
        print_json(problem_json(problem))
    else:
        write_problem(problem, output)
        tell(f"Wrote {output}")


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
