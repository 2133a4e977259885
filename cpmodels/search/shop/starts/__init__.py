"""Drivers that run each heuristic on all workers, in slices, and offer what it finds."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from cpmodels.base.budget import Budget
from cpmodels.core.shop.instance import Instance
from cpmodels.search.shop.context import ShopSearch


@dataclass(frozen=True)
class WarmStart:
    """`entry` is `module:function` in this package, imported on use because Numba is slow to load."""

    name: str
    entry: str
    needs: str = "any shop"
    fits: Callable[[Instance], bool] = lambda _: True
    arguments: tuple[str, ...] = ()

    def run(self, search: ShopSearch, budget: Budget) -> None:
        module, function = self.entry.split(":")
        with search.run.stage(self.name):
            start = getattr(import_module(f"{__name__}.{module}"), function)
            start(search, budget, *self.arguments)
