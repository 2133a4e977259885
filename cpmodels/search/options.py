"""What the user asked of a search."""

import math
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from cpmodels.base.errors import InputError
from cpmodels.base.fields import is_number
from cpmodels.results.result import AnySchedule

Method = Literal["auto", "cp", "lns", "minizinc", "heuristic"]
METHODS: tuple[Method, ...] = get_args(Method)
DEFAULT_TIME_LIMIT = 10.0
MAX_WORKERS = 256


def available_cores() -> int:
    """The cores that this process may use, up to the most that a search takes."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, MAX_WORKERS)


def time_limit_for(time_limit: float | None, iterations: int | None) -> float:
    """The limit that applies. An iteration limit lifts the default, so that the run can be repeated."""
    if time_limit is not None:
        return time_limit
    return DEFAULT_TIME_LIMIT if iterations is None else math.inf


@dataclass(frozen=True)
class Options:
    """The arguments of `solve`, checked."""

    time_limit: float = DEFAULT_TIME_LIMIT
    workers: int = 1
    seed: int = 0
    method: Method = "auto"
    warm_start: str = "auto"
    iterations: int | None = None
    start_from: AnySchedule | None = None
    now: float | None = None
    constraints: Callable[[Any], object] | None = None
    cpsat_parameters: Mapping[str, object] = field(default_factory=dict)
    solver: str = "gecode"
    minizinc_text: str = ""

    def __post_init__(self) -> None:
        if not is_number(self.time_limit):
            raise InputError(f"time limit: must be a number of seconds, not {self.time_limit!r}")
        if not self.time_limit >= 0:
            raise InputError(f"time limit: must be 0 or more seconds, not {self.time_limit}")
        if not 1 <= self.workers <= MAX_WORKERS:
            raise InputError(f"workers: must be from 1 to {MAX_WORKERS}, not {self.workers}")
        if not 0 <= self.seed < 2**31:
            raise InputError(f"seed: must be from 0 to {2**31 - 1}, not {self.seed}")
        if self.iterations is not None and self.iterations < 0:
            raise InputError(f"iterations: must be 0 or more, not {self.iterations}")
        if self.method not in METHODS:
            raise InputError(f"method: {self.method!r} is not one of {', '.join(METHODS)}")
        if self.now is not None and self.start_from is None:
            raise InputError("now: replanning needs the old plan too (--from, or start_from in Python)")
        if self.minizinc_text and self.method != "minizinc":
            raise InputError("MiniZinc text only applies to the method minizinc")
        if self.constraints and self.method == "minizinc":
            raise InputError("constraints written in Python do not reach MiniZinc; give it MiniZinc text")
