"""The exact front by the epsilon-constraint method: minimise one measure with limits on the others."""

import math
from collections.abc import Mapping

from cpmodels.base.budget import Budget
from cpmodels.core.shop.bounds import lower_bound
from cpmodels.core.shop.timetable import Timetable
from cpmodels.search.pareto.context import FrontSearch
from cpmodels.search.pareto.points import Point, Zone, covers, without
from cpmodels.search.run import Run
from cpmodels.search.shop.stages.exact import solve_whole
from cpmodels.shop.data import Measure


class EpsilonConstraint:
    """Keeps the zones that no known point covers and no proof has emptied. With none left, it is done."""

    def __init__(self, front: FrontSearch) -> None:
        self.front = front
        self._open: list[Zone] = [(math.inf,) * len(front.measures)]
        self._empty: list[Zone] = []
        self._known: set[Point] = set()

    def search(self, budget: Budget) -> None:
        """Go on from where the last call ended, with whatever the front has gained since."""
        while self._take_stock(budget):
            if not self._open:
                self.front.complete = True
                return
            if not self._explore(max(self._open, key=lambda zone: zone[::-1]), budget):
                return

    def _take_stock(self, budget: Budget) -> bool:
        for point in sorted(self.front.archive.keys() - self._known):
            if budget.over:
                return False
            self._open = without(self._open, point)
            self._known.add(point)
        self._open = [zone for zone in self._open if not any(covers(zone, empty) for empty in self._empty)]
        return True

    def _explore(self, zone: Zone, budget: Budget) -> bool:
        """Prove the zone empty, or find its first point. Return False if neither came about."""
        first, *others = measures = self.front.measures
        caps = {m: int(limit) - 1 for m, limit in zip(measures, zone, strict=True) if limit != math.inf}
        run = self._minimise([first], caps, budget)
        if run.best is None:
            if run.infeasible:
                self._empty.append(zone)
            return run.infeasible
        if run.bound != run.score:
            return False
        least = run.best.measures[first]
        self._empty.append((least, *zone[1:]))
        self._minimise(others, caps | {first: least}, budget)
        return True

    def _minimise(
        self, measures: list[Measure], caps: Mapping[Measure, int], budget: Budget
    ) -> Run[Timetable]:
        search = self.front.aimed_at(dict.fromkeys(measures, 1), caps, budget)
        search.run.raise_bound(lower_bound(search.instance) or 0)
        if not search.run.budget.over:
            solve_whole(search, search.run.budget)
        return search.run
