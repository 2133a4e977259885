"""What every stage of a search works with, for either kind of problem."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Generic, Self, TypeVar, cast

from cpmodels.base.budget import Budget
from cpmodels.search.run import Run, S

T = TypeVar("T")


class Search(ABC, Generic[S]):
    """A run, and what its stages keep from one turn to the next."""

    def __init__(self, run: Run[S]) -> None:
        self.run = run
        # With the user's own constraints, this offers a solution if the CP-SAT model accepts or can mend it.
        self.admit: Callable[[Any, S], object] | None = None
        self._kept: dict[Callable[[Any], object], object] = {}

    @abstractmethod
    def score_of(self, solution: S) -> int: ...

    def offer(self, solution: S) -> bool:
        """Offer a solution that obeys every rule. Return whether it is better than the best."""
        return self.run.offer(solution, self.score_of(solution))

    def propose(self, solution: S) -> None:
        """Offer a solution that was made without regard to the user's own constraints, if they allow."""
        if self.admit is None:
            self.offer(solution)
        elif self.run.score is None or self.score_of(solution) < self.run.score:
            self.admit(self, solution)

    def kept(self, make: Callable[[Self], T]) -> T:
        """What `make` gives for this search. It is made on first use, and is the same ever after."""
        if make not in self._kept:
            self._kept[make] = make(self)
        return cast(T, self._kept[make])

    def renewed(self, budget: Budget) -> Budget:
        """A share of the same length that begins now, so that loading kernels does not eat a short one."""
        return self.run.budget.share(at_most=budget.end - budget.begin)
