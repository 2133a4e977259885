"""How each method spends its time."""

from dataclasses import replace

from cpmodels.brewery.bounds import lower_bound
from cpmodels.budget import Budget
from cpmodels.search.brewery import warm_starts
from cpmodels.search.brewery.context import BrewerySearch

# Up to this many slots CP-SAT usually has its proof before Numba is loaded.
TINY = 8
# Up to this many the whole model is worth a try.
SMALL = 20
# Up to this many a repair is quick enough to compete with annealing.
REPAIRABLE = 120


def search_instance(search: BrewerySearch) -> None:
    run = search.run
    method, name = run.options.method, run.options.warm_start
    if run.options.minizinc_text:
        name = "none"
    if name not in ("none", "grasp"):
        warm_starts.greedy(search, run.budget)
    scope = search.scope()
    run.raise_bound(lower_bound(search.instance, scope.horizon))
    if name == "auto":
        tiny = scope.slots <= TINY
        if tiny and method == "auto":
            _solve_whole(search, run.budget.share(0.4))
        name = "none" if tiny and method in ("cp", "minizinc") else "annealing"
    if name in ("annealing", "grasp"):
        warm_starts.WARM_STARTS[name](search, run.budget.share(_warm_share(search, name, scope.slots)))
    if method == "minizinc":
        from cpmodels.search.brewery.minizinc import solve_with_minizinc

        solve_with_minizinc(search, run.budget)
    elif method == "cp":
        _solve_whole(search, run.budget)
    elif method != "heuristic":
        _repair_and_prove(search)


def _warm_share(search: BrewerySearch, name: str, slots: int) -> float:
    method = search.run.options.method
    if method == "heuristic":
        return 1
    if method != "auto" or name != "annealing" or search.own_block or slots <= SMALL:
        return 0.25
    return 0.85 if slots <= REPAIRABLE else 1


def _repair_and_prove(search: BrewerySearch) -> None:
    """LNS, after the whole model where that is small or there is no plan yet to repair."""
    run = search.run
    if run.best is None:
        _solve_whole(search, run.budget, until_first_plan=True)
    if run.options.method == "auto" and search.scope().slots <= SMALL:
        _repair(search, run.budget.share(0.15))
        _solve_whole(search, run.budget)
    _repair(search, run.budget)


def _solve_whole(search: BrewerySearch, budget: Budget, until_first_plan: bool = False) -> None:
    if not budget.over:
        from cpmodels.search.brewery.exact import solve_whole

        run = search.run
        first = replace(budget, settled=lambda: run.settled or run.best is not None)
        solve_whole(search, first if until_first_plan else budget)


def _repair(search: BrewerySearch, budget: Budget) -> None:
    if not budget.over:
        from cpmodels.search.brewery.neighbourhoods import improve

        improve(search, budget)
