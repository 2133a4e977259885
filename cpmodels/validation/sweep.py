"""Validation on many random problems."""

import threading
from collections.abc import Callable
from pathlib import Path
from random import Random

from cpmodels.base.errors import InputError
from cpmodels.formats.files import AnyPath, blaming
from cpmodels.formats.writing import write_problem
from cpmodels.minizinc.installation import require_solver
from cpmodels.results.result import Problem
from cpmodels.search.options import DEFAULT_TIME_LIMIT, Options, available_cores
from cpmodels.validation.differential import DifferentialTest
from cpmodels.validation.findings import Validation
from cpmodels.validation.metamorphic import with_scaling_test
from cpmodels.validation.samples import random_problem
from cpmodels.validation.scaling import scaled_at_random
from cpmodels.validation.threads import in_threads
from cpmodels.validation.validating import run_differential_test

# The problems are tiny, so each heuristic gets a single step.
HEURISTIC_SECONDS = 0.02
# A scaled problem costs more than its original. This shares no factor with the number of kinds.
SCALE_EVERY = 3


def validate_random(
    count: int,
    seed: int = 0,
    time_limit: float = DEFAULT_TIME_LIMIT,
    *,
    workers: int | None = None,
    solver: str = "gecode",
    save_to: AnyPath | None = None,
    progress: Callable[[Validation], object] | None = None,
    stop: threading.Event | None = None,
) -> list[Validation]:
    """Validate `count` small random problems, `workers` at a time, of all variants and mixes of features.

    Every third is then tested again with its times multiplied. A problem that fails is written
    to `saved_path(save_to, problem)`.
    """
    if count < 1:
        raise InputError(f"random: the number of problems must be 1 or more, not {count}")
    workers = Options(workers=available_cores() if workers is None else workers).workers
    options, halt = Options(time_limit, 1, seed, solver=solver), stop or threading.Event()
    require_solver(solver)

    def validate_one(index: int) -> Validation:
        test = DifferentialTest(options, HEURISTIC_SECONDS, halt)
        validation = run_differential_test(random_problem(seed, index), test)
        if not validation.ok or validation.stopped or index % SCALE_EVERY:
            return validation
        scaled = scaled_at_random(validation.problem, Random(f"{seed}/{index}/scaling"))
        return with_scaling_test(validation, scaled, test)

    def report(validation: Validation) -> None:
        if save_to is not None and not validation.ok:
            with blaming(save_to):
                Path(save_to).mkdir(parents=True, exist_ok=True)
            write_problem(validation.problem, saved_path(save_to, validation.problem))
        if progress:
            progress(validation)

    return in_threads(validate_one, range(count), workers, halt, report)


def saved_path(folder: AnyPath, problem: Problem) -> Path:
    return Path(folder) / f"{problem.name}.json"
