"""Searching under the user's own constraints, which the heuristics know nothing of."""

from collections.abc import Callable

from cpmodels.core.shop.timetable import Timetable
from cpmodels.cpsat.shop.building import Block, build_model
from cpmodels.cpsat.shop.hints import hint_decisions
from cpmodels.cpsat.shop.named import NamedModel
from cpmodels.cpsat.shop.reading import read_timetable
from cpmodels.cpsat.shop.variables import ShopModel
from cpmodels.cpsat.solver import REPAIR_PARAMETERS, complete_hint, solve_model
from cpmodels.search.own_constraints import add_own_constraints
from cpmodels.search.shop.context import ShopSearch
from cpmodels.shop.data import Shop


def own_block(shop: Shop, constraints: Callable[[NamedModel], object], costs: bool) -> Block:
    def add_block(model: ShopModel) -> None:
        add_own_constraints(constraints, NamedModel(shop, model))
        if not costs:
            model.extra_cost = 0

    return add_block


def admit(search: ShopSearch, timetable: Timetable) -> None:
    """Offer a timetable if it keeps the user's constraints. If not, let CP-SAT look for one near it."""
    budget = search.run.budget.share(0.5)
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
