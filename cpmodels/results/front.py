"""What a search for trade-offs returns."""

from typing import Literal

from cpmodels.base.fields import Frozen
from cpmodels.results.result import Result
from cpmodels.shop.data import Measure


class Front(Frozen):
    """Checked schedules of which none is as good as another in all of `measures`, in rising order.

    The status is `exact` only if it is proved that every schedule is matched or beaten by one of these.
    """

    version: Literal[1] = 1
    status: Literal["exact", "approximate", "infeasible", "unknown"]
    measures: tuple[Measure, ...]
    points: tuple[Result, ...] = ()
    seconds: float = 0
    warnings: tuple[str, ...] = ()

    @property
    def values(self) -> list[tuple[float, ...]]:
        """Each point's value in each of `measures`."""
        return [tuple(point.measures[measure] for measure in self.measures) for point in self.points]
