"""The methods that a shop's differential test compares."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from cpmodels.base.budget import Budget, OutOfTimeError
from cpmodels.base.verdict import Verdict, Violation
from cpmodels.core.shop.bounds import lower_bound
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.goal import Goal
from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.lagrangian import applies_to
from cpmodels.core.shop.scoring import measured, score_of
from cpmodels.core.shop.timetable import Timetable
from cpmodels.cpsat.shop.building import build_model
from cpmodels.cpsat.shop.hints import hint_decisions
from cpmodels.cpsat.solver import complete_hint
from cpmodels.minizinc.judging import shop_scores
from cpmodels.minizinc.running import Settings
from cpmodels.search.run import Judge, Run
from cpmodels.search.shop.context import ShopJudge, ShopSearch
from cpmodels.search.shop.stages.exact import solve_whole
from cpmodels.search.shop.stages.lagrangian import relax_capacities
from cpmodels.search.shop.stages.minizinc import solve_with_minizinc
from cpmodels.search.shop.starts import best_rule
from cpmodels.search.shop.warm_starts import fitting
from cpmodels.shop.data import Measure, Objective, Shop
from cpmodels.shop.schedule import Schedule
from cpmodels.validation.differential import DifferentialTest, Methods, is_same_value
from cpmodels.validation.findings import tie_break

RELAXATION_SECONDS = 0.03


def validate_shop(shop: Shop, test: DifferentialTest) -> None:
    """A deviation is first tested on each measure alone, and the best values are its ideals.

    Each sum in `then` is tested last, among the schedules that are as good as the best in all before it.
    """
    instance = to_instance(shop)

    def judge_for(objective: Objective, ideals: Mapping[Measure, int]) -> ShopJudge:
        aimed = replace(instance, goal=Goal.of(objective, instance.steps, ideals))
        return ShopJudge(shop.model_copy(update={"objective": objective}), aimed, ideals)

    ideals: dict[Measure, int] = {}
    for measure in instance.goal.coefficients if shop.objective.combine == "deviation" else ():
        alone = judge_for(Objective(weights={measure: 1}), {})
        best = test.compare(_methods(measure, alone, alone.instance, test))
        if best is None:
            return
        ideals[measure] = best.measures[measure]
    judges = [judge_for(shop.objective, ideals)]
    best = test.compare(_methods("objective", judges[0], judges[0].instance, test))
    for index, weights in enumerate(shop.objective.then):
        if best is None:
            return
        reached = measured(instance, best)
        earlier = [(judge, score_of(judge.instance, reached)) for judge in judges]
        judges.append(judge_for(Objective(weights=weights), {}))
        tie_judge = _TieJudge(judges[-1], earlier)
        best = test.compare(_methods(tie_break(index), tie_judge, tie_judge.instance, test))


@dataclass(frozen=True)
class _TieJudge:
    """Also has the checker confirm that a schedule gives up nothing of the `earlier` goals' scores."""

    judge: ShopJudge
    earlier: Sequence[tuple[ShopJudge, int]]

    @property
    def instance(self) -> Instance:
        ceilings = tuple((judge.instance.goal, score) for judge, score in self.earlier)
        return replace(self.judge.instance, goal=replace(self.judge.instance.goal, ceilings=ceilings))

    def value(self, score: int) -> float:
        return self.judge.value(score)

    def check(self, solution: Timetable) -> tuple[Schedule, Verdict]:
        schedule, verdict = self.judge.check(solution)
        violations = list(verdict.violations)
        for judge, score in self.earlier:
            value, ceiling = judge.check(solution)[1].objective, judge.value(score)
            if value is not None and value > ceiling and not is_same_value(value, ceiling):
                message = f"an earlier objective is {value}, but had reached {ceiling}"
                violations.append(Violation(rule="then", message=message))
        return schedule, verdict.model_copy(update={"violations": tuple(violations)})


def _methods(
    goal: str, judge: Judge[Timetable], instance: Instance, test: DifferentialTest
) -> Methods[Timetable]:
    settings = Settings(test.options.solver)

    def alone(method: Callable[[ShopSearch, Budget], object]) -> Callable[[Run[Timetable]], object]:
        return lambda run: method(ShopSearch(instance, run), run.budget)

    return Methods(
        goal=goal,
        judge=judge,
        exact={
            "cp": alone(solve_whole),
            "minizinc": alone(solve_with_minizinc),
            "bounds": alone(_raise_bounds),
        },
        heuristics={start.name: alone(start.run) for start in fitting(instance)},
        scorers={
            "cp": partial(_cpsat_scores, instance),
            "minizinc": lambda timetables, budget: shop_scores(instance, timetables, settings, budget),
        },
    )


def _raise_bounds(search: ShopSearch, budget: Budget) -> None:
    """The Lagrangian bound aims at a schedule's score, which a dispatch rule supplies on the side."""
    search.run.raise_bound(lower_bound(search.instance) or 0)
    if applies_to(search.instance):
        side = ShopSearch(search.instance, search.run.side_run())
        best_rule(side, budget)
        relax_capacities(side, budget.share(at_most=RELAXATION_SECONDS))
        search.run.raise_bound(side.run.bound or 0)


def _cpsat_scores(instance: Instance, timetables: Sequence[Timetable], budget: Budget) -> list[int | None]:
    # A heuristic's schedule may idle beyond the horizon, which only has to hold a best one.
    horizon = max([instance.horizon, *(end for timetable in timetables for end in timetable.end)])
    # A search builds its model under the best score so far, which narrows the variables.
    worst = max(score_of(instance, timetable) for timetable in timetables)
    model = build_model(replace(instance, horizon=horizon), budget, upper_bound=worst)
    scores: list[int | None] = []
    for timetable in timetables:
        hint_decisions(model, timetable)
        outcome = complete_hint(model.cp, budget)
        if not outcome.exhausted:
            raise OutOfTimeError
        if outcome.values is None:
            scores.append(None)
        elif model.coarseness > 1:
            # The model rounds a score this large, so only its acceptance can be compared.
            scores.append(score_of(instance, timetable))
        else:
            scores.append(outcome.values.value(model.objective))
    return scores
