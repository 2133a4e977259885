"""Runs a kernel on all workers, a step at a time, and offers each new best."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from cpmodels.base.budget import Budget
from cpmodels.search.run import Run

# Offering a solution runs in Python, so it may take this share of a worker's time at most.
OFFERING_SHARE = 0.05


class Walker(NamedTuple):
    """One worker's search. `step` is given the budget's progress, and returns the least cost seen so far."""

    step: Callable[[float], float]
    offer_best: Callable[[], object]


def run_in_steps(run: Run[Any], budget: Budget, new_walker: Callable[[int], Walker]) -> None:
    """`new_walker` is given the worker's number."""
    clock = budget.clock

    def walk(worker: int) -> None:
        walker = new_walker(worker)
        least = offered = math.inf
        next_offer = 0.0
        for progress in budget.steps():
            least = walker.step(progress)
            if least < offered and (began := clock.now()) >= next_offer:
                walker.offer_best()
                offered, next_offer = least, began + (clock.now() - began) / OFFERING_SHARE
        if least < offered:
            walker.offer_best()

    run.on_all_workers(walk)
