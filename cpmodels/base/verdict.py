"""What a checker says of a schedule."""

from cpmodels.base.fields import Frozen


class Violation(Frozen):
    """One broken rule, told in the user's names."""

    rule: str
    message: str

    def __str__(self) -> str:
        return self.message


class Verdict(Frozen):
    """Every violation, and the schedule's measures if it is complete enough to have them.

    `objective` is None for a `deviation` objective whose ideals were not given. `then` has the values
    of the sums that break its ties.
    """

    violations: tuple[Violation, ...] = ()
    measures: dict[str, int | float] = {}
    objective: int | float | None = None
    then: tuple[int | float, ...] = ()

    @property
    def ok(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.ok
