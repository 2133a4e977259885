"""A shop and the user's options, turned into searches: one for its objective, or one for each ideal."""

from collections.abc import Mapping
from dataclasses import replace

from cpmodels.base.budget import Budget
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.goal import Goal
from cpmodels.core.shop.replanning.changes import changes
from cpmodels.core.shop.replanning.freezing import freeze_past
from cpmodels.core.shop.replanning.past import moments_of, past_of
from cpmodels.core.shop.scoring import measured
from cpmodels.core.shop.timetable import Timetable
from cpmodels.results.result import Result
from cpmodels.search.options import Options
from cpmodels.search.run import Journal, Run
from cpmodels.search.shop import stages
from cpmodels.search.shop.context import ShopJudge, ShopSearch
from cpmodels.search.shop.old_plan import doubts_about, old_timetable
from cpmodels.search.shop.strategy import ShopStrategy
from cpmodels.shop.data import Measure, Objective, Shop
from cpmodels.shop.schedule import Schedule


class Request:
    """In a replan, the tasks that have begun are the `instance`'s constants."""

    def __init__(self, shop: Shop, options: Options, journal: Journal) -> None:
        self.shop, self.options, self.journal = shop, options, journal
        self.old = options.start_from if isinstance(options.start_from, Schedule) else None
        if self.old:
            journal.warnings += doubts_about(shop, self.old)
        self.fixes_only_the_past = True
        # Until the searches that break ties take over, the journal's result knows nothing of them.
        self.overlooks_ties = bool(shop.objective.then)
        # The best timetable of each search so far. They are starts for the next.
        self.found: list[Timetable] = []
        self.instance = to_instance(
            shop, moments_of(self.old, options.now), own_constraints=options.constraints is not None
        )
        if self.old and options.now is not None:
            past = past_of(shop, self.instance, self.old, options.now)
            now = round(options.now * self.instance.scale)
            self.instance, self.fixes_only_the_past = freeze_past(self.instance, self.old, past, now)
        self._own = None
        if options.constraints is not None:
            self._own = stages.record_constraints(shop, self.instance, options.constraints, journal.warnings)

    def prepare(
        self,
        objective: Objective,
        budget: Budget,
        ideals: Mapping[Measure, int] | None = None,
        own_costs: bool = True,
        ceilings: tuple[tuple[Goal, int], ...] = (),
    ) -> ShopSearch:
        """A search with `ceilings` breaks ties, and is not the one that the journal shows."""
        goal = replace(Goal.of(objective, self.instance.steps, ideals), ceilings=ceilings)
        if self._own:
            goal = goal.refined(self.instance.scale)
        instance = replace(self.instance, goal=goal)
        judge = ShopJudge(self.shop.model_copy(update={"objective": objective}), instance, ideals)
        search = ShopSearch(instance, Run(self.options, budget, judge, self.journal, shown=not ceilings))
        if self._own:
            stages.impose(search, self._own, own_costs)
        return search

    def carry_out(self, search: ShopSearch) -> None:
        starts = [measured(search.instance, timetable) for timetable in self.found]
        starts = [each for each in starts if search.instance.goal.allows(each.measures, each.extra_cost)]
        old = old_timetable(self.shop, self.old, search) if self.old and not starts else None
        ShopStrategy(search).search_from([old] if old else starts)
        if search.run.best:
            self.found.append(search.run.best)

    def annotated(self, result: Result) -> Result:
        """The result with what moved, and without proofs that hold for a narrower problem only."""
        if self.overlooks_ties and result.status == "optimal":
            result = result.model_copy(update={"status": "feasible"})
        if not self.fixes_only_the_past:
            history = tuple(point.model_copy(update={"bound": None}) for point in result.history)
            status = "feasible" if result.schedule else "unknown"
            result = result.model_copy(update={"status": status, "bound": None, "history": history})
        if self.old is None or not isinstance(result.schedule, Schedule):
            return result
        moved = changes(self.shop, self.old, result.schedule, self.options.now)
        return result.model_copy(update={"changes": tuple(moved)})
