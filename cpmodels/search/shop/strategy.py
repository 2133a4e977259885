"""How each method spends its time."""

from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.warm_starts import DISPATCH, warm_start_named
from cpmodels.shop.bounds import lower_bound


def search_instance(search: ShopSearch) -> None:
    run = search.run
    method, name = run.options.method, run.options.warm_start
    start = (
        None if name == "none" else DISPATCH if name == "auto" else warm_start_named(name, search.instance)
    )
    run.raise_bound(lower_bound(search.instance))
    if start:
        start.run(search, run.budget.share(1 if method == "heuristic" else 0.3))
    if method == "minizinc":
        from cpmodels.search.shop.minizinc import solve_with_minizinc

        solve_with_minizinc(search, run.budget)
    elif method != "heuristic" and not run.budget.over:
        from cpmodels.search.shop.exact import solve_whole

        solve_whole(search, run.budget)
