"""What every stage of a shop's search works with."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cpmodels.base.fields import unscaled
from cpmodels.base.memory import without_collecting
from cpmodels.base.verdict import Verdict
from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.scoring import score_of
from cpmodels.core.shop.timetable import Timetable, to_schedule
from cpmodels.search.context import Search
from cpmodels.search.run import Run
from cpmodels.shop.checker import check_shop
from cpmodels.shop.data import Measure, Shop
from cpmodels.shop.schedule import Schedule

if TYPE_CHECKING:
    from cpmodels.cpsat.shop.building import Block
    from cpmodels.cpsat.shop.own.template import Template


@dataclass(frozen=True)
class ShopJudge:
    """Checks timetables against the user's own shop."""

    shop: Shop
    instance: Instance
    ideals: Mapping[Measure, int] | None = None

    def value(self, score: int) -> float:
        return self.instance.goal.value(score)

    @without_collecting()
    def check(self, solution: Timetable) -> tuple[Schedule, Verdict]:
        instance = self.instance
        schedule = to_schedule(instance, solution)
        ideals = {str(name): unscaled(z, instance.steps[name]) for name, z in (self.ideals or {}).items()}
        verdict = check_shop(self.shop, schedule, ideals)
        if solution.extra_cost and not instance.goal.ceilings and verdict.objective is not None:
            objective = verdict.objective + solution.extra_cost / instance.goal.divisor
            verdict = verdict.model_copy(update={"objective": objective})
        return schedule, verdict


class ShopSearch(Search[Timetable]):
    """`own` holds the user's own constraints, and `own_block` states them in a model of the whole shop."""

    def __init__(self, instance: Instance, run: Run[Timetable]) -> None:
        super().__init__(run)
        self.instance = instance
        self.own: Template | None = None
        self.own_block: Block | None = None

    def score_of(self, solution: Timetable) -> int:
        return score_of(self.instance, solution)
