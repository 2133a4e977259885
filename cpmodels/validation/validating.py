"""The entry to validation."""

import threading

from cpmodels.base.errors import InputError
from cpmodels.brewery.data import Brewery
from cpmodels.minizinc.installation import require_solver
from cpmodels.results.result import Problem
from cpmodels.search.options import DEFAULT_TIME_LIMIT, Options, available_cores
from cpmodels.shop.data import Shop
from cpmodels.validation.brewery import validate_brewery
from cpmodels.validation.differential import DifferentialTest
from cpmodels.validation.findings import Validation
from cpmodels.validation.shop import validate_shop
from cpmodels.validation.threads import in_threads

# Each heuristic gets this share of a model's time.
HEURISTIC_SHARE = 0.05


def validate(
    problem: Problem,
    time_limit: float = DEFAULT_TIME_LIMIT,
    *,
    workers: int | None = None,
    seed: int = 0,
    solver: str = "gecode",
    stop: threading.Event | None = None,
) -> Validation:
    """Run CP-SAT, MiniZinc and every heuristic that fits, each alone, and report where they disagree.

    `time_limit` is for each model. Ctrl-C, like setting `stop`, returns what was found so far.
    """
    if not isinstance(problem, Shop | Brewery):
        raise InputError(
            f"validate takes a Shop or a Brewery, not {type(problem).__name__}; see cpmodels.read"
        )
    options = Options(time_limit, available_cores() if workers is None else workers, seed, solver=solver)
    require_solver(solver)
    test = DifferentialTest(options, time_limit * HEURISTIC_SHARE, stop or threading.Event())
    validations = in_threads(lambda _: run_differential_test(problem, test), [0], 1, test.stop)
    return validations[0] if validations else Validation(problem=problem, stopped=True)


def run_differential_test(problem: Problem, test: DifferentialTest) -> Validation:
    if isinstance(problem, Shop):
        validate_shop(problem, test)
    else:
        validate_brewery(problem, test)
    return Validation(
        problem=problem,
        trials=tuple(test.trials),
        disagreements=tuple(test.disagreements),
        notes=tuple(dict.fromkeys(test.notes)),
        stopped=test.stop.is_set(),
    )
