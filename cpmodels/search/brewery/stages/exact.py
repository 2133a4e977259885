"""CP-SAT on the whole model: the source of proofs."""

from dataclasses import replace

from cpmodels.base.budget import Budget
from cpmodels.base.limits import MAX_HORIZON
from cpmodels.core.brewery.model_size import ModelSize
from cpmodels.cpsat.brewery.building import build_model
from cpmodels.cpsat.brewery.hints import hint_decisions
from cpmodels.cpsat.brewery.reading import read_timetable
from cpmodels.cpsat.solver import Values, complete_hint, solve_model
from cpmodels.search.brewery.context import BrewerySearch

# A better plan leaves room for fewer batches. Below this share of the slots, the model is built anew.
WORTH_A_RESTART = 0.7


def solve_whole(search: BrewerySearch, budget: Budget) -> None:
    run, model_size = search.run, search.model_size()
    if not search.can_model(model_size.slots, model_size.horizon):
        run.warn("the brewery is too large for one CP-SAT model; the methods auto and lns suit it")
        return
    with run.stage("cp"):
        following: ModelSize | None = model_size
        while following and not budget.over:
            following = _search_within(search, following, budget)


def _search_within(search: BrewerySearch, model_size: ModelSize, budget: Budget) -> ModelSize | None:
    """Return the model size to go on with: a much smaller one that a new plan allows, or a wider one."""
    run = search.run
    smaller: list[ModelSize] = []

    def raise_bound(bound: int) -> None:
        if search.proves(model_size):
            run.raise_bound(min(bound, model_size.score_limit + 1))

    def take(values: Values) -> None:
        if search.offer(read_timetable(model, values)):
            now = search.model_size()
            if now.slots < WORTH_A_RESTART * model_size.slots or now.complete > model_size.complete:
                smaller.append(now)

    model = build_model(search.instance, model_size, budget, own_block=search.own_block)
    model.cp.add(model.score >= (run.bound or 0))
    if run.best:
        hint_decisions(model, run.best)
        complete_hint(model.cp, budget)
    # Breaking in depends on the clock, so a run that has to repeat stays with its model size.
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
        raise_bound(model_size.score_limit + 1)
        return _after_empty(search, model_size)
    raise_bound(outcome.bound or 0)
    return search.model_size() if smaller else None


def _after_empty(search: BrewerySearch, model_size: ModelSize) -> ModelSize | None:
    """The first model holds a plan if there is any, but the user's constraints can call for more time."""
    run = search.run
    if search.own_block is None:
        run.infeasible = model_size.complete
        return None
    if model_size.complete and model_size.horizon < MAX_HORIZON // 4:
        wider = search.model_size(2 * model_size.score_limit + 1)
        if wider.score_limit < MAX_HORIZON and search.can_model(wider.slots, wider.horizon):
            return wider
    end = run.judge.value(model_size.horizon)
    run.warn(f"no plan of up to {model_size.slots} batches that ends by {end} meets your constraints")
    return None
