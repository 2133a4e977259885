"""The entry to the search on a cluster."""

from typing import TYPE_CHECKING

from cpmodels.base.budget import Budget, Clock
from cpmodels.cluster.connecting import connected
from cpmodels.cluster.merging import MergedRuns
from cpmodels.cluster.pool import WorkerPool
from cpmodels.cluster.rounds import FIRST_ROUND_SECONDS, Round, Rounds
from cpmodels.results.result import Problem, Progress, Result
from cpmodels.search.options import Options
from cpmodels.search.run import Journal
from cpmodels.search.shop import conflicts
from cpmodels.search.supervisor import Observers, supervise
from cpmodels.shop.data import Shop

if TYPE_CHECKING:
    from distributed import Client

EXPLAINING_SECONDS = 10


def solve_on_cluster(
    problem: Problem, options: Options, observers: Observers, cluster: "str | Client", cores: int | None
) -> Result:
    """Each Dask worker searches on this many `cores` or, without a number, on one for each of its threads."""
    clock, journal = Clock(options.time_limit), Journal()
    rounds = Rounds(problem, options, cores, clock, journal)
    merged = rounds.merged
    journal.result, journal.annotate = merged.result, rounds.old.with_changes
    journal.progress = lambda: Progress(
        seconds=round(clock.elapsed, 3), stage="cluster", objective=merged.objective, bound=merged.bound
    )

    def search() -> None:
        with connected(cluster) as client:
            pool: WorkerPool[Round] = WorkerPool(client)
            try:
                rounds.run(pool)
            except OSError as error:
                rounds.warn(f"the search ended early, because the cluster's scheduler was lost: {error}")
            finally:
                pool.close()
        if isinstance(problem, Shop) and merged.result().conflict:
            _explain_again(problem, merged, clock)

    result = supervise(search, clock, journal, observers, rounds.stalled)
    return result.model_copy(update={"warnings": (*result.warnings, *rounds.silence_warnings())})


def _explain_again(shop: Shop, merged: MergedRuns, clock: Clock) -> None:
    """The worker only had the rest of its round to find the conflict."""
    budget = Budget(clock, 0, clock.total).share(at_most=EXPLAINING_SECONDS)
    if budget.seconds_left > FIRST_ROUND_SECONDS:
        conflict = conflicts.explain(shop, budget)
        if not clock.halted:
            merged.conflict = conflict
