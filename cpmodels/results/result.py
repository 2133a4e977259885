"""What a search returns."""

from typing import Literal, TypeAlias

from cpmodels.base.fields import Frozen
from cpmodels.brewery.data import Brewery
from cpmodels.brewery.schedule import BreweryPlan
from cpmodels.shop.data import Shop
from cpmodels.shop.schedule import Schedule

Problem: TypeAlias = Shop | Brewery
AnySchedule: TypeAlias = Schedule | BreweryPlan
Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Stage(Frozen):
    """One step of the search, and the best value known when it ended."""

    name: str
    seconds: float
    objective: int | float | None = None


class Progress(Frozen):
    """The state of a search at one moment."""

    seconds: float
    stage: str
    objective: int | float | None = None
    bound: int | float | None = None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)


class Conflict(Frozen):
    """Why no schedule exists: things that cannot all hold, and changes that would each mend that."""

    causes: tuple[str, ...]
    remedies: tuple[str, ...] = ()


class Result(Frozen):
    """A checked schedule and what is proved about it."""

    version: Literal[1] = 1
    status: Status
    objective: int | float | None = None
    bound: int | float | None = None
    measures: dict[str, int | float] = {}
    ideals: dict[str, int | float] | None = None
    schedule: AnySchedule | None = None
    stages: tuple[Stage, ...] = ()
    history: tuple[Progress, ...] = ()
    seconds: float = 0
    warnings: tuple[str, ...] = ()
    changes: tuple[str, ...] = ()
    conflict: Conflict | None = None
    then: tuple[int | float, ...] = ()

    @property
    def gap(self) -> float | None:
        """How far the objective may be above the optimum, as a share of the objective."""
        return relative_gap(self.objective, self.bound)


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    return 0.0 if objective <= bound else (objective - bound) / max(abs(objective), abs(bound))
