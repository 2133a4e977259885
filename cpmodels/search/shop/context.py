"""What every stage of a shop's search works with."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from cpmodels.base.budget import Budget
from cpmodels.base.fields import unscaled
from cpmodels.base.verdict import Verdict
from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.parts import Part
from cpmodels.core.shop.scoring import score_of
from cpmodels.core.shop.timetable import Timetable, to_schedule
from cpmodels.search.run import Run
from cpmodels.shop.checker import check_shop
from cpmodels.shop.data import Measure, Shop
from cpmodels.shop.schedule import Schedule

if TYPE_CHECKING:
    from cpmodels.cpsat.shop.building import Block
    from heuristics.shop.data import Sequencing, ShopArrays


@dataclass(frozen=True)
class ShopJudge:
    """Checks timetables against the user's own shop. In a replan, the instance is its `rest`."""

    shop: Shop
    instance: Instance
    ideals: Mapping[Measure, int] | None = None
    rest: Part | None = None

    def value(self, score: int) -> float:
        return self.instance.goal.value(score)

    def check(self, solution: Timetable) -> tuple[Schedule, Verdict]:
        instance, rest = self.instance, self.rest
        schedule = to_schedule(rest.whole, rest.joined(solution)) if rest else to_schedule(instance, solution)
        ideals = {str(name): unscaled(z, instance.steps[name]) for name, z in (self.ideals or {}).items()}
        verdict = check_shop(self.shop, schedule, ideals)
        if solution.extra_cost and verdict.objective is not None:
            objective = verdict.objective + solution.extra_cost / instance.goal.divisor
            verdict = verdict.model_copy(update={"objective": objective})
        return schedule, verdict


@dataclass
class ShopSearch:
    """`own_block` holds the user's own constraints, which only the CP-SAT model knows."""

    instance: Instance
    run: Run[Timetable]
    own_block: "Block | None" = None
    # What a stage wants to find again when it gets another turn.
    memory: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def arrays(self) -> "ShopArrays":
        """The instance as the heuristics take it. Tiny problems never need them, or Numba."""
        from cpmodels.search.shop.arrays import to_arrays

        return to_arrays(self.instance)

    def offer(self, timetable: Timetable) -> bool:
        return self.run.offer(timetable, score_of(self.instance, timetable))

    def decoded(self, sequencing: "Sequencing", compiled: bool = True) -> Timetable | None:
        """The sequencing's timetable, or None if that breaks a window, a deadline, the buffer or a cap."""
        from cpmodels.search.shop.arrays import to_timetable
        from heuristics.shop.data import new_times
        from heuristics.shop.decoding import compiled_decode, decode

        times = new_times(self.arrays)
        violation = (compiled_decode if compiled else decode)(self.arrays, sequencing, times)
        return None if violation else to_timetable(self.instance, self.arrays, sequencing, times)

    def offer_sequencing(self, sequencing: "Sequencing", compiled: bool = True) -> bool:
        timetable = self.decoded(sequencing, compiled)
        return timetable is not None and self.offer(timetable)

    def renewed(self, budget: Budget) -> Budget:
        """A share of the same length that begins now, so that loading kernels does not eat a short one."""
        return self.run.budget.share(at_most=budget.end - budget.begin)

    def load_decoder(self) -> None:
        """Call this before the first compiled decoding, so that compiling it is off the clock."""
        from cpmodels.search.kernels import compiling_off_the_clock
        from heuristics.shop.data import new_sequencing, new_times
        from heuristics.shop.decoding import compiled_decode

        with compiling_off_the_clock(self.run):
            compiled_decode(self.arrays, new_sequencing(self.arrays), new_times(self.arrays))
