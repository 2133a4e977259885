"""What the shop's and the brewery's use of MiniZinc have in common."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cpmodels.minizinc.dzn import TooLargeError
from cpmodels.minizinc.running import Settings
from cpmodels.search.run import Run


def settings_of(run: Run[Any]) -> Settings:
    return Settings(run.options.solver, run.options.workers, run.seed_for(0))


@contextmanager
def minizinc_stage(run: Run[Any], name: str = "minizinc") -> Iterator[None]:
    """A problem that is too large for MiniZinc is refused, unless that would lose a schedule."""
    with run.stage(name):
        try:
            yield
        except TooLargeError as error:
            if run.best is None:
                raise
            run.warn(f"MiniZinc could not go on: {error}")
