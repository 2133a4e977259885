"""How each method spends its time."""

from dataclasses import replace

from cpmodels.base.budget import Budget
from cpmodels.core.brewery.bounds import lower_bound
from cpmodels.search.brewery import warm_starts
from cpmodels.search.brewery.context import BrewerySearch

# Up to this many slots CP-SAT usually has its proof before Numba is loaded.
TINY = 8
# Up to this many the whole model is worth a try.
SMALL = 20
# Up to this many a repair is quick enough to compete with annealing.
REPAIRABLE = 120
# Before the whole model, annealing and LNS each get at most this, times the square of the batches.
SECONDS_BEFORE_PROOF = 0.01


def search_instance(search: BrewerySearch) -> None:
    run = search.run
    method = run.options.method
    _warm_start(search, "none" if run.options.minizinc_text else run.options.warm_start)
    if method == "minizinc":
        from cpmodels.search.brewery.minizinc import solve_with_minizinc

        solve_with_minizinc(search, run.budget)
    elif method == "cp":
        _solve_whole(search, run.budget)
    elif method != "heuristic":
        _repair_and_prove(search)


def _warm_start(search: BrewerySearch, name: str) -> None:
    run = search.run
    method = run.options.method
    if name not in ("none", "grasp"):
        warm_starts.greedy(search, run.budget)
    model_size = search.model_size()
    run.raise_bound(lower_bound(search.instance, model_size.horizon))
    if name == "auto" and model_size.slots <= TINY:
        if method in ("cp", "minizinc"):
            return
        if method == "auto":
            _solve_whole(search, run.budget.share(0.4, at_most=4))
    if search.own_block and run.best is None and name != "none":
        from cpmodels.search.brewery.own_constraints import mend_greedy_plan

        mend_greedy_plan(search, run.budget.share(0.3))
    if name in ("auto", "annealing"):
        warm_starts.annealing(search, _annealing_budget(search, model_size.slots))
    elif name == "grasp":
        warm_starts.grasp(search, run.budget.share(1 if method == "heuristic" else 0.25))


def _annealing_budget(search: BrewerySearch, slots: int) -> Budget:
    budget, method = search.run.budget, search.run.options.method
    if method == "heuristic":
        return budget.share()
    if method != "auto" or search.own_block or slots <= SMALL:
        return budget.share(0.25, at_most=_seconds_before_proof(search))
    if slots > REPAIRABLE:
        return budget.share()
    # A short list whose first plan is poor has many slots at first, and few once it is annealed.
    return budget.share(0.9, at_most=10 * _seconds_before_proof(search))


def _seconds_before_proof(search: BrewerySearch) -> float:
    best, instance = search.run.best, search.instance
    batches = len(best.batches) if best else instance.fewest_batches_in_all
    return SECONDS_BEFORE_PROOF * max(batches, 2) ** 2


def _repair_and_prove(search: BrewerySearch) -> None:
    """LNS, after the whole model where that is small or there is no plan yet to repair."""
    run = search.run
    if run.best is None:
        _solve_whole(search, replace(run.budget, settled=lambda: run.settled or run.best is not None))
    if run.options.method == "auto" and run.best and search.model_size().slots <= SMALL:
        _repair(search, run.budget.share(0.15, at_most=_seconds_before_proof(search)))
        _solve_whole(search, run.budget)
    _repair(search, run.budget)


def _solve_whole(search: BrewerySearch, budget: Budget) -> None:
    if not budget.over:
        from cpmodels.search.brewery.exact import solve_whole

        solve_whole(search, budget)


def _repair(search: BrewerySearch, budget: Budget) -> None:
    if not budget.over:
        from cpmodels.search.brewery.neighbourhoods import improve

        improve(search, budget)
