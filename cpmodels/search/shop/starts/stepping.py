"""Runs a paper's kernel on all workers, a step at a time, and offers each new best."""

import math
from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

from cpmodels.base.budget import Budget
from cpmodels.search.kernels import compiling_off_the_clock
from cpmodels.search.shop.context import ShopSearch
from heuristics.papers.solutions import Incumbent
from heuristics.shop.data import ShopArrays

# A step decodes about this many tasks.
TASKS_PER_STEP = 700_000


class Searcher(Protocol):
    @property
    def best(self) -> Incumbent: ...


State = TypeVar("State", bound=Searcher)


def decodings_per_step(search: ShopSearch) -> int:
    instance = search.instance
    return max(1, TASKS_PER_STEP // (len(instance.tasks) + len(instance.machines) + 10))


def load_kernel(search: ShopSearch, advance: Callable[[ShopArrays, State, int], None], state: State) -> None:
    search.load_decoder()
    with compiling_off_the_clock(search.run):
        advance(search.arrays, state, 0)


def run_in_steps(
    search: ShopSearch,
    budget: Budget,
    advance: Callable[[ShopArrays, State, int], None],
    states: Sequence[State],
    work: int,
) -> None:
    """Call `advance(shop, state, work)` with each worker's own state until the budget is over."""
    if budget.over or not search.instance.tasks:
        return
    load_kernel(search, advance, states[0])

    def search_on(worker: int) -> None:
        state, offered = states[worker], math.inf
        for _ in budget.steps():
            advance(search.arrays, state, work)
            violation, cost = state.best.grade
            if violation == 0 and cost < offered:
                offered = cost
                search.offer_sequencing(state.best.sequencing)

    search.run.on_all_workers(search_on)
