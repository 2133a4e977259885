"""A shop's search from start to result."""

from cpmodels.base.budget import STEP_SECONDS, Budget
from cpmodels.core.shop.features import features_of
from cpmodels.core.shop.instance import Instance
from cpmodels.search.options import Options
from cpmodels.search.run import Journal
from cpmodels.search.shop import conflicts
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.deviation import search_deviation
from cpmodels.search.shop.request import Request
from cpmodels.search.shop.ties import FIRST_SHARE, break_ties
from cpmodels.shop.data import Shop

# For each task, the time to check the last schedule, and how many times that with pauses. The search ends
# that much earlier.
CHECK_SECONDS, PAUSES_FACTOR = 2.5e-5, 2
# A check after each stage takes too much of the time from this many tasks on, or from this share of the time.
MANY_TASKS, CHECK_SHARE = 20_000, 0.01


def search_shop(shop: Shop, options: Options, budget: Budget, journal: Journal) -> None:
    request = Request(shop, options, journal)
    journal.annotate = request.annotated
    if not budget.clock.counts_work:
        budget = budget.share(at_most=max(0, budget.seconds_left - _check_seconds(request.instance)))
    search = _search_objective(request, budget.share(FIRST_SHARE) if shop.objective.then else budget)
    if shop.objective.then and search.run.best is None and not (search.run.infeasible or budget.over):
        # Without a schedule there are no ties to break.
        search = _search_objective(request, budget)
    if shop.objective.then:
        break_ties(request, search, budget)
    run = search.run
    if run.infeasible and not options.minizinc_text:
        with run.stage("explain"):
            if conflict := conflicts.explain(shop, budget.share(at_most=10)):
                journal.annotate = lambda result: result.model_copy(update={"conflict": conflict})
            elif options.now is not None:
                run.warn("the shop may have a schedule, but none was found that keeps what has begun")


def _search_objective(request: Request, budget: Budget) -> ShopSearch:
    if request.shop.objective.combine == "deviation":
        return search_deviation(request, budget)
    search = request.prepare(request.shop.objective, budget)
    is_slow = _check_seconds(request.instance) > max(STEP_SECONDS, CHECK_SHARE * budget.seconds_left)
    search.run.defers_checks = is_slow or len(request.instance.tasks) >= MANY_TASKS
    request.carry_out(search)
    return search


def _check_seconds(instance: Instance) -> float:
    return CHECK_SECONDS * len(instance.tasks) * (PAUSES_FACTOR if "pauses" in features_of(instance) else 1)
