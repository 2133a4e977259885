"""A brewery's search from start to result."""

from cpmodels.base.budget import Budget
from cpmodels.base.errors import InputError
from cpmodels.brewery.checker import check_brewery
from cpmodels.brewery.consistency import idle_due_dates, unused_names
from cpmodels.brewery.data import Brewery
from cpmodels.brewery.schedule import BreweryPlan
from cpmodels.core.brewery.bounds import outlasts_last_start
from cpmodels.core.brewery.calendar import FOREVER
from cpmodels.core.brewery.conflicts import conflict_of, evident_conflict, idle_brewhouses
from cpmodels.core.brewery.greedy import greedy_plan
from cpmodels.core.brewery.instance import Instance
from cpmodels.core.brewery.replanning import Past, changes
from cpmodels.core.brewery.scaling import to_instance
from cpmodels.core.brewery.timetable import moments_of, score_of
from cpmodels.results.result import Result
from cpmodels.search.brewery import stages
from cpmodels.search.brewery.context import BreweryJudge, BrewerySearch
from cpmodels.search.brewery.strategy import BreweryStrategy
from cpmodels.search.brewery.warm_starts import WARM_STARTS
from cpmodels.search.options import Options
from cpmodels.search.run import Journal, Run
from cpmodels.search.warm_start import named

# The share of the time that is kept for making a plan of least tardiness compact.
COMPACTING_SHARE = 0.1


def search_brewery(brewery: Brewery, options: Options, budget: Budget, journal: Journal) -> None:
    """Leaves its outcome in `journal.result`."""
    _refuse_misfits(options)
    old = options.start_from if isinstance(options.start_from, BreweryPlan) else None
    instance, past = to_instance(brewery, {*moments_of(old), options.now or 0} if old else ()), Past()
    if old and options.now is not None:
        past = Past.of(brewery, old, options.now)
        instance = past.left_of(instance)
    compacts = instance.by_tardiness and options.method in ("auto", "cp", "lns")
    run = Run(
        options,
        budget.share(1 - COMPACTING_SHARE) if compacts else budget,
        BreweryJudge(brewery, instance, past),
        journal,
    )
    search = BrewerySearch(instance, run)
    journal.annotate = lambda result: _explained(result, instance, old)
    journal.warnings.extend([*unused_names(brewery), *idle_due_dates(brewery), *idle_brewhouses(instance)])
    if options.constraints:
        search.own_block, search.admit = stages.own_block(options.constraints), stages.admit
    if evident_conflict(instance) or outlasts_last_start(instance):
        run.infeasible = True
        return
    # Only MiniZinc can tell whether a plan keeps the user's text.
    if old and not options.minizinc_text:
        _resume(search, brewery, past, old)
    has_dates = instance.dues or any(batch.gone_by < FOREVER for batch in instance.fermenting)
    if instance.wanted or has_dates or options.constraints or options.minizinc_text:
        strategy, resumed = BreweryStrategy(search), run.score
        strategy.search_from_greedy_plan()
        # An old plan that nothing has beaten stays as it is.
        if compacts and run.score != resumed:
            seconds = min(COMPACTING_SHARE * budget.clock.total, strategy.seconds_before_model())
            stages.compact(search, budget.share(at_most=seconds))
    else:
        _only_empty_the_tanks(search)
    if run.best is None and not run.infeasible and instance.last_start is not None:
        run.warn("no batch can follow a stop, which lasts its max_gap or longer; raise max_gap")


def _refuse_misfits(options: Options) -> None:
    if options.warm_start not in ("auto", "none"):
        named(options.warm_start, WARM_STARTS, None, "brewery")
    if options.now is not None and options.method == "minizinc":
        raise InputError("now: the method minizinc cannot replan a brewery; use auto, cp or lns")
    if options.method == "heuristic" and options.warm_start == "none" and options.start_from is None:
        raise InputError("warm start: the method heuristic is only a warm start, so it cannot be none")


def _only_empty_the_tanks(search: BrewerySearch) -> None:
    """With no demand left and no date to meet, transferring the ripest batch first is optimal."""
    with search.run.stage("greedy"):
        timetable = greedy_plan(search.instance, 1)
        assert timetable
        search.offer(timetable)
        search.run.raise_bound(score_of(search.instance, timetable))


def _resume(search: BrewerySearch, brewery: Brewery, past: Past, old: BreweryPlan) -> None:
    """Start from the old plan or, if it no longer fits, from one that follows its list."""
    run, instance = search.run, search.instance
    with run.stage("old plan"):
        future, verdict = past.future_of(instance, old), check_brewery(brewery, old)
        if verdict.ok:
            search.propose(future)
            return
        if run.options.now is None:
            run.warn(f"the plan to start from was mended, because it breaks a rule: {verdict.violations[0]}")
        if mended := greedy_plan(instance, len(instance.houses), future.batches):
            search.propose(mended)


def _explained(result: Result, instance: Instance, old: BreweryPlan | None) -> Result:
    if result.status == "infeasible":
        return result.model_copy(update={"conflict": conflict_of(instance)})
    if old and isinstance(result.schedule, BreweryPlan):
        return result.model_copy(update={"changes": tuple(changes(old, result.schedule))})
    return result
