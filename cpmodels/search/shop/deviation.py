"""The `deviation` objective, which first needs the optimum of each measure alone."""

import math
from functools import partial

from cpmodels.base.budget import Budget
from cpmodels.base.fields import unscaled
from cpmodels.core.shop.scoring import measured
from cpmodels.core.shop.timetable import Timetable
from cpmodels.results.result import Result, Stage
from cpmodels.search.run import Run
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.request import Request
from cpmodels.shop.checker import check_shop
from cpmodels.shop.data import Measure, Objective
from cpmodels.shop.measures import as_number, measure
from cpmodels.shop.schedule import Schedule

# How often the ideals are tried again, when the final search leaves time and some are not proved.
ROUNDS = 4


def search_deviation(request: Request, budget: Budget) -> ShopSearch:
    """Each ideal gets one share of the time and the final search two. What one leaves over passes on."""
    unproved = list(request.instance.goal.coefficients)
    for attempt in range(ROUNDS):
        for left, name in zip(range(len(unproved), 0, -1), list(unproved), strict=True):
            search = _search_ideal(request, name, budget.share(1 / (left + (0.5 if attempt else 2))))
            if search.run.infeasible:
                return search
            if search.run.settled:
                unproved.remove(name)
        search = _search_with_ideals(request, budget, ideals_proved=not unproved)
        if not unproved or budget.over or not search.run.settled or search.run.infeasible:
            break
    return search


def _search_ideal(request: Request, name: Measure, budget: Budget) -> ShopSearch:
    journal = request.journal
    search = request.prepare(Objective(weights={name: 1}), budget, own_costs=False)
    journal.result = partial(_unproved, request, search.run)
    first_stage = len(journal.stages)
    request.carry_out(search)
    seconds = round(sum(stage.seconds for stage in journal.stages[first_stage:]), 3)
    journal.stages[first_stage:] = [Stage(name=f"ideal {name}", seconds=seconds)]
    return search


def _search_with_ideals(request: Request, budget: Budget, ideals_proved: bool) -> ShopSearch:
    journal = request.journal
    if not request.found:
        search = request.prepare(
            request.shop.objective.model_copy(update={"combine": "sum"}), budget, own_costs=False
        )
        journal.result = partial(_unproved, request, search.run)
        request.carry_out(search)
        return search
    search = request.prepare(request.shop.objective, budget, _least(request))
    if ideals_proved:
        journal.result = lambda: search.run.result().model_copy(update={"ideals": _ideals(request)})
    else:
        journal.result = partial(_unproved, request, search.run)
        journal.progress = lambda: search.run.progress().model_copy(update={"bound": None})
    request.carry_out(search)
    return search


def _least(request: Request) -> dict[Measure, int]:
    """The best value of each measure in any timetable so far."""
    found = [measured(request.instance, timetable).measures for timetable in list(request.found)]
    return {name: min(each[name] for each in found) for name in request.instance.goal.coefficients if found}


def _ideals(request: Request) -> dict[str, float]:
    return {name: unscaled(least, request.instance.steps[name]) for name, least in _least(request).items()}


def _unproved(request: Request, run: Run[Timetable]) -> Result:
    """The run's schedule, valued against the best ideals known. Without proved ideals nothing is proved."""
    result = run.result()
    if not isinstance(result.schedule, Schedule):
        return Result(status=result.status)
    reached = measure(request.shop, result.schedule)
    known = _ideals(request)
    ideals: dict[str, float] = {
        name: min(as_number(reached[name]), known.get(name, math.inf))
        for name in request.instance.goal.coefficients
    }
    verdict = check_shop(request.shop, result.schedule, ideals)
    assert verdict.objective is not None and run.best is not None
    own_cost = run.judge.value(run.best.extra_cost) - run.judge.value(0)
    return Result(
        status="feasible",
        objective=verdict.objective + own_cost,
        measures=verdict.measures,
        then=verdict.then,
        ideals=ideals,
        schedule=result.schedule,
    )
