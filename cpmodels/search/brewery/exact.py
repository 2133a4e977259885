"""CP-SAT on the whole model: the source of proofs."""

from dataclasses import replace

from cpmodels.base.budget import Budget
from cpmodels.base.limits import MAX_HORIZON
from cpmodels.core.brewery.scope import Scope
from cpmodels.cpsat.brewery.building import build_model
from cpmodels.cpsat.brewery.hints import hint_decisions
from cpmodels.cpsat.brewery.reading import read_timetable
from cpmodels.cpsat.solver import Values, complete_hint, solve_model
from cpmodels.search.brewery.context import BrewerySearch

# A better plan leaves room for fewer batches. Below this share of the slots, the model is built anew.
WORTH_A_RESTART = 0.7


def solve_whole(search: BrewerySearch, budget: Budget) -> None:
    run, scope = search.run, search.scope()
    if not search.can_model(scope.slots):
        run.warn("the brewery is too large for one CP-SAT model; the methods auto and lns suit it")
        return
    with run.stage("cp"):
        following: Scope | None = scope
        while following and not budget.over:
            following = _search_scope(search, following, budget)


def _search_scope(search: BrewerySearch, scope: Scope, budget: Budget) -> Scope | None:
    """Return the scope to go on with: a much smaller one that a new plan allows, or a wider one."""
    run = search.run
    smaller: list[Scope] = []

    def raise_bound(bound: int) -> None:
        if scope.complete:
            run.raise_bound(min(bound, scope.horizon + 1))

    def take(values: Values) -> None:
        if search.offer(read_timetable(model, values)):
            now = search.scope()
            if now.slots < WORTH_A_RESTART * scope.slots or now.complete > scope.complete:
                smaller.append(now)

    model = build_model(search.instance, scope, budget, own_block=search.own_block)
    model.cp.add(model.score >= (run.bound or 0))
    if run.best:
        hint_decisions(model, run.best)
        complete_hint(model.cp, budget)
    # Breaking in depends on the clock, so a run that has to repeat stays with its scope.
    restarts = not budget.clock.counts_work
    outcome = solve_model(
        model.cp,
        replace(budget, settled=lambda: budget.settled() or (restarts and bool(smaller))),
        workers=run.options.workers,
        seed=run.seed_for(0),
        user_parameters=run.options.cpsat_parameters,
        on_solution=take,
        on_bound=raise_bound,
    )
    if outcome.status == "infeasible":
        raise_bound(scope.horizon + 1)
        return _after_empty(search, scope)
    raise_bound(outcome.bound or 0)
    return search.scope() if smaller else None


def _after_empty(search: BrewerySearch, scope: Scope) -> Scope | None:
    """The first scope holds a plan if there is any, but the user's constraints can call for more time."""
    run = search.run
    if search.own_block is None:
        run.infeasible = scope.complete
    elif scope.complete and scope.horizon < MAX_HORIZON // 4:
        return search.scope(2 * scope.horizon + 1)
    else:
        end = run.judge.value(scope.horizon)
        run.warn(f"no plan of up to {scope.slots} batches that ends by {end} meets your constraints")
    return None
