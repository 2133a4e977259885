"""LNS for shops: CP-SAT re-solves the freed tasks, with the blocks of the whole model."""

from dataclasses import replace
from functools import partial
from random import Random

from cpmodels.base.budget import Budget
from cpmodels.core.shop.parts import Future, Part
from cpmodels.core.shop.scoring import score_of
from cpmodels.core.shop.timetable import Timetable
from cpmodels.cpsat.shop.building import build_model
from cpmodels.cpsat.shop.hints import hint_decisions
from cpmodels.cpsat.shop.reading import read_timetable
from cpmodels.cpsat.shop.variables import Frame, ShopModel
from cpmodels.cpsat.solver import REPAIR_PARAMETERS, solve_model
from cpmodels.search.lns import Neighbourhood, Repair, run_lns
from cpmodels.search.shop.arrays import to_sequencing
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.neighbourhoods import Selection, Selector, Survey, selectors_for

# Where tails cannot stand in for later tasks, this many follow in the model, in their order. The short
# view is quicker, but can misjudge; decoding then finds that out.
MAX_LATER_TASKS = 500
FEW_LATER_TASKS = 20


def improve_by_lns(search: ShopSearch, budget: Budget) -> None:
    with search.run.stage("lns"):
        if not search.own_block:
            search.load_decoder()
        if "lns" not in search.memory:
            search.memory["lns"] = Repairer(search).neighbourhoods()
        run_lns(search.run, search.memory["lns"], budget)


class Repairer:
    def __init__(self, search: ShopSearch) -> None:
        instance = search.instance
        self.search = search
        self.uses_tails = instance.goal.makespan_only and instance.unhindered
        # Such repairs are light: they can be large, and need no hint to find a schedule.
        self.light = self.uses_tails and not instance.has_setups
        self._survey: Survey | None = None

    def neighbourhoods(self) -> list[Neighbourhood[Timetable]]:
        instance = self.search.instance
        count = len(instance.jobs if instance.permutation else instance.tasks)
        size = min(count, 5 if instance.permutation else 40 if self.light else 10)
        return [
            Neighbourhood(name, partial(self.repair, selector), size, largest=count, smallest=min(2, count))
            for name, selector in selectors_for(instance).items()
        ]

    def repair(
        self, selector: Selector, timetable: Timetable, size: int, random: Random, budget: Budget
    ) -> Repair[Timetable]:
        search, survey = self.search, self._survey
        if survey is None or survey.timetable is not timetable:
            survey = self._survey = Survey(search.instance, timetable)
        selection = selector(survey, size, random)
        part, frame = self._cut(survey, selection, search.instance.goal.regular and random.random() < 0.6)
        guide = part.guide()
        model = self._model(part, frame, guide, budget)
        # Without a hint CP-SAT finds other schedules of equal value, which carries LNS across plateaus.
        if random.random() < (0.1 if self.light else 0.6):
            hint_decisions(model, guide)
        outcome = solve_model(
            model.cp,
            budget,
            seed=random.randrange(2**31),
            parameters=REPAIR_PARAMETERS,
            user_parameters=search.run.options.cpsat_parameters,
        )
        if outcome.bound is not None and len(selection.free) == len(survey.order):
            search.run.raise_bound(outcome.bound * model.coarseness)
        repaired = outcome.values and self._joined(part, read_timetable(model, outcome.values))
        if not repaired:
            return Repair(exhausted=outcome.exhausted)
        return Repair(repaired, score_of(search.instance, repaired), outcome.exhausted)

    def _model(self, part: Part, frame: Frame, guide: Timetable, budget: Budget) -> ShopModel:
        """The part's schedules that are no worse than the guide."""
        instance, own_block = part.instance, self.search.own_block
        free = [task for task in guide.order if task not in frame.held]
        if len(free) < len(part.whole.tasks) and not own_block:
            # A repair may lengthen the plan a little, but has no use for the whole problem's horizon.
            dates = [job.due or 0 for job in instance.jobs if not instance.goal.regular]
            room = sum(guide.end[task] - guide.setup_start[task] for task in free)
            instance = replace(instance, horizon=min(instance.horizon, max(0, *guide.end, *dates) + room))
        cut_short = part.future.tasks and not self.uses_tails
        limit = score_of(instance, guide) if cut_short else score_of(part.whole, part.timetable)
        return build_model(instance, budget, upper_bound=limit, frame=frame, own_block=own_block)

    def _joined(self, part: Part, solution: Timetable) -> Timetable | None:
        """Tasks that were left out after the part need new times, which may break a rule."""
        joined = part.joined(solution)
        if not part.future.tasks:
            return joined
        return self.search.decoded(to_sequencing(self.search.arrays, joined.order, joined.machine))

    def _cut(self, survey: Survey, selection: Selection, short_sighted: bool) -> tuple[Part, Frame]:
        """Tasks before the slice become ready times and, where the goal allows, those after it tails."""
        order, (first, stop, free) = survey.order, selection
        instance, timetable = survey.instance, survey.timetable
        if self.search.own_block:
            # The user's constraints may refer to any task.
            first, end = 0, len(order)
        elif self.uses_tails:
            end = stop
        else:
            later = max(FEW_LATER_TASKS, len(free)) if short_sighted else MAX_LATER_TASKS
            end = min(len(order), stop + later)
        future = Future()
        if end < len(order):
            future = Future(order[end:], survey.tail if self.uses_tails else _times_to_completion(survey))
        tasks = order[first:end]
        part = Part(instance, timetable, order[:first], tasks, set(tasks) - free, future)
        kept = [part.local[task] for task in order[first:stop] if task not in free]
        return part, Frame(kept, [part.local[task] for task in order[stop:end]])


def _times_to_completion(survey: Survey) -> list[int]:
    start, end = survey.timetable.start, survey.timetable.end
    return [
        end[job.tasks[-1]] + job.delivery - start[task] for job in survey.instance.jobs for task in job.tasks
    ]
