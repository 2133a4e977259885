"""The energy paper's genetic algorithm as a warm start."""

from cpmodels.base.budget import Budget
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.stepping import decodings_per_step, run_in_steps
from heuristics.papers.genetic import evolve, new_population


def genetic(search: ShopSearch, budget: Budget) -> None:
    run = search.run
    populations = [new_population(search.arrays, run.seed_for(w)) for w in range(run.options.workers)]
    search.offer_sequencing(populations[0].best.sequencing, compiled=False)
    run_in_steps(search, budget, evolve, populations, decodings_per_step(search) // 2 + 1)
