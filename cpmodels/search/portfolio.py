"""Shares time among engines by what each is gaining."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from cpmodels.base.budget import Budget
from cpmodels.search.run import Run

# Each round is this many times as long as the one before. The last takes all that is left.
GROWTH = 3.5
# After a round, this much of an engine's share follows its part in the gain, and the rest stays.
LEARNING_RATE = 0.6
# An engine sits out while its share is below this, since so short a turn gives it no chance.
LEAST_SHARE = 0.05


@dataclass
class Engine:
    """`share` is its part of a round. One that is not `repeated` only runs in the first.

    One that needs a `long_turn` of some seconds sits out shorter rounds but for the last, and keeps its
    share.
    """

    run: Callable[[Budget], object]
    share: float = 1
    repeated: bool = True
    long_turn: float = 0


def rounds(budget: Budget, first: float, last_growth: float = GROWTH) -> Iterator[float]:
    """Growing lengths of time. Annealing and populations need one long run, which the last round gives.

    That one is at least `last_growth` times as long as the one before.
    """
    length = first
    while not budget.over and budget.seconds_left >= (last_growth + 1) * length:
        yield length
        length *= GROWTH
    if not budget.over:
        yield budget.seconds_left


def _learn(turns: Sequence[tuple[Engine, int]]) -> None:
    shares, gains = sum(engine.share for engine, _ in turns), sum(gain for _, gain in turns)
    for engine, gain in turns if gains else ():
        engine.share += LEARNING_RATE * (shares * gain / gains - engine.share)


class Portfolio:
    """Engines take their turns in the given order, each from the best solution so far."""

    def __init__(self, run: Run[Any], engines: Sequence[Engine]) -> None:
        self.run = run
        self.engines = list(engines)
        self._played = 0

    def play_round(self, budget: Budget, seconds: float) -> None:
        """Spend about this many seconds of the budget."""
        least = LEAST_SHARE * sum(engine.share for engine in self.engines) if self._played > 1 else 0
        longest = math.inf if seconds >= budget.seconds_left else seconds
        playing = [engine for engine in self.engines if engine.share >= least and engine.long_turn <= longest]
        shares = sum(engine.share for engine in playing)
        gains = [
            self._take_turn(engine, budget.share(at_most=seconds * engine.share / shares))
            for engine in playing
        ]
        # In the first round, whoever comes first takes the easy gains, so they say nothing.
        if self._played == 0:
            self.engines = [engine for engine in self.engines if engine.repeated]
        else:
            _learn(
                [(engine, gain) for engine, gain in zip(playing, gains, strict=True) if not engine.long_turn]
            )
        self._played += 1

    def _take_turn(self, engine: Engine, budget: Budget) -> int:
        before = self.run.score
        if not budget.over:
            engine.run(budget)
        return 0 if before is None or self.run.score is None else max(0, before - self.run.score)
