"""The user's own constraints in a shop's search, and the admission of schedules made without them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from cpmodels.base.budget import Budget
from cpmodels.core.shop.bounds import lower_bound
from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.scoring import measured
from cpmodels.core.shop.timetable import Timetable
from cpmodels.cpsat.shop.named import NamedModel
from cpmodels.cpsat.shop.own.recording import record
from cpmodels.cpsat.shop.own.stating import admitted, cost_in, state_whole
from cpmodels.cpsat.shop.own.template import Sum, Template
from cpmodels.cpsat.shop.variables import ShopModel
from cpmodels.search.own_constraints import add_own_constraints
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.stages.mending import mended
from cpmodels.search.supervisor import GRACE_SECONDS
from cpmodels.shop.data import Shop

STAGE = "own constraints"
# CP-SAT's time to decide whether a timetable keeps the constraints.
ADMISSION_SECONDS, ADMISSION_SECONDS_PER_RULE = 0.5, 2e-5
MENDING_SHARE = 0.6
# More time than this for each task makes a mended timetable little better, and LNS has more use for it.
MENDING_SECONDS_PER_TASK = 0.01


def record_constraints(
    shop: Shop, instance: Instance, constraints: Callable[[NamedModel], object], warnings: list[str]
) -> Template:
    def add_constraints(model: ShopModel) -> None:
        add_own_constraints(constraints, NamedModel(shop, model))
        if model.cp.has_objective():
            warnings.append(
                "the objective that `constraints` set is ignored; add to the shop's by `add_cost`"
            )

    return record(instance, add_constraints)


def impose(search: ShopSearch, template: Template, with_costs: bool) -> None:
    """Make the search keep the constraints."""
    search.own = template = template if with_costs else replace(template, cost=Sum({}))
    search.own_block, search.admit = partial(state_whole, template), admit_or_mend
    # Constraints only take schedules away, so the shop's own bound holds, with the least that they can cost.
    # A negative one comes from wide domains, and says nothing.
    goal = search.instance.goal
    if (bound := lower_bound(replace(search.instance, own_constraints=False))) is not None:
        bound += 0 if goal.ceilings else template.bounds(cost_in(template, goal))[0]
        if bound >= 0:
            search.run.raise_bound(bound)


def admit(search: ShopSearch, timetable: Timetable) -> bool:
    """Offer a timetable as it is, if it keeps the user's constraints. Return whether it does."""
    with search.run.stage(STAGE):
        return _offer_if_kept(search, timetable)
    return False


def admit_or_mend(search: ShopSearch, timetable: Timetable) -> None:
    if not admit(search, timetable):
        mend(search, timetable)


def mend(search: ShopSearch, timetable: Timetable, share: float = MENDING_SHARE) -> None:
    """It aims to take this share of the time that is left, and takes more if it has to."""
    run, instance = search.run, search.instance
    if run.budget.over or not instance.open_tasks:
        return
    with run.stage("mending"):
        assert search.own is not None
        pace = run.budget.share(share, at_most=MENDING_SECONDS_PER_TASK * instance.open_tasks)
        if result := mended(search.own, instance, timetable, pace, run.budget):
            _offer_if_kept(search, measured(instance, result))


def _offer_if_kept(search: ShopSearch, timetable: Timetable) -> bool:
    assert search.own is not None
    goal, budget = search.instance.goal, search.run.budget
    seconds = ADMISSION_SECONDS + ADMISSION_SECONDS_PER_RULE * len(search.own.rules)
    if budget.over or budget.seconds_left < GRACE_SECONDS:
        # Like the last check, this runs past the limit, since all that the heuristics found depends on it.
        budget = Budget.of(GRACE_SECONDS)
    kept = admitted(search.own, goal, timetable, budget, seconds)
    if kept is None or not goal.allows(kept.measures, kept.extra_cost):
        return False
    search.offer(kept)
    return True
