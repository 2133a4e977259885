"""The heuristics know nothing of the user's own constraints, so their plans pass through the model."""

from collections.abc import Callable

from cpmodels.base.budget import Budget
from cpmodels.core.brewery.greedy import greedy_plan
from cpmodels.core.brewery.model_size import model_size_for, size_until
from cpmodels.core.brewery.timetable import Timetable, end_of, score_of
from cpmodels.cpsat.brewery.building import Block, build_model
from cpmodels.cpsat.brewery.hints import branch_along
from cpmodels.cpsat.brewery.judging import accepted
from cpmodels.cpsat.brewery.reading import read_timetable
from cpmodels.cpsat.brewery.view import BreweryVariables
from cpmodels.cpsat.solver import REPAIR_PARAMETERS, solve_model
from cpmodels.search.brewery.context import BrewerySearch
from cpmodels.search.own_constraints import add_own_constraints

# A mended plan may take this many times as long as the greedy one, and have this many batches more.
STRETCH = 3
SPARE_SLOTS = 8
MENDING_PARAMETERS = REPAIR_PARAMETERS | {
    "search_branching": "FIXED_SEARCH",
    "stop_after_first_solution": True,
}


def own_block(constraints: Callable[[BreweryVariables], object]) -> Block:
    return lambda model: add_own_constraints(constraints, BreweryVariables(model))


def admit(search: BrewerySearch, timetable: Timetable) -> None:
    """Offer a timetable if the constraints accept it."""
    assert search.own_block
    if passed := accepted(search.instance, timetable, search.run.budget, search.own_block):
        search.offer(passed)


def mend_greedy_plan(search: BrewerySearch, budget: Budget) -> None:
    """Follow the greedy plan as far as the constraints allow."""
    instance = search.instance
    outline = greedy_plan(instance, 1, by_due=True)
    if outline is None:
        return
    slots = len(outline.batches) + SPARE_SLOTS
    if instance.by_tardiness:
        model_size = size_until(instance, slots, STRETCH * end_of(instance, outline))
    else:
        model_size = model_size_for(instance, STRETCH * score_of(instance, outline))
    if not search.can_model(slots, model_size.horizon):
        return
    with search.run.stage("mend"):
        model = build_model(instance, model_size, budget, pins=[None] * slots, own_block=search.own_block)
        branch_along(model, outline)
        if values := solve_model(model.cp, budget, parameters=MENDING_PARAMETERS).values:
            search.offer(read_timetable(model, values))
