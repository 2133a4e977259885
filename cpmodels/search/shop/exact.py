"""CP-SAT on the whole model: the source of proofs."""

from cpmodels.budget import Budget
from cpmodels.cpsat.shop.building import build_model
from cpmodels.cpsat.shop.hints import hint_decisions
from cpmodels.cpsat.shop.reading import read_timetable
from cpmodels.cpsat.solver import complete_hint, solve_model
from cpmodels.search.shop.context import ShopSearch


def solve_whole(search: ShopSearch, budget: Budget, *, first_solution: bool = False) -> None:
    run = search.run
    with run.stage("cp"):
        model = build_model(search.instance, budget, upper_bound=run.score, own_block=search.own_block)
        if run.best:
            hint_decisions(model, run.best)
            complete_hint(model.cp, budget)
        outcome = solve_model(
            model.cp,
            budget,
            workers=run.options.workers,
            seed=run.seed_for(0),
            parameters={"stop_after_first_solution": first_solution, **run.options.cpsat_parameters},
            on_solution=lambda values: search.offer(read_timetable(model, values)),
            on_bound=lambda bound: run.raise_bound(bound * model.coarseness),
        )
        if outcome.bound is not None:
            run.raise_bound(outcome.bound * model.coarseness)
        run.infeasible = outcome.status == "infeasible"
