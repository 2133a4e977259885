"""The list of commands, and the translation of errors into exit statuses."""

from collections.abc import Sequence
from typing import Annotated

import typer

from cpmodels import __version__
from cpmodels.base.errors import InputError
from cpmodels.cli.bench import bench
from cpmodels.cli.check import check
from cpmodels.cli.common import tell
from cpmodels.cli.convert import convert
from cpmodels.cli.examples import examples
from cpmodels.cli.generate import generate
from cpmodels.cli.pareto import pareto
from cpmodels.cli.process import BAD_INPUT, SUCCESS
from cpmodels.cli.schema import schema
from cpmodels.cli.solve import solve
from cpmodels.cli.validate import validate

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in (solve, check, pareto, examples, convert, schema, generate, validate, bench):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"cpmodels {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Schedule shops and breweries with constraint programming.

    To begin, list the bundled problems with `cpmodels examples`.
    """


def run(arguments: Sequence[str] | None = None) -> int:
    """Run a command, by default the process's own, and return its exit status."""
    try:
        app(arguments, prog_name="cpmodels")
    except SystemExit as ending:
        return int(ending.code or SUCCESS)
    except InputError as error:
        for fault in error.faults:
            tell(f"error: {fault}")
        return BAD_INPUT
    except OSError as error:
        tell(f"error: {error}")
        return BAD_INPUT
    return SUCCESS
