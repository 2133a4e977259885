"""LNS for shops: CP-SAT solves for the freed tasks, with the blocks of the whole model."""

from collections.abc import Callable
from functools import partial
from random import Random
from typing import NamedTuple

from cpmodels.base.budget import Budget
from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.scoring import score_of
from cpmodels.core.shop.subproblem import FREEZING, Subproblem, with_order
from cpmodels.core.shop.tails import CUTTING, EXACT_TAILS, Cut
from cpmodels.core.shop.timetable import Timetable
from cpmodels.cpsat.shop.building import build_model
from cpmodels.cpsat.shop.hints import hint_decisions
from cpmodels.cpsat.shop.reading import read_timetable
from cpmodels.cpsat.solver import REPAIR_PARAMETERS, solve_model
from cpmodels.search.lns import Neighbourhood, Repair, run_lns
from cpmodels.search.shop import starts
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.stages.neighbourhoods import Incumbent, Selection, Selector, selectors_for

# Where tails cannot stand in for later tasks, this many follow in the model, in their order. The short
# view is quicker, but can misjudge; the builder then finds that out.
MAX_LATER_TASKS = 500
FEW_LATER_TASKS = 20
SHORT_VIEW_SHARE = 0.6


class _Setting(NamedTuple):
    """What a repair solves, its solution so far, the score to keep within, and the way back to the whole."""

    instance: Instance
    incumbent: Timetable
    upper_bound: int
    joined: Callable[[Timetable], Timetable | None]


def improve_by_lns(search: ShopSearch, budget: Budget) -> None:
    with search.run.stage("lns"):
        if search.instance.open_tasks:
            run_lns(search.run, search.kept(Repairer).neighbourhoods, budget)


class Repairer:
    def __init__(self, search: ShopSearch) -> None:
        instance = search.instance
        self.search = search
        self.exact_tails = EXACT_TAILS.covers(instance)
        # Such repairs are light: they can be large, and need no hint to find a schedule.
        self.light = self.exact_tails and not instance.has_setups
        self._incumbent: Incumbent | None = None
        if CUTTING.covers(instance):
            starts.load_builder(search)
        count = len(instance.jobs) if instance.permutation else instance.open_tasks
        size = min(count, 5 if instance.permutation else 40 if self.light else 10)
        self.neighbourhoods = [
            Neighbourhood(name, partial(self.repair, selector), size, largest=count, smallest=min(2, count))
            for name, selector in selectors_for(instance).items()
        ]

    def repair(
        self, selector: Selector, timetable: Timetable, size: int, random: Random, budget: Budget
    ) -> Repair[Timetable]:
        search, incumbent = self.search, self._incumbent
        if incumbent is None or incumbent.timetable is not timetable:
            incumbent = self._incumbent = Incumbent(search.instance, timetable)
        selection = selector(incumbent, size, random)
        setting = self._setting(incumbent, selection, random)
        model = build_model(
            setting.instance, budget, upper_bound=setting.upper_bound, own_block=search.own_block
        )
        # Without a hint CP-SAT finds other schedules of equal value, which carries LNS across plateaus.
        if random.random() < (0.1 if self.light else 0.6):
            hint_decisions(model, setting.incumbent)
        outcome = solve_model(
            model.cp,
            budget,
            seed=random.randrange(2**31),
            parameters=REPAIR_PARAMETERS,
            user_parameters=search.run.options.cpsat_parameters,
        )
        if outcome.bound is not None and setting.instance is search.instance:
            search.run.raise_bound(outcome.bound * model.coarseness)
        repaired = outcome.values and setting.joined(read_timetable(model, outcome.values))
        if not repaired:
            return Repair(exhausted=outcome.exhausted)
        return Repair(repaired, search.score_of(repaired), outcome.exhausted)

    def _setting(self, incumbent: Incumbent, selection: Selection, random: Random) -> _Setting:
        whole, timetable, order = incumbent.instance, incumbent.timetable, incumbent.order
        (first, stop, free), score = selection, score_of(whole, timetable)
        if len(free) == len(order):
            return _Setting(whole, timetable, score, lambda solution: solution)
        if not FREEZING.covers(whole):
            kept = [task for task in order[:stop] if task not in free]
            return _Setting(
                with_order(whole, timetable, kept, order[stop:]), timetable, score, lambda each: each
            )
        short_view = whole.goal.regular and random.random() < SHORT_VIEW_SHARE
        end = stop + (
            0 if self.exact_tails else max(FEW_LATER_TASKS, len(free)) if short_view else MAX_LATER_TASKS
        )
        parts = [*whole.order.earlier, *order[:first]], order[first:stop], free, order[stop:end], order[end:]
        if end >= len(order) or not CUTTING.covers(whole):
            frozen = Subproblem(whole, timetable, *parts)
            return _Setting(frozen.instance, frozen.incumbent(), score, frozen.joined)
        cut = Cut(whole, timetable, *parts, incumbent.tail)
        inside = cut.incumbent()
        limit = score if self.exact_tails else score_of(cut.instance, inside)
        return _Setting(cut.instance, inside, limit, lambda solution: self._retimed(cut.joined(solution)))

    def _retimed(self, timetable: Timetable) -> Timetable | None:
        return starts.retimed(self.search, timetable.order, timetable.mode)
