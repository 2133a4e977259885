"""The public names, arguments and flags are a promise: public_surface.txt may gain lines, never lose one.

After adding to the surface on purpose, run `python -m tests.project.test_public_surface`.
"""

import dataclasses
import inspect
from functools import cached_property
from importlib import import_module
from pathlib import Path

import pydantic
import typer

import cpmodels
from cpmodels.cli.app import app

PINNED = Path(__file__).with_name("public_surface.txt")
VARIANTS = ["brewery", "cell", "energy", "fjsp", "furniture", "parallel"]


def signature(name, function):
    yield name
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else position
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        yield f"{name}({place}: {parameter.name}{default})"


def members(name, kind):
    yield name
    if issubclass(kind, pydantic.BaseModel):
        yield from (f"{name}.{field}" for field in kind.model_fields)
    elif dataclasses.is_dataclass(kind):
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(kind) if field.name[0] != "_")
    else:
        yield from (f"{name}.{field}" for field in inspect.get_annotations(kind))
    for member, value in vars(kind).items():
        if member[0] != "_" and inspect.isfunction(value):
            yield from signature(f"{name}.{member}", value)
        elif member[0] != "_" and isinstance(value, property | cached_property):
            yield f"{name}.{member}"


def surface():
    for name in cpmodels.__all__:
        value = getattr(cpmodels, name)
        yield from (members if inspect.isclass(value) else signature)(name, value)
    for variant in VARIANTS:
        module = import_module(f"cpmodels.variants.{variant}")
        for function in ("build", "generate"):
            yield from signature(f"variants.{variant}.{function}", getattr(module, function))
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"cpmodels {name} {flag}" for parameter in command.params for flag in parameter.opts)


def test_the_public_surface_is_as_pinned():
    assert set(surface()) == set(PINNED.read_text().splitlines())


if __name__ == "__main__":
    pinned = PINNED.read_text().splitlines() if PINNED.exists() else []
    PINNED.write_text("".join(f"{line}\n" for line in sorted({*pinned, *surface()})))
