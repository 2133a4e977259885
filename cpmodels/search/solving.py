"""The entry to the search."""

import math
import threading
from collections.abc import Callable, Mapping
from typing import Any

from cpmodels.brewery.data import Brewery
from cpmodels.budget import Budget
from cpmodels.checking import schedule_for
from cpmodels.errors import InputError
from cpmodels.result import AnySchedule, Problem, Progress, Result
from cpmodels.search.options import DEFAULT_TIME_LIMIT, Method, Options, available_cores
from cpmodels.search.run import Journal
from cpmodels.search.supervisor import Observers, supervise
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
    now: float | None = None,
    constraints: Callable[[Any], object] | None = None,
    cpsat_parameters: Mapping[str, object] | None = None,
    solver: str = "gecode",
    minizinc_text: str = "",
    progress: Callable[[Progress], object] | None = None,
    checkpoint: Callable[[Result], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Search for the best schedule, and return it checked. docs/python.md explains each argument.

    `time_limit` is 10 seconds unless it or `iterations` is given. Ctrl-C, like setting `stop`, ends the
    search and returns the best schedule so far.
    """
    if not isinstance(problem, Shop | Brewery):
        raise InputError(f"solve takes a Shop or a Brewery, not {type(problem).__name__}; see cpmodels.read")
    if time_limit is None:
        time_limit = DEFAULT_TIME_LIMIT if iterations is None else math.inf
    options = Options(
        time_limit=time_limit,
        workers=available_cores() if workers is None else workers,
        seed=seed,
        method=method,
        warm_start=warm_start or "none",
        iterations=iterations,
        start_from=None if start_from is None else schedule_for(problem, start_from),
        now=now,
        constraints=constraints,
        cpsat_parameters=cpsat_parameters or {},
        solver=solver,
        minizinc_text=minizinc_text,
    )
    budget, journal = Budget.of(time_limit, iterations), Journal()
    observers = Observers(progress, checkpoint, stop)
    return supervise(lambda: _search(problem, options, budget, journal), budget.clock, journal, observers)


def _search(problem: Problem, options: Options, budget: Budget, journal: Journal) -> None:
    """Leaves its outcome in `journal.result`."""
    if isinstance(problem, Shop):
        from cpmodels.search.shop.solving import search_shop

        search_shop(problem, options, budget, journal)
    else:
        from cpmodels.search.brewery.solving import search_brewery

        search_brewery(problem, options, budget, journal)
