"""LNS for shops: CP-SAT re-solves the freed tasks, with the blocks of the whole model."""

from dataclasses import replace
from functools import partial
from random import Random

from cpmodels.budget import Budget
from cpmodels.cpsat.shop.building import build_model
from cpmodels.cpsat.shop.hints import hint_decisions
from cpmodels.cpsat.shop.reading import read_timetable
from cpmodels.cpsat.shop.variables import Frame
from cpmodels.cpsat.solver import REPAIR_PARAMETERS, solve_model
from cpmodels.search.lns import Neighbourhood, Repair, run_lns
from cpmodels.search.shop.arrays import to_sequencing
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.neighbourhoods import Selection, Selector, Survey, selectors_for
from cpmodels.shop.parts import Future, Part
from cpmodels.shop.scoring import score_of
from cpmodels.shop.timetable import Timetable

# Where tails cannot stand in for later tasks, this many follow in the model, in their order. The short
# view is quicker, but can misjudge; decoding then finds that out.
MAX_LATER_TASKS = 500
FEW_LATER_TASKS = 20


def improve_by_lns(search: ShopSearch, budget: Budget) -> None:
    with search.run.stage("lns"):
        instance, repairer = search.instance, Repairer(search)
        if not search.own_block:
            search.load_decoder()
        count = len(instance.jobs if instance.permutation else instance.tasks)
        size = min(
            count,
            5 if instance.permutation else 40 if repairer.uses_tails and not instance.has_setups else 10,
        )
        search.memory["lns"] = neighbourhoods = search.memory.get("lns") or [
            Neighbourhood(
                name, partial(repairer.repair, selector), size, largest=count, smallest=min(2, count)
            )
            for name, selector in selectors_for(instance).items()
        ]
        run_lns(search.run, neighbourhoods, budget)


class Repairer:
    def __init__(self, search: ShopSearch) -> None:
        instance = search.instance
        self.search = search
        self.uses_tails = instance.goal.makespan_only and instance.unhindered
        self._survey: Survey | None = None

    def repair(
        self, selector: Selector, timetable: Timetable, size: int, random: Random, budget: Budget
    ) -> Repair[Timetable]:
        search, survey = self.search, self._survey
        if survey is None or survey.timetable is not timetable:
            survey = self._survey = Survey(search.instance, timetable)
        selection = selector(survey, size, random)
        part, frame = self._cut(survey, selection, search.instance.goal.regular and random.random() < 0.6)
        guide, instance = part.guide(), part.instance
        partial_view = len(selection.free) < len(survey.order)
        if partial_view and not search.own_block:
            # A repair may lengthen the plan a little, but has no use for the whole problem's horizon.
            times = [
                guide.end[part.local[task]] - guide.setup_start[part.local[task]] for task in selection.free
            ]
            dates = [job.due or 0 for job in instance.jobs if not instance.goal.regular]
            instance = replace(
                instance, horizon=min(instance.horizon, max(0, *guide.end, *dates) + sum(times))
            )
        whole_score = part.future.tasks and not self.uses_tails
        limit = score_of(instance, guide) if whole_score else score_of(search.instance, timetable)
        model = build_model(instance, budget, upper_bound=limit, frame=frame, own_block=search.own_block)
        # Without a hint CP-SAT finds other schedules of equal value, which carries LNS across plateaus.
        if random.random() < (0.1 if self.uses_tails and not instance.has_setups else 0.6):
            hint_decisions(model, guide)
        parameters = REPAIR_PARAMETERS | dict(search.run.options.cpsat_parameters)
        outcome = solve_model(model.cp, budget, seed=random.randrange(2**31), parameters=parameters)
        if outcome.values is None:
            return Repair(exhausted=outcome.exhausted)

        repaired: Timetable | None = part.joined(read_timetable(model, outcome.values))
        if repaired and part.future.tasks:
            repaired = search.decoded(to_sequencing(search.arrays, repaired.order, repaired.machine))
        if repaired is None:
            return Repair(exhausted=outcome.exhausted)
        score = score_of(search.instance, repaired)
        if outcome.bound is not None and not partial_view:
            search.run.raise_bound(outcome.bound * model.coarseness)
        return Repair(repaired, score, outcome.exhausted)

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
            end = min(
                len(order), stop + (max(FEW_LATER_TASKS, len(free)) if short_sighted else MAX_LATER_TASKS)
            )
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
