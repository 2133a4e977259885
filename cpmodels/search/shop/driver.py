"""A shop's search from start to result."""

from cpmodels.base.budget import Budget
from cpmodels.search.options import Options
from cpmodels.search.run import Journal
from cpmodels.search.shop import conflicts
from cpmodels.search.shop.deviation import search_deviation
from cpmodels.search.shop.request import Request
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
    if shop.objective.combine == "deviation":
        run = search_deviation(request, budget)
    else:
        search = request.prepare(shop.objective, budget)
        search.run.defers_checks = len(request.instance.tasks) >= MANY_TASKS
        request.carry_out(search)
        run = search.run
    if run.infeasible and not options.minizinc_text:
        with run.stage("explain"):
            if conflict := conflicts.explain(shop, budget.share(at_most=10)):
                journal.annotate = lambda result: result.model_copy(update={"conflict": conflict})
            elif options.now is not None:
                run.warn("the shop may have a schedule, but none was found that keeps what has begun")
