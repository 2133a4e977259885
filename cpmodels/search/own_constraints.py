"""The user's own constraints, for either kind of problem."""

from collections.abc import Callable
from typing import TypeVar

from cpmodels.base.errors import InputError

View = TypeVar("View")


def add_own_constraints(constraints: Callable[[View], object], model: View) -> None:
    try:
        constraints(model)
    except InputError:
        raise
    except Exception as error:
        # As an InputError it reaches the caller, instead of passing for a stage that failed.
        raise InputError(f"constraints: {type(error).__name__}: {error}") from error
