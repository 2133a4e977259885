"""Searching under the user's own constraints, which the heuristics know nothing of."""

from collections.abc import Callable

from cpmodels.base.budget import Budget
from cpmodels.base.errors import InputError
from cpmodels.core.shop.bounds import lower_bound
from cpmodels.core.shop.timetable import Timetable
from cpmodels.cpsat.shop.building import Block, build_model
from cpmodels.cpsat.shop.hints import hint_decisions
from cpmodels.cpsat.shop.named import NamedModel
from cpmodels.cpsat.shop.reading import read_timetable
from cpmodels.cpsat.shop.variables import ShopModel
from cpmodels.cpsat.solver import REPAIR_PARAMETERS, complete_hint, solve_model
from cpmodels.search.run import Run
from cpmodels.search.shop.context import ShopSearch
from cpmodels.shop.data import Shop
from cpmodels.shop.schedule import ScheduledOperation


def own_block(
    shop: Shop,
    constraints: Callable[[NamedModel], object],
    begun: tuple[ScheduledOperation, ...],
    costs: bool,
) -> Block:
    def add_own_rules(model: ShopModel) -> None:
        try:
            constraints(NamedModel(shop, model, begun))
        except Exception as error:
            # As an InputError it reaches the caller, instead of passing for a stage that failed.
            raise InputError(f"constraints: {type(error).__name__}: {error}") from error
        if not costs:
            model.extra_cost = 0

    return add_own_rules


def without_own_rules(search: ShopSearch) -> ShopSearch:
    """A side search for the heuristics. Nothing that it finds is shown or returned."""
    run = search.run
    side = Run(run.options, run.budget, run.judge, run.journal, shown=False)
    side.raise_bound(lower_bound(search.instance))
    return ShopSearch(search.instance, side)


def admit(search: ShopSearch, timetable: Timetable, budget: Budget) -> None:
    """Offer a timetable if it keeps the user's constraints. If not, let CP-SAT look for one near it."""
    with search.run.stage("own constraints"):
        model = build_model(search.instance, budget, own_block=search.own_block)
        hint_decisions(model, timetable)
        outcome = complete_hint(model.cp, budget)
        if outcome.values is None:
            parameters = REPAIR_PARAMETERS | {"stop_after_first_solution": True}
            outcome = solve_model(model.cp, budget, workers=search.run.options.workers, parameters=parameters)
            search.run.infeasible = outcome.status == "infeasible"
        if outcome.values is not None:
            search.offer(read_timetable(model, outcome.values))
