"""The energy paper's genetic algorithm as a warm start."""

from cpmodels.base.budget import Budget
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.building import Builder
from cpmodels.search.shop.starts.stepping import decodings_per_step, run_paper_kernel
from heuristics.papers.genetic import evolve, new_population


def evolve_population(search: ShopSearch, budget: Budget) -> None:
    run = search.run
    populations = [
        new_population(search.kept(Builder).shop, run.seed_for(w)) for w in range(run.options.workers)
    ]
    search.kept(Builder).offer(populations[0].best.sequencing)
    run_paper_kernel(search, budget, evolve, populations, decodings_per_step(search) // 2 + 1)
