"""The entry to the search on a cluster."""

from typing import TYPE_CHECKING, Any

from cpmodels.base.budget import Budget, Clock
from cpmodels.cluster.connecting import connected
from cpmodels.cluster.crew import Crew
from cpmodels.cluster.rounds import FIRST_ROUND_SECONDS, Round, Rounds
from cpmodels.cluster.tally import Tally
from cpmodels.results.result import Problem, Progress, Result
from cpmodels.search.options import Options
from cpmodels.search.run import Journal
from cpmodels.search.supervisor import Observers, supervise
from cpmodels.shop.data import Shop

if TYPE_CHECKING:
    from distributed import Client

EXPLAINING_SECONDS = 10


def solve_on_cluster(
    problem: Problem, cluster: "str | Client", *, time_limit: float, observers: Observers, **arguments: Any
) -> Result:
    """`arguments` are the others of `solve`. `workers` counts the cores of each Dask worker."""
    clock, journal = Clock(time_limit), Journal()
    # Bad options are refused here, before they travel.
    options = Options(time_limit, **{name: value for name, value in arguments.items() if value is not None})
    rounds = Rounds(problem, options, arguments, clock, journal)
    tally = rounds.tally
    journal.result, journal.annotate = tally.result, rounds.old.with_changes
    journal.progress = lambda: Progress(
        seconds=round(clock.elapsed, 3), stage="cluster", objective=tally.objective, bound=tally.bound
    )

    def search() -> None:
        with connected(cluster) as client:
            crew: Crew[Round] = Crew(client)
            try:
                rounds.run(crew)
            except OSError as error:
                rounds.warn(f"the search ended early, because the cluster's scheduler was lost: {error}")
            finally:
                crew.dismiss()
        if isinstance(problem, Shop) and tally.result().conflict:
            _explain_at_leisure(problem, tally, clock)

    return supervise(search, clock, journal, observers)


def _explain_at_leisure(shop: Shop, tally: Tally, clock: Clock) -> None:
    """The worker only had the rest of its round to find the conflict."""
    from cpmodels.search.shop.conflicts import explain

    budget = Budget(clock, 0, clock.total).share(at_most=EXPLAINING_SECONDS)
    if budget.seconds_left > FIRST_ROUND_SECONDS:
        conflict = explain(shop, budget)
        if not clock.halted:
            tally.conflict = conflict
