"""Runs CP-SAT within a budget."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal, Protocol

from ortools.sat.python import cp_model

from cpmodels.base.budget import Budget
from cpmodels.base.errors import InputError

Parameters = Mapping[str, object]

# CP-SAT's deterministic time runs about this many times slower than the clock on scheduling models.
SECONDS_PER_WORK_UNIT = 10

# A repair is small and starts from a hint, so it skips whatever delays the search.
REPAIR_PARAMETERS: dict[str, object] = {
    "linearization_level": 0,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "max_presolve_iterations": 1,
    "max_size_to_create_precedence_literals_in_disjunctive": 0,
    "transitive_precedences_work_limit": 0,
    "use_precedences_in_disjunctive_constraint": False,
    "use_sat_inprocessing": False,
}


class Values(Protocol):
    """A solver or a solution callback: something that knows the variables' values."""

    def value(self, expression: cp_model.LinearExprT) -> int: ...


@dataclass(frozen=True)
class Outcome:
    """How a solve ended. `values` is None without a solution; `bound` is on the model's objective."""

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    values: Values | None
    bound: int | None

    @property
    def exhausted(self) -> bool:
        return self.status in ("optimal", "infeasible")


def solve_model(
    model: cp_model.CpModel,
    budget: Budget,
    *,
    workers: int = 1,
    seed: int = 0,
    parameters: Parameters | None = None,
    on_solution: Callable[[Values], object] | None = None,
    on_bound: Callable[[int], object] | None = None,
) -> Outcome:
    """Minimise the model's integer objective until it is solved or the budget is over."""
    budget.require_time()
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed
    solver.parameters.catch_sigint_signal = False
    # A gap is measured in floating point, where it can reach 0 before the proof is complete.
    solver.parameters.absolute_gap_limit = 0
    seconds = budget.clock.wall_seconds_left
    if budget.clock.counts_work:
        solver.parameters.max_deterministic_time = budget.seconds_left / SECONDS_PER_WORK_UNIT
    else:
        seconds = min(seconds, budget.seconds_left)
    solver.parameters.max_time_in_seconds = max(seconds, 0)
    set_parameters(solver, parameters or {})
    if on_bound:
        solver.best_bound_callback = lambda bound: _report_bound(bound, on_bound)
    with budget.interrupting(solver.stop_search):
        status = solver.solve(model, _Listener(on_solution) if on_solution else None)
    budget.clock.spend(solver.deterministic_time * SECONDS_PER_WORK_UNIT)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {solver.solution_info():.200}")
    if status == cp_model.INFEASIBLE:
        return Outcome("infeasible", None, None)
    if status == cp_model.UNKNOWN:
        return Outcome("unknown", None, None)
    # A user's gap limit also ends in OPTIMAL, which is then no proof.
    proved = status == cp_model.OPTIMAL and solver.best_objective_bound >= solver.objective_value
    return Outcome("optimal" if proved else "feasible", solver, _whole_bound(solver.best_objective_bound))


def complete_hint(model: cp_model.CpModel, budget: Budget) -> Outcome:
    """Solve with the hinted variables fixed, and hint every variable with the best completion.

    CP-SAT makes little use of a hint that leaves out helper variables. An infeasible outcome means that
    the model rejects the hint.
    """
    fixed = REPAIR_PARAMETERS | {"fix_variables_to_their_hinted_value": True}
    outcome = solve_model(model, budget, parameters=fixed)
    if isinstance(outcome.values, cp_model.CpSolver):
        solution = list(outcome.values.response_proto.solution)
        model.proto.clear_solution_hint()
        model.proto.solution_hint.vars.extend(list(range(len(solution))))
        model.proto.solution_hint.values.extend(solution)
    return outcome


def set_parameters(solver: cp_model.CpSolver, parameters: Parameters) -> None:
    """Set SatParameters fields by name. A list extends a repeated field; an enum is given by its name."""
    for name, value in parameters.items():
        if name.startswith("_") or not hasattr(solver.parameters, name):
            raise InputError(f"CP-SAT has no parameter named {name!r}")
        try:
            current = getattr(solver.parameters, name)
            if isinstance(value, list | tuple):
                current.extend(value)
            elif isinstance(value, str) and hasattr(current, "name"):
                setattr(solver.parameters, name, getattr(type(current), value))
            else:
                setattr(solver.parameters, name, value)
        except (AttributeError, TypeError, ValueError):
            raise InputError(f"the CP-SAT parameter {name} cannot be {value!r}") from None


def _report_bound(bound: float, on_bound: Callable[[int], object]) -> None:
    if math.isfinite(bound):
        on_bound(_whole_bound(bound))


def _whole_bound(bound: float) -> int:
    """CP-SAT reports bounds as floats, which may have been rounded up beyond 53 bits."""
    return math.ceil(bound - 1e-6) if abs(bound) < 2**53 else int(bound - math.ulp(bound))


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: Callable[[Values], object]) -> None:
        super().__init__()
        self._on_solution = on_solution

    def on_solution_callback(self) -> None:
        self._on_solution(self)
