"""The search of a hybrid flow shop by its stages, on all workers."""

from collections.abc import Callable
from functools import partial

from cpmodels.base.budget import STEP_SECONDS, Budget
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.annealing import ROUNDS, Schedule, cooled
from cpmodels.search.shop.starts.building import load_builder
from cpmodels.search.shop.starts.dispatching import starting_point
from cpmodels.search.shop.starts.flow import Flow
from cpmodels.search.stepping import Walker, run_in_steps
from heuristics.shop.annealing import stages
from heuristics.shop.annealing.cooling import BEST
from heuristics.shop.data import ShopArrays
from heuristics.shop.flow.line import job_order_of

SCHEDULE = Schedule(0.05, 0.003, 1_600_000, 1_000_000)
# From both ends: the first and the last temperature, in mean durations.
HOT, COLD = 0.018, 0.005
# The ends begin with this share of the jobs. By these shares of the time they have all, and are being joined.
FIRST_PLACED, ALL_PLACED, JOINING = 0.15, 0.85, 0.92


def anneal_stages(search: ShopSearch, budget: Budget) -> None:
    builder, flow = load_builder(search, "stages"), search.kept(Flow.of).stages
    assert flow is not None
    # This kernel knows none of a plant's rules, so it need not be compiled again for one.
    shop, budget = builder.shop._replace(is_plant=None), search.renewed(budget)
    order = job_order_of(shop, starting_point(search).order)
    moves = SCHEDULE.work_per_step // ROUNDS // (len(shop.tasks.job) + 50) + 1

    def new_walker(worker: int) -> Walker:
        state = stages.new_stage_annealing(shop, flow, order, search.run.seed_for(worker))

        def anneal(some_work: bool) -> None:
            stages.anneal_stages(shop, state, moves * some_work)

        step: Callable[[float], float] = (
            partial(_grow_from_both_ends, shop, state, budget)
            if state.from_both_ends
            else cooled(
                anneal, state.values, state.cooling, state.surrogate, SCHEDULE, budget, len(order), ROUNDS
            )
        )
        return Walker(
            step, lambda: builder.offer_earliest(*stages.best_sequencing(shop, flow, state.best)[:2])
        )

    run_in_steps(search.run, budget, new_walker)


def _grow_from_both_ends(
    shop: ShopArrays, state: stages.StageAnnealing, budget: Budget, progress: float
) -> float:
    """The ends matter most, and are quick to evaluate on their own, so they get the most moves."""
    jobs = len(state.current)
    share = min(1.0, FIRST_PLACED + (1 - FIRST_PLACED) * (progress / ALL_PLACED) ** 2)
    placed = jobs if budget.seconds_left < 2 * STEP_SECONDS else max(1, round(share * jobs))
    state.placed[:] = placed - placed // 2, placed // 2
    state.joining[0] = progress >= JOINING
    state.cooling.temperature[0] = shop.tasks.mode_duration.mean() * HOT * (COLD / HOT) ** progress
    stages.anneal_stages(
        shop, state, SCHEDULE.work_per_step // (len(shop.tasks.job) * placed // jobs + 100) + 1
    )
    return float(state.values[BEST])
