"""The entry to the search."""

import threading
from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any

from cpmodels.base.dates import time_of
from cpmodels.base.errors import InputError
from cpmodels.brewery.data import Brewery
from cpmodels.cluster.coordinator import solve_on_cluster
from cpmodels.results.checking import schedule_for
from cpmodels.results.result import AnySchedule, Problem, Progress, Result
from cpmodels.search.local import solve_locally
from cpmodels.search.options import Method, Options, available_cores, time_limit_for
from cpmodels.search.supervisor import Observers
from cpmodels.shop.data import Shop


def solve(
    problem: Problem,
    time_limit: float | None = None,
    *,
    workers: int | None = None,
    seed: int = 0,
    method: Method = "auto",
    warm_start: str | None = "auto",
    iterations: int | None = None,
    start_from: Result | AnySchedule | None = None,
    now: float | datetime | str | None = None,
    constraints: Callable[[Any], object] | None = None,
    cpsat_parameters: Mapping[str, object] | None = None,
    solver: str = "gecode",
    minizinc_text: str = "",
    progress: Callable[[Progress], object] | None = None,
    checkpoint: Callable[[Result], object] | None = None,
    stop: threading.Event | None = None,
    cluster: Any = None,
) -> Result:
    """Search for the best schedule, and return it checked. docs/python.md explains each argument.

    `time_limit` is 10 seconds unless it or `iterations` is given. Ctrl-C, like setting `stop`, ends the
    search and returns the best schedule so far.
    """
    if not isinstance(problem, Shop | Brewery):
        raise InputError(f"solve takes a Shop or a Brewery, not {type(problem).__name__}; see cpmodels.read")
    options = Options(
        time_limit=time_limit_for(time_limit, iterations),
        workers=available_cores() if workers is None else workers,
        seed=seed,
        method=method,
        warm_start=warm_start or "none",
        iterations=iterations,
        start_from=None if start_from is None else schedule_for(problem, start_from),
        now=None if now is None else time_of(problem, now),
        constraints=constraints,
        cpsat_parameters=cpsat_parameters or {},
        solver=solver,
        minizinc_text=minizinc_text,
    )
    observers = Observers(progress, checkpoint, stop)
    if cluster is None:
        return solve_locally(problem, options, observers)
    return solve_on_cluster(problem, options, observers, cluster, cores=workers)
