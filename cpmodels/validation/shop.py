"""The methods that a shop's differential test compares."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from cpmodels.base.budget import Budget, OutOfTimeError
from cpmodels.core.shop.bounds import lower_bound
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.goal import Goal
from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.lagrangian import applies_to
from cpmodels.core.shop.scoring import score_of
from cpmodels.core.shop.timetable import Timetable
from cpmodels.cpsat.shop.building import build_model
from cpmodels.cpsat.shop.hints import hint_decisions
from cpmodels.cpsat.solver import complete_hint
from cpmodels.minizinc.judging import shop_scores
from cpmodels.minizinc.running import Settings
from cpmodels.search.run import Run
from cpmodels.search.shop.context import ShopJudge, ShopSearch
from cpmodels.search.shop.stages.exact import solve_whole
from cpmodels.search.shop.stages.lagrangian import relax_capacities
from cpmodels.search.shop.stages.minizinc import solve_with_minizinc
from cpmodels.search.shop.starts import best_rule
from cpmodels.search.shop.warm_starts import fitting
from cpmodels.shop.data import Measure, Objective, Shop
from cpmodels.validation.differential import DifferentialTest, Methods

RELAXATION_SECONDS = 0.03


def validate_shop(shop: Shop, test: DifferentialTest) -> None:
    """A deviation is first tested on each measure alone, and the best values are its ideals."""
    instance = to_instance(shop)
    ideals: dict[Measure, int] = {}
    for measure in instance.goal.coefficients if shop.objective.combine == "deviation" else ():
        alone = shop.model_copy(update={"objective": Objective(weights={measure: 1})})
        best = test.compare(_methods(measure, alone, instance, {}, test))
        if best is None:
            return
        ideals[measure] = best.measures[measure]
    test.compare(_methods("objective", shop, instance, ideals, test))


def _methods(
    goal: str, shop: Shop, instance: Instance, ideals: Mapping[Measure, int], test: DifferentialTest
) -> Methods[Timetable]:
    instance = replace(instance, goal=Goal.of(shop.objective, instance.steps, ideals))
    settings = Settings(test.options.solver)

    def alone(method: Callable[[ShopSearch, Budget], object]) -> Callable[[Run[Timetable]], object]:
        return lambda run: method(ShopSearch(instance, run), run.budget)

    return Methods(
        goal=goal,
        judge=ShopJudge(shop, instance, ideals),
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
    model = build_model(replace(instance, horizon=horizon), budget)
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
