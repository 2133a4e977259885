"""How each method spends its time. Shops and breweries bring their own stages."""

from abc import ABC, abstractmethod
from typing import Any

from cpmodels.base.budget import Budget
from cpmodels.search.run import Run

# The warm start's share of the time before LNS, and before a model.
SHARE_BEFORE_LNS = 0.3
SHARE_BEFORE_MODEL = 0.15
LONGEST_BEFORE_LNS = 600


class Strategy(ABC):
    """The stages of one kind of problem. Each offers what it finds to the run."""

    def __init__(self, run: Run[Any]) -> None:
        self.run = run

    def follow_method(self) -> None:
        """Search by the user's method until the budget is over, or nothing is left to find."""
        budget, method = self.run.budget, self.run.options.method
        if method == "auto":
            self.mix_stages(budget)
        elif method == "heuristic":
            self.warm_start(budget.share())
        elif method == "lns":
            self.warm_start(budget.share(SHARE_BEFORE_LNS, at_most=LONGEST_BEFORE_LNS))
            self.repair(budget)
        else:
            self.warm_start(budget.share(SHARE_BEFORE_MODEL, at_most=self.seconds_before_model()))
            if method == "minizinc":
                self.solve_with_minizinc(budget)
            elif not budget.over:
                self.solve_whole(budget)

    def repair(self, budget: Budget) -> None:
        """LNS, from CP-SAT's first solution if there is none yet."""
        if self.run.best is None and not budget.over:
            self.solve_whole(budget, first_solution=True)
        if self.run.best is not None and not budget.over:
            self.improve_by_lns(budget)

    @abstractmethod
    def mix_stages(self, budget: Budget) -> None:
        """The method `auto`."""

    @abstractmethod
    def seconds_before_model(self) -> float:
        """The longest that a warm start is worth running before a model takes over."""

    @abstractmethod
    def warm_start(self, budget: Budget) -> None: ...

    @abstractmethod
    def solve_whole(self, budget: Budget, *, first_solution: bool = False) -> None: ...

    @abstractmethod
    def improve_by_lns(self, budget: Budget) -> None: ...

    @abstractmethod
    def solve_with_minizinc(self, budget: Budget) -> None: ...
