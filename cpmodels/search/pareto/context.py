"""What every stage of a search for a front works with."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from cpmodels.base.budget import Budget
from cpmodels.base.verdict import Verdict
from cpmodels.core.shop.goal import Goal
from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.scoring import measured
from cpmodels.core.shop.timetable import Timetable
from cpmodels.results.result import Progress, Result
from cpmodels.search.options import Options
from cpmodels.search.pareto.points import Point, covers
from cpmodels.search.run import Journal, Run
from cpmodels.search.shop.context import ShopJudge, ShopSearch
from cpmodels.shop.data import Measure, Shop
from cpmodels.shop.schedule import Schedule


@dataclass
class FrontSearch:
    """Keeps every timetable, from any stage and thread, that no other dominates."""

    shop: Shop
    instance: Instance
    measures: tuple[Measure, ...]
    options: Options
    budget: Budget
    journal: Journal
    # Whether it is proved that no point is missing.
    complete: bool = False
    _archive: dict[Point, Timetable] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def archive(self) -> dict[Point, Timetable]:
        with self._lock:
            return dict(self._archive)

    def add(self, timetable: Timetable) -> None:
        values = timetable.measures
        if not values.keys() >= set(self.measures):
            values = measured(self.instance, timetable).measures
        point = tuple(values[measure] for measure in self.measures)
        with self._lock:
            if not any(covers(known, point) for known in self._archive):
                self._archive = {known: t for known, t in self._archive.items() if not covers(point, known)}
                self._archive[point] = replace(timetable, measures=values)

    def aimed_at(
        self, weights: Mapping[Measure, int], caps: Mapping[Measure, int], budget: Budget
    ) -> ShopSearch:
        """A search for the least weighted sum within the caps. It starts from the front, and adds to it."""
        instance = replace(self.instance, goal=Goal(weights, caps=caps))
        run = _Collecting(self.options, budget, _RulesOnly(self.shop, instance), self.journal)
        run.collect = self.add
        # This run's scores would mean nothing to the user.
        self.journal.progress, self.journal.result = self.progress, lambda: Result(status="unknown")
        search = ShopSearch(instance, run)
        for timetable in self.archive.values():
            if all(timetable.measures[measure] <= cap for measure, cap in caps.items()):
                search.offer(timetable)
        return search

    def progress(self) -> Progress:
        return Progress(seconds=round(self.budget.clock.elapsed, 3), stage=self.journal.stage)


class _Collecting(Run[Timetable]):
    collect: Callable[[Timetable], None]

    def offer(self, solution: Timetable, score: int) -> bool:
        self.collect(solution)
        return super().offer(solution, score)


class _RulesOnly(ShopJudge):
    """The goal is not the shop's objective, so the checker's value for that does not apply."""

    def check(self, solution: Timetable) -> tuple[Schedule, Verdict]:
        schedule, verdict = super().check(solution)
        return schedule, verdict.model_copy(update={"objective": None})
