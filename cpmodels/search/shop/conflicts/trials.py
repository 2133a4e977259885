"""Asks the CP-SAT model, and in a large shop a dispatch rule first, about a changed shop."""

from typing import NamedTuple

from cpmodels.base.budget import STEP_SECONDS, Budget, OutOfTimeError
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.scoring import score_of
from cpmodels.core.shop.timetable import Timetable, to_schedule
from cpmodels.cpsat.shop.building import build_model
from cpmodels.cpsat.shop.reading import read_timetable
from cpmodels.cpsat.solver import solve_model
from cpmodels.search.options import Options
from cpmodels.search.run import Journal, Run
from cpmodels.search.shop import starts
from cpmodels.search.shop.conflicts.evident import is_evidently_infeasible
from cpmodels.search.shop.context import ShopJudge, ShopSearch
from cpmodels.shop.checker import check_shop
from cpmodels.shop.data import Objective, Shop
from cpmodels.shop.schedule import Schedule

# Above this, CP-SAT may need seconds for a first schedule.
MANY_TASKS = 25


class Trial(NamedTuple):
    """A checked schedule if one was found, and whether the model was solved to the end."""

    schedule: Schedule | None = None
    exhausted: bool = False

    @property
    def infeasible(self) -> bool:
        return self.exhausted and self.schedule is None


def try_shop(shop: Shop, budget: Budget, objective: Objective | None = None) -> Trial:
    """Look for any schedule or, given an objective, for the best."""
    shop = shop.model_copy(update={"objective": objective or Objective()})
    if budget.over:
        return Trial()
    instance = to_instance(shop)
    if is_evidently_infeasible(shop, instance):
        return Trial(exhausted=True)
    timetable = _dispatched(shop, instance, budget) if len(instance.tasks) > MANY_TASKS else None
    exhausted = False
    if timetable is None or objective:
        solved, exhausted = _solved(instance, budget, objective is not None, timetable)
        timetable = solved or timetable
    if timetable is None:
        return Trial(exhausted=exhausted)
    schedule = to_schedule(instance, timetable)
    return Trial(schedule, exhausted) if check_shop(shop, schedule) else Trial()


def _dispatched(shop: Shop, instance: Instance, budget: Budget) -> Timetable | None:
    run = Run(Options(workers=1), budget, ShopJudge(shop, instance), Journal())
    starts.best_rule(ShopSearch(instance, run), budget.share(0))
    return run.best


def _solved(
    instance: Instance, budget: Budget, minimises: bool, known: Timetable | None
) -> tuple[Timetable | None, bool]:
    """A timetable no worse than the known one, and whether the model was solved to the end."""
    try:
        model = build_model(instance, budget, upper_bound=score_of(instance, known) if known else None)
        if not minimises:
            model.cp.clear_objective()  # type: ignore[no-untyped-call]
        outcome = solve_model(model.cp, budget)
    except OutOfTimeError:
        return None, False
    # Under an iteration limit, building a model is work too.
    budget.clock.spend(STEP_SECONDS / 10)
    return None if outcome.values is None else read_timetable(model, outcome.values), outcome.exhausted
