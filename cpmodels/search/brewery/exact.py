"""CP-SAT on the whole model: the source of proofs."""

from cpmodels.brewery.scope import Scope
from cpmodels.brewery.timetable import Timetable
from cpmodels.budget import Budget
from cpmodels.cpsat.brewery.building import build_model
from cpmodels.cpsat.brewery.hints import hint_decisions
from cpmodels.cpsat.brewery.judging import accepted
from cpmodels.cpsat.brewery.reading import read_timetable
from cpmodels.cpsat.solver import complete_hint, solve_model
from cpmodels.limits import MAX_HORIZON
from cpmodels.search.brewery.context import BrewerySearch

# Beyond this many pairs of a slot and an option, the model takes gigabytes and finds nothing.
LARGEST_MODEL = 150_000


def solve_whole(search: BrewerySearch, budget: Budget) -> None:
    run, scope = search.run, search.scope()
    if scope.slots * search.options_per_slot > LARGEST_MODEL:
        run.warn("the brewery is too large for one CP-SAT model; the methods auto and lns suit it")
        return
    with run.stage("cp"):
        while _has_no_plan(search, scope, budget):
            if search.own_block is None:
                # Without a plan to go by, the first scope is one that holds a plan if any does.
                run.infeasible = scope.complete
                return
            if not scope.complete or scope.horizon > MAX_HORIZON // 4:
                run.warn(
                    f"no plan of up to {scope.slots} batches that ends by {run.judge.value(scope.horizon)} meets your constraints"
                )
                return
            scope = search.scope(2 * scope.horizon + 1)


def admit(search: BrewerySearch, timetable: Timetable) -> None:
    """Offer a timetable if the user's own constraints accept it."""
    assert search.own_block
    if passed := accepted(search.instance, timetable, search.run.budget, search.own_block):
        search.offer(passed)


def _has_no_plan(search: BrewerySearch, scope: Scope, budget: Budget) -> bool:
    """Search the scope, and return whether it is proved empty."""
    run = search.run

    def raise_bound(bound: int) -> None:
        if scope.complete:
            run.raise_bound(min(bound, scope.horizon + 1))

    model = build_model(search.instance, scope, budget, own_block=search.own_block)
    model.cp.add(model.score >= (run.bound or 0))
    if run.best:
        hint_decisions(model, run.best)
        complete_hint(model.cp, budget)
    outcome = solve_model(
        model.cp,
        budget,
        workers=run.options.workers,
        seed=run.seed_for(0),
        parameters=run.options.cpsat_parameters,
        on_solution=lambda values: search.offer(read_timetable(model, values)),
        on_bound=raise_bound,
    )
    raise_bound(scope.horizon + 1 if outcome.status == "infeasible" else outcome.bound or 0)
    return outcome.status == "infeasible"
