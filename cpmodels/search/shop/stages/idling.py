"""The best deliberate idling for the order of the best schedule."""

from cpmodels.base.budget import Budget
from cpmodels.core.shop.subproblem import with_order
from cpmodels.cpsat.shop.building import build_model
from cpmodels.cpsat.shop.hints import hint_decisions
from cpmodels.cpsat.shop.reading import read_timetable
from cpmodels.cpsat.solver import REPAIR_PARAMETERS, solve_model
from cpmodels.search.shop.context import ShopSearch

# With the order given, earliness and energy are a linear programme, but for the choices around stops.
PARAMETERS = REPAIR_PARAMETERS | {
    "linearization_level": 2,
    "add_lp_constraints_lazily": False,
    "root_lp_iterations": 100_000,
    "search_branching": "LP_SEARCH",
}


def idle_at_best(search: ShopSearch, budget: Budget) -> None:
    run, best = search.run, search.run.best
    if best is None:
        return
    with run.stage("idling"):
        order = [task for task in best.order if task not in search.instance.constants]
        instance = with_order(search.instance, best, kept=(), later=order)
        model = build_model(instance, budget, upper_bound=run.score, own_block=search.own_block)
        hint_decisions(model, best)
        outcome = solve_model(
            model.cp, budget, parameters=PARAMETERS, user_parameters=run.options.cpsat_parameters
        )
        if outcome.values:
            search.offer(read_timetable(model, outcome.values))
