"""The entry to the search for a front."""

import math
import threading
from collections.abc import Callable, Sequence
from typing import Literal, get_args

from cpmodels.base.budget import Budget
from cpmodels.base.errors import InputError
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.size import model_size
from cpmodels.core.shop.timetable import Timetable, to_schedule
from cpmodels.results.front import Front
from cpmodels.results.result import Problem, Progress, Result
from cpmodels.search.options import Options, available_cores, time_limit_for
from cpmodels.search.pareto import approximation
from cpmodels.search.pareto.context import FrontSearch
from cpmodels.search.pareto.epsilon import EpsilonConstraint
from cpmodels.search.pareto.measures import chosen_measures
from cpmodels.search.pareto.points import Point, thinned
from cpmodels.search.run import Journal
from cpmodels.search.shop import conflicts
from cpmodels.search.supervisor import Observers, supervise
from cpmodels.shop.checker import check_shop
from cpmodels.shop.data import Shop

FrontMethod = Literal["auto", "exact", "approximate"]
# `auto` attempts a proof up to this size of the model, and this many tasks.
SMALL_MODEL, FEW_TASKS = 3000, 150
# An approximate front is thinned, so that a person can read it and checking it takes under a second.
FEWEST_POINTS, MOST_POINTS, MOST_OPERATIONS = 6, 60, 30_000


def pareto(
    problem: Problem,
    measures: str | Sequence[str] | None = None,
    time_limit: float | None = None,
    *,
    workers: int | None = None,
    seed: int = 0,
    method: FrontMethod = "auto",
    iterations: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Front:
    """Find the trade-offs between `measures`, by default the objective's. docs/pareto.md has the details.

    Ctrl-C, like setting `stop`, ends the search and returns the front so far.
    """
    if not isinstance(problem, Shop):
        raise InputError(f"trade-offs are between a Shop's measures, and this is a {type(problem).__name__}")
    if method not in get_args(FrontMethod):
        raise InputError(f"method: {method!r} is not one of {', '.join(get_args(FrontMethod))}")
    time_limit = time_limit_for(time_limit, iterations)
    workers = available_cores() if workers is None else workers
    options = Options(time_limit=time_limit, workers=workers, seed=seed, iterations=iterations)
    budget, journal = Budget.of(time_limit, iterations), Journal()
    front = FrontSearch(
        problem, to_instance(problem), chosen_measures(problem, measures), options, budget, journal
    )
    record = supervise(lambda: _search(front, method), budget.clock, journal, Observers(progress, None, stop))
    return _checked(front, record)


def _search(front: FrontSearch, method: FrontMethod) -> None:
    instance, budget = front.instance, front.budget
    if conflicts.is_evidently_infeasible(front.shop, instance):
        front.complete = True
        return
    small = model_size(instance) <= SMALL_MODEL and len(instance.tasks) <= FEW_TASKS
    proves = method == "exact" or (method == "auto" and small)
    epsilon = EpsilonConstraint(front)

    def unfinished() -> bool:
        return not (front.complete or budget.over)

    approximation.dispatch(front)
    # A tiny problem is done before PASA would have loaded. Any other gains from its points as limits.
    if proves:
        epsilon.search(budget.share(0.1, at_most=1))
    if unfinished():
        share = budget.share(0.1, at_most=3) if proves else budget.share(0.4)
        approximation.anneal(front, share, _capacity(instance))
    if unfinished() and proves:
        epsilon.search(budget.share(1 if method == "exact" else 0.85))
    if unfinished():
        approximation.improve(front, budget)


def _capacity(instance: Instance) -> int:
    return min(max(MOST_OPERATIONS // max(1, len(instance.tasks)), FEWEST_POINTS), MOST_POINTS)


def _checked(front: FrontSearch, record: Result) -> Front:
    complete, archive, warnings = front.complete, front.archive, list(record.warnings)
    results = []
    for point in sorted(archive if complete else thinned(archive, _capacity(front.instance))):
        outcome = _result_at(front, point, archive[point])
        if isinstance(outcome, Result):
            results.append(outcome)
        else:
            complete = False
            warnings.append(f"a point was dropped because its schedule failed the checker: {outcome}")
    return Front(
        status=("exact" if complete else "approximate")
        if results
        else "infeasible"
        if complete
        else "unknown",
        measures=front.measures,
        points=tuple(results),
        seconds=round(front.budget.clock.elapsed, 3),
        warnings=tuple(warnings),
    )


def _result_at(front: FrontSearch, point: Point, timetable: Timetable) -> Result | str:
    """The point as a result, or what the checker holds against it."""
    schedule = to_schedule(front.instance, timetable)
    # The checker works out some measures only if the objective names them, as a last tie-break does.
    objective = front.shop.objective
    naming_all = objective.model_copy(update={"then": (*objective.then, dict.fromkeys(front.measures, 1))})
    verdict = check_shop(front.shop.model_copy(update={"objective": naming_all}), schedule)
    if verdict.violations:
        return verdict.violations[0].message
    values, then = verdict.measures, verdict.then[:-1]
    for name, steps in zip(front.measures, point, strict=True):
        if not math.isclose(values[name], steps / front.instance.steps[name], rel_tol=1e-12):
            return f"its {name} is {values[name]}, not {steps / front.instance.steps[name]}"
    return Result(
        status="feasible", objective=verdict.objective, measures=values, then=then, schedule=schedule
    )
