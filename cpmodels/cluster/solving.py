"""The entry to the search on a cluster."""

from dataclasses import fields
from typing import TYPE_CHECKING, Any

from cpmodels.budget import Clock
from cpmodels.checking import schedule_for
from cpmodels.cluster.connecting import connected
from cpmodels.cluster.crew import Crew
from cpmodels.cluster.rounds import Round, Rounds
from cpmodels.result import Problem, Progress, Result
from cpmodels.search.options import Options
from cpmodels.search.run import Journal
from cpmodels.search.supervisor import Observers, supervise

if TYPE_CHECKING:
    from distributed import Client


def solve_on_cluster(
    problem: Problem, cluster: "str | Client", *, time_limit: float, observers: Observers, **arguments: Any
) -> Result:
    """`arguments` are the others of `solve`. `workers` counts the cores of each Dask worker."""
    clock, journal = Clock(time_limit), Journal()
    rounds = Rounds(problem, _checked(problem, time_limit, arguments), arguments, clock, journal)
    tally = rounds.tally
    journal.result = tally.result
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

    return supervise(search, clock, journal, observers)


def _checked(problem: Problem, time_limit: float, arguments: dict[str, Any]) -> Options:
    """Refuse bad options here, before they travel."""
    given = {f.name: arguments[f.name] for f in fields(Options) if arguments.get(f.name) is not None}
    if "start_from" in given:
        given["start_from"] = schedule_for(problem, given["start_from"])
    return Options(time_limit=time_limit, **given)
