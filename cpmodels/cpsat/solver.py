"""Runs CP-SAT within a budget."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

from ortools.sat.python import cp_model

from cpmodels.base.budget import Budget
from cpmodels.cpsat.overflow import LARGE_NUMBER_PARAMETERS, has_large_numbers
from cpmodels.cpsat.parameters import Parameters as Parameters
from cpmodels.cpsat.parameters import set_built_in_parameters, set_user_parameters, unsound_names

# CP-SAT's deterministic time runs about this many times slower than the clock on scheduling models.
SECONDS_PER_WORK_UNIT = 10
# Room for a few roundings in the last of a float's 53 bits.
RELATIVE_FLOAT_ERROR = 2.0**-48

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
    "expand_reservoir_constraints": False,
    # Doing without these steps is quicker than looking for the numbers that rule them out.
    **LARGE_NUMBER_PARAMETERS,
}
# A shop's repair is mostly precedences, for which the older propagator is about twice as quick.
SHOP_REPAIR_PARAMETERS = REPAIR_PARAMETERS | {"new_linear_propagation": False, "cp_model_presolve": False}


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
    user_parameters: Parameters | None = None,
    on_solution: Callable[[Values], object] | None = None,
    on_bound: Callable[[int], object] | None = None,
) -> Outcome:
    """Minimise the model's integer objective until it is solved or the budget is over.

    `user_parameters` override our own `parameters`. If one of them may void proofs, solutions are all that
    is reported: the outcome is `feasible` or `unknown`, has no bound, and `on_bound` is never called.
    """
    budget.require_time()
    user_parameters = user_parameters or {}
    ours = {"num_workers": workers, "random_seed": seed, **_limits(budget), **(parameters or {})}
    solver = _solver_for(model, ours, user_parameters)
    sound = not unsound_names(user_parameters)
    if on_bound and sound:
        solver.best_bound_callback = lambda bound: _report_bound(bound, on_bound)
    with budget.interrupting(solver.stop_search):
        status = solver.solve(model, _Listener(on_solution) if on_solution else None)
    budget.clock.spend(solver.deterministic_time * SECONDS_PER_WORK_UNIT)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {solver.solution_info():.200}")
    if status == cp_model.INFEASIBLE and sound:
        return Outcome("infeasible", None, None)
    if status in (cp_model.INFEASIBLE, cp_model.UNKNOWN):
        return Outcome("unknown", None, None)
    if not sound:
        return Outcome("feasible", solver, None)
    # A user's gap limit also ends in OPTIMAL, which is then no proof.
    proved = status == cp_model.OPTIMAL and solver.best_objective_bound >= solver.objective_value
    return Outcome("optimal" if proved else "feasible", solver, _exact_bound(model, solver))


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


def _limits(budget: Budget) -> Parameters:
    # A gap is measured in floating point, where it can reach 0 before the proof is complete.
    limits: dict[str, object] = {"absolute_gap_limit": 0, "catch_sigint_signal": False}
    seconds = budget.clock.wall_seconds_left
    if budget.clock.counts_work:
        limits["max_deterministic_time"] = budget.seconds_left / SECONDS_PER_WORK_UNIT
    else:
        seconds = min(seconds, budget.seconds_left)
    return limits | {"max_time_in_seconds": max(seconds, 0)}


def _solver_for(model: cp_model.CpModel, ours: Parameters, users: Parameters) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    set_built_in_parameters(solver, {name: value for name, value in ours.items() if name not in users})
    set_user_parameters(solver, users)
    if ours.keys() >= LARGE_NUMBER_PARAMETERS.keys() or has_large_numbers(model):
        set_built_in_parameters(solver, LARGE_NUMBER_PARAMETERS)
    if solver.parameters.log_search_progress:
        # Standard output is for results.
        solver.parameters.log_to_stdout = False
        solver.log_callback = lambda line: print(line, file=sys.stderr)
    return solver


def _report_bound(bound: float, on_bound: Callable[[int], object]) -> None:
    """During a search, CP-SAT gives its whole bound only as a float, which can be a little too high."""
    if math.isfinite(bound):
        on_bound(round(bound - RELATIVE_FLOAT_ERROR * abs(bound)))


def _exact_bound(model: cp_model.CpModel, solver: cp_model.CpSolver) -> int:
    """`best_objective_bound` is a float. The response also has the bound as an integer, less the constant."""
    if not model.has_objective():
        return 0
    constant = model.proto.objective.offset
    # Beyond 53 bits, the constant itself may have been rounded up.
    return solver.response_proto.inner_objective_lower_bound + int(constant) - int(math.ulp(constant) / 2)


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: Callable[[Values], object]) -> None:
        super().__init__()
        self._on_solution = on_solution

    def on_solution_callback(self) -> None:
        self._on_solution(self)
