"""The search of a flow line in which jobs may pass each other, on all workers."""

from collections.abc import Sequence

from cpmodels.base.budget import Budget
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.building import load_builder
from cpmodels.search.shop.starts.dispatching import starting_point
from cpmodels.search.shop.starts.flow import FEW_JOBS, Flow, search_flow_line
from cpmodels.search.stepping import Walker, run_in_steps
from heuristics.arrays import Ints
from heuristics.shop.annealing.passing.search import BEST, anneal_with_passing, best_sequencing, new_passing
from heuristics.shop.flow.line import BYPASS
from heuristics.shop.tails import with_tails

# The moves of a step, times the tasks of the shop.
WORK_PER_STEP = 500_000
# The first and the last temperature, in mean durations for each job. A longer line needs a colder search.
HOT, COLD = 4.0, 0.8
# The share of a turn for the order without passing, in a short line and in a longer one.
SHORT_LINE_SHARE, LINE_SHARE = 0.05, 0.45


def is_full_line(search: ShopSearch) -> bool:
    """Whether every job visits every stage of a flow line."""
    line = search.kept(Flow.of).line
    return line is not None and len(line.ready) > 1 and not (line.duration == BYPASS).any()


def search_with_passing(search: ShopSearch, budget: Budget) -> None:
    """First one order for all stages, which far quicker searches find, and then passing from there."""
    builder, run = load_builder(search, "passing"), search.run
    one_order, budget = search.kept(_without_passing), search.renewed(budget)
    share = SHORT_LINE_SHARE if len(builder.shop.jobs.due) <= FEW_JOBS else LINE_SHARE
    rest = (1 - share) * budget.seconds_left
    one_order.run.raise_bound(run.bound or 0)
    search_flow_line(one_order, budget.share(share))
    if one_order.run.best:
        search.offer(one_order.run.best)
    # Passing makes a schedule better but harder to change, so every other worker begins without it.
    orders = [starting_point(each).order for each in (one_order, search)]
    _anneal(search, run.budget.share(at_most=rest), orders)


def _without_passing(search: ShopSearch) -> ShopSearch:
    return ShopSearch(search.instance, search.run.side_run())


def _anneal(search: ShopSearch, budget: Budget, orders: Sequence[Ints]) -> None:
    builder, stages, run = load_builder(search), search.kept(Flow.of).stages, search.run
    assert stages is not None
    shop = with_tails(builder.shop, run.best.measures.get("makespan") if run.best else None)
    moves = WORK_PER_STEP // (len(shop.tasks.job) + 100) + 1
    unit = shop.tasks.mode_duration.mean() / len(shop.jobs.due)

    def new_walker(worker: int) -> Walker:
        state = new_passing(shop, stages, orders[worker % 2], run.seed_for(worker))

        def step(progress: float) -> float:
            state.cooling.temperature[0] = unit * HOT * (COLD / HOT) ** progress
            anneal_with_passing(state, moves)
            return float(state.makespans[BEST])

        return Walker(step, lambda: builder.offer_earliest(*best_sequencing(shop, state)[:2]))

    run_in_steps(run, budget, new_walker)
