"""A heuristic that a user can ask for by name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from cpmodels.base.budget import Budget
from cpmodels.base.errors import InputError
from cpmodels.search.context import Search

AnySearch = TypeVar("AnySearch", bound=Search[Any])


@dataclass(frozen=True)
class WarmStart(Generic[AnySearch]):
    """`needs` tells the user which instances it `fits`."""

    name: str
    heuristic: Callable[[AnySearch, Budget], object]
    needs: str = ""
    fits: Callable[[Any], bool] = lambda _: True

    def run(self, search: AnySearch, budget: Budget) -> None:
        with search.run.stage(self.name):
            self.heuristic(search, budget)


def named(
    name: str, starts: Sequence[WarmStart[AnySearch]], instance: object, kind: str
) -> WarmStart[AnySearch]:
    """The warm start of that name. One that does not fit the problem is refused."""
    start = next((start for start in starts if start.name == name), None)
    if start and start.fits(instance):
        return start
    reason = f"{name!r} needs {start.needs}" if start else f"there is none named {name!r} for a {kind}"
    names = ", ".join(start.name for start in starts if start.fits(instance))
    raise InputError(f"warm start: {reason}. These fit this problem: auto, none, {names}")
