"""What every stage of a brewery's search works with."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from cpmodels.base.fields import unscaled
from cpmodels.base.verdict import Verdict
from cpmodels.brewery.checker import check_brewery
from cpmodels.brewery.data import Brewery
from cpmodels.brewery.schedule import BreweryPlan
from cpmodels.core.brewery.greedy import first_model_size
from cpmodels.core.brewery.horizon import serial_length
from cpmodels.core.brewery.instance import Instance
from cpmodels.core.brewery.model_size import ModelSize, model_size_for, slot_limit
from cpmodels.core.brewery.replanning import Past
from cpmodels.core.brewery.timetable import Timetable, end_of, score_of
from cpmodels.search.context import Search
from cpmodels.search.run import Run

if TYPE_CHECKING:
    from cpmodels.cpsat.brewery.building import Block

# Beyond this many pairs of a free slot and an option, a model takes gigabytes and finds nothing.
LARGEST_MODEL = 150_000
SLOTS_FOR_OWN_RULES = 4


@dataclass(frozen=True)
class BreweryJudge:
    """Checks an instance's timetables, joined to what replanning keeps, against the user's own brewery."""

    brewery: Brewery
    instance: Instance
    past: Past = field(default_factory=Past)

    def value(self, score: int) -> float:
        return unscaled(score, self.instance.scale)

    def check(self, solution: Timetable) -> tuple[BreweryPlan, Verdict]:
        plan = self.past.followed_by(self.instance, solution)
        return plan, check_brewery(self.brewery, plan)


class BrewerySearch(Search[Timetable]):
    """`own_block` holds the user's own constraints, which only the CP-SAT model knows."""

    def __init__(self, instance: Instance, run: Run[Timetable]) -> None:
        super().__init__(run)
        self.instance = instance
        self.own_block: Block | None = None

    def score_of(self, solution: Timetable) -> int:
        return score_of(self.instance, solution)

    def can_model(self, slots: int, horizon: int) -> bool:
        instance = self.instance
        windows = sum(house.calendar.count_windows(horizon) for house in instance.houses if house.calendar)
        options = len(instance.tanks) + len(instance.worts) * len(instance.houses)
        return slots * (options + windows * instance.largest_tank) <= LARGEST_MODEL

    def model_size(self, score: int | None = None) -> ModelSize:
        """Room for the plans up to `score`: by default, those as good as the best so far."""
        instance, best = self.instance, self.run.best
        most = max(slot_limit(instance), len(best.batches) if best else 0)
        score = self.run.score if score is None else score
        size = first_model_size(instance, most) if score is None else model_size_for(instance, score, most)
        if not instance.by_tardiness:
            return size
        slots, end = size.slots, size.latest
        if self.own_block or self.run.options.minizinc_text:
            # The user's rules may call for more batches and more time. A wider score gives time too.
            slots += SLOTS_FOR_OWN_RULES
            end = serial_length(instance, SLOTS_FOR_OWN_RULES, since=end + size.score_limit)
        if best:
            # The size holds a plan as good as the best. For a hint it has to hold that very plan.
            slots, end = max(slots, len(best.batches)), max(end, end_of(instance, best))
        return size._replace(slots=slots, horizon=end, latest=end)

    def proves(self, size: ModelSize) -> bool:
        """Whether a model's bound holds for the whole problem.

        Under tardiness the size counts on a free choice of a plan's tail, which the user's rules may deny.
        MiniZinc text may also put off the last transfers, beyond the calendars that the model is given.
        """
        instance = self.instance
        if self.run.options.minizinc_text:
            open_ended = instance.has_calendars and not instance.until_transferred
            return size.complete and not instance.by_tardiness and not open_ended
        return size.complete and not (self.own_block and instance.by_tardiness)
