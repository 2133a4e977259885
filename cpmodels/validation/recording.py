"""A run that records what a method offers, and lets its errors through."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from cpmodels.base.budget import Budget, OutOfTimeError
from cpmodels.search.options import Options
from cpmodels.search.run import Journal, Judge, Run

S = TypeVar("S")

# Besides the best. Checking every schedule of a long search would take longer than the search.
OFFERS_KEPT = 20


class RecordingRun(Run[S]):
    """A solve shields its user from a failed stage or a wrong schedule. This keeps the evidence."""

    def __init__(self, options: Options, budget: Budget, judge: Judge[S]) -> None:
        # The run sets the journal's hooks. The supervisor gets another, so that it asks for no result.
        super().__init__(options, budget, judge, Journal())
        self._offers: deque[tuple[S, int]] = deque(maxlen=OFFERS_KEPT)

    @property
    def claims(self) -> list[tuple[S, int]]:
        """The best solution and the latest others, each with the score that it was offered at."""
        with self._lock:
            if self.best is None or self.score is None:
                return []
            return [(self.best, self.score), *(each for each in self._offers if each[0] is not self.best)]

    def offer(self, solution: S, score: int) -> bool:
        with self._lock:
            self._offers.append((solution, score))
            return super().offer(solution, score)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        with suppress(OutOfTimeError):
            yield
