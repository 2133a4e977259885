"""What is compared: our methods, or anything else that turns a problem into a result."""

import math
import threading
from dataclasses import dataclass
from importlib import import_module
from typing import Protocol

from cpmodels import __version__
from cpmodels.api.solving import solve
from cpmodels.base.errors import InputError
from cpmodels.results.result import Problem, Progress, Result
from cpmodels.search.options import METHODS, Method, Options
from cpmodels.search.run import COMPILING

# Which kernels a run reaches can depend on its speed, so the second attempt may still compile one.
MAX_ATTEMPTS = 3


@dataclass(frozen=True)
class Settings:
    """What all runs share. Runs with another `label` are kept apart, such as those of other hardware."""

    time_limit: float
    workers: int
    iterations: int | None = None
    label: str = ""

    def __post_init__(self) -> None:
        # `Options` refuses the values that a solve would.
        Options(time_limit=self.time_limit, workers=self.workers, iterations=self.iterations)
        if self.time_limit == math.inf and self.iterations is None:
            raise InputError("time limit: a benchmark needs a finite one")


class Contender(Protocol):
    """`version` names whatever else, besides the settings, its runs depend on."""

    @property
    def name(self) -> str: ...

    @property
    def version(self) -> str: ...

    def solve(self, problem: Problem, seed: int, settings: Settings, stop: threading.Event) -> Result: ...


@dataclass(frozen=True)
class OwnMethod:
    method: Method
    warm_start: str = "auto"
    version: str = __version__

    @classmethod
    def named(cls, name: str) -> "OwnMethod":
        """From `METHOD` or `METHOD:WARM_START`."""
        method, _, warm_start = (part.strip() for part in name.partition(":"))
        if method not in METHODS:
            raise InputError(
                f"method: {method!r} is not one of {', '.join(METHODS)}; "
                "a warm start comes after a colon, as in heuristic:dispatch"
            )
        return cls(method, warm_start or "auto")

    @property
    def name(self) -> str:
        return self.method if self.warm_start == "auto" else f"{self.method}:{self.warm_start}"

    def solve(self, problem: Problem, seed: int, settings: Settings, stop: threading.Event) -> Result:
        """A run that had to compile a kernel is made again, so that no figure counts the compiling."""
        # Otherwise the first run of a process alone would pay for loading the solver.
        import_module("cpmodels.cpsat.solver")
        seen: list[Progress] = []
        for _ in range(MAX_ATTEMPTS):
            seen.clear()
            result = solve(
                problem,
                settings.time_limit,
                workers=settings.workers,
                seed=seed,
                method=self.method,
                warm_start=self.warm_start,
                iterations=settings.iterations,
                progress=seen.append,
                stop=stop,
            )
            if stop.is_set() or all(progress.stage != COMPILING for progress in seen):
                break
        return result
