"""A shop's search from start to result."""

from cpmodels.base.budget import Budget
from cpmodels.search.options import Options
from cpmodels.search.run import Journal
from cpmodels.search.shop import conflicts
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.deviation import search_deviation
from cpmodels.search.shop.request import Request
from cpmodels.search.shop.ties import FIRST_SHARE, break_ties
from cpmodels.shop.data import Shop

# For each task, the time to check the last schedule. The search ends that much earlier.
CHECK_SECONDS = 2.5e-5
# From this many tasks on, a check after each stage would take too much of the time.
MANY_TASKS = 20_000


def search_shop(shop: Shop, options: Options, budget: Budget, journal: Journal) -> None:
    request = Request(shop, options, journal)
    journal.annotate = request.annotated
    if not budget.clock.counts_work:
        budget = budget.share(
            at_most=max(0, budget.seconds_left - CHECK_SECONDS * len(request.instance.tasks))
        )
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
    search.run.defers_checks = len(request.instance.tasks) >= MANY_TASKS
    request.carry_out(search)
    return search
