"""What a validation returns."""

from typing import Literal

from cpmodels.base.fields import Frozen
from cpmodels.results.result import Problem, Status
from cpmodels.shop.data import MEASURES


def tie_break(index: int) -> str:
    """The name of the goal that is this sum in an objective's `then`."""
    return f"then[{index}]"


def is_ideal(goal: str) -> bool:
    """Whether the goal is one measure of a deviation, alone."""
    return goal in MEASURES


class Trial(Frozen):
    """What one method claims. `goal` is `objective`, a tie-break such as `then[0]`, or an ideal's measure."""

    goal: str
    method: str
    status: Status | Literal["failed", "skipped"]
    value: int | float | None = None
    bound: int | float | None = None
    seconds: float = 0


class Disagreement(Frozen):
    """A claim that the checker, or a schedule that passes it, shows to be wrong."""

    goal: str
    culprit: str
    message: str

    def __str__(self) -> str:
        where = "" if self.goal == "objective" else f", on {self.goal}{' alone' * is_ideal(self.goal)}"
        return f"{self.culprit}{where}: {self.message}"


class Validation(Frozen):
    """One problem's trials. `notes` say what could not be compared; `stopped`, that it was cut short."""

    problem: Problem
    trials: tuple[Trial, ...] = ()
    disagreements: tuple[Disagreement, ...] = ()
    notes: tuple[str, ...] = ()
    stopped: bool = False

    @property
    def ok(self) -> bool:
        return not self.disagreements

    def __bool__(self) -> bool:
        return self.ok

    @property
    def proved_twice(self) -> bool:
        """Whether both models proved their answer for every goal."""
        statuses = [trial.status for trial in self.trials if trial.method in ("cp", "minizinc")]
        return bool(statuses) and set(statuses) <= {"optimal", "infeasible"}
