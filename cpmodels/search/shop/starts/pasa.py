"""The cell paper's annealing, as a warm start and as the source of a first Pareto front."""

from collections.abc import Iterator

import numpy as np

from cpmodels.base.budget import Budget
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.building import Builder
from cpmodels.search.shop.starts.dispatching import suitable_rules
from cpmodels.search.shop.starts.stepping import decodings_per_step, run_paper_kernel
from heuristics.papers.pasa import Annealing, anneal, new_annealing
from heuristics.papers.solutions import member
from heuristics.shop.data import Sequencing
from heuristics.shop.dispatch import dispatch

ARCHIVE_CAPACITY = 32
# The paper's N_T, for each job of a permutation shop or each task of another. A step's work caps it.
LEVEL_LENGTH = 20
# The first solution follows a dispatch rule whose priorities are each off by up to this share.
NOISE = 0.2


def anneal_as_in_paper(search: ShopSearch, budget: Budget) -> None:
    """As in the paper, the answer is the visited schedule with the best objective."""
    run_paper_kernel(
        search, budget, anneal, _annealings(search, ARCHIVE_CAPACITY), decodings_per_step(search)
    )


def archived(search: ShopSearch, budget: Budget, capacity: int) -> Iterator[Sequencing]:
    """Anneal towards all parts of the front of the goal's measures, then yield the workers' archives."""
    states = _annealings(search, capacity, spreads=True)
    run_paper_kernel(search, budget, anneal, states, decodings_per_step(search))
    for state in states:
        yield from (member(state.archive.pool, row) for row in range(state.archive.size[0]))


def _annealings(search: ShopSearch, capacity: int, spreads: bool = False) -> list[Annealing]:
    instance, shop, run = search.instance, search.kept(Builder).shop, search.run
    rule = suitable_rules(instance)[0]
    noise = np.random.default_rng(run.seed_for(0)).uniform(1 - NOISE, 1 + NOISE, len(shop.tasks.job))
    start = dispatch(shop, lambda arrays: (rule(arrays) * noise).astype(np.int64))
    search.kept(Builder).offer(start)
    movable = len(shop.jobs.due if instance.permutation else shop.tasks.job)
    length = min(LEVEL_LENGTH * movable, decodings_per_step(search))
    seeds = map(run.seed_for, range(run.options.workers))
    return [new_annealing(shop, start, length, capacity, spreads, seed) for seed in seeds]
