"""The Lagrangian bound as a stage of the search."""

from cpmodels.base.budget import STEP_SECONDS, Budget
from cpmodels.core.shop.lagrangian import CapacityRelaxation, applies_to
from cpmodels.search.shop.context import ShopSearch

# Modes times buckets of time that the relaxation gets through in a second.
CELLS_PER_SECOND = 10_000_000
# The buckets are as fine as leaves time for this many iterations.
ITERATIONS = 75
# With fewer buckets it is not worth a try.
FEWEST_BUCKETS = 16


def relax_capacities(search: ShopSearch, budget: Budget) -> bool:
    """Raise the run's bound. Return whether the relaxation applies to the shop."""
    run, instance = search.run, search.instance
    if run.best is None or run.score is None or not applies_to(instance):
        return False
    modes = sum(len(task.modes) for task in instance.tasks)
    buckets = int(budget.seconds_left * CELLS_PER_SECOND / ITERATIONS / modes)
    if buckets >= FEWEST_BUCKETS:
        with run.stage("bound"):
            relaxation = CapacityRelaxation(instance, max(run.best.end), buckets)
            while not (budget.over or relaxation.has_converged):
                run.raise_bound(relaxation.improve(run.score))
                budget.clock.spend(max(modes * relaxation.buckets / CELLS_PER_SECOND, STEP_SECONDS / 100))
    return True
