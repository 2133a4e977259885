"""Asks the CP-SAT model about a changed shop."""

from typing import NamedTuple

from cpmodels.base.budget import STEP_SECONDS, Budget, OutOfTimeError
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.timetable import to_schedule
from cpmodels.cpsat.shop.building import build_model
from cpmodels.cpsat.shop.reading import read_timetable
from cpmodels.cpsat.solver import solve_model
from cpmodels.shop.checker import check_shop
from cpmodels.shop.data import Objective, Shop
from cpmodels.shop.schedule import Schedule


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
    try:
        budget.require_time()
        instance = to_instance(shop)
        model = build_model(instance, budget)
        if objective is None:
            model.cp.clear_objective()  # type: ignore[no-untyped-call]
        outcome = solve_model(model.cp, budget)
    except OutOfTimeError:
        return Trial()
    # Under an iteration limit, building a model is work too.
    budget.clock.spend(STEP_SECONDS / 10)
    if outcome.values is None:
        return Trial(exhausted=outcome.exhausted)
    schedule = to_schedule(instance, read_timetable(model, outcome.values))
    return Trial(schedule, outcome.exhausted) if check_shop(shop, schedule) else Trial()
