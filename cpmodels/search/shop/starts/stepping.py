"""Runs a paper's kernel on all workers, a step at a time."""

import math
from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

from cpmodels.base.budget import Budget
from cpmodels.search.kernels import compiling_off_the_clock
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.building import Builder, load_builder
from cpmodels.search.stepping import Walker, run_in_steps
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
    load_builder(search)
    with compiling_off_the_clock(search.run):
        advance(search.kept(Builder).shop, state, 0)


def run_paper_kernel(
    search: ShopSearch,
    budget: Budget,
    advance: Callable[[ShopArrays, State, int], None],
    states: Sequence[State],
    work: int,
) -> None:
    """Call `advance(shop, state, work)` with each worker's own state until the budget is over."""
    if budget.over or not search.instance.open_tasks:
        return
    load_kernel(search, advance, states[0])

    builder = search.kept(Builder)

    def new_walker(worker: int) -> Walker:
        state = states[worker]

        def step(_progress: float) -> float:
            advance(builder.shop, state, work)
            violation, cost = state.best.grade
            return math.inf if violation else float(cost)

        return Walker(step, lambda: builder.offer(state.best.sequencing))

    run_in_steps(search.run, budget, new_walker)
