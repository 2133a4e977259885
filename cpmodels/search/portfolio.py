"""Shares time among engines by what each is gaining."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from cpmodels.base.budget import Budget
from cpmodels.search.run import Run

# Each round is this many times as long as the one before. The last takes all that is left.
GROWTH = 4
# After a round, this much of an engine's share follows its part in the gain, and the rest stays.
LEARNING_RATE = 0.6
# A turn that is shorter gives an engine no chance.
SHORTEST_TURN = 0.02


@dataclass
class Engine:
    """`share` is its part of a round. One that is not `repeated` only runs in the first."""

    run: Callable[[Budget], object]
    share: float = 1
    repeated: bool = True


def rounds(budget: Budget, first: float) -> Iterator[Budget]:
    """Growing shares of the budget. Annealing and populations need one long run, which the last round gives."""
    length = first
    while not budget.over:
        is_last = budget.seconds_left < (GROWTH + 1) * length
        yield budget.share() if is_last else budget.share(at_most=length)
        if is_last:
            return
        length *= GROWTH


class Portfolio:
    """Engines take their turns in the given order, each from the best solution so far."""

    def __init__(self, run: Run[Any], engines: Sequence[Engine]) -> None:
        self.run = run
        self.engines = list(engines)
        self._is_first_round = True

    def play_round(self, budget: Budget) -> bool:
        """Return whether the best solution improved."""
        at_first, gains = self.run.score, []
        for index, engine in enumerate(self.engines):
            before = self.run.score
            turn = budget.share(engine.share / sum(each.share for each in self.engines[index:]))
            if not budget.over and (self._is_first_round or turn.seconds_left >= SHORTEST_TURN):
                engine.run(turn)
            gains.append(0 if before is None or self.run.score is None else max(0, before - self.run.score))
        # In the first round, whoever comes first takes the easy gains.
        if self._is_first_round:
            self.engines = [engine for engine in self.engines if engine.repeated]
        elif sum(gains):
            shares = sum(engine.share for engine in self.engines)
            for engine, gain in zip(self.engines, gains, strict=True):
                engine.share = (1 - LEARNING_RATE) * engine.share / shares + LEARNING_RATE * gain / sum(gains)
        self._is_first_round = False
        return self.run.score != at_first
