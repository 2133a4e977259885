"""CP-SAT's parameters: our own, which only tune a search, and the user's, which may void its proofs."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache

from ortools.sat.python import cp_model

from cpmodels.base.errors import InputError

Parameters = Mapping[str, object]

# These change how CP-SAT searches, when it stops or what it prints, and never which solutions it rules out.
# Any other parameter, including those of later releases, is taken to void proofs.
SOUND_PARAMETERS = frozenset(
    {
        # Limits. `solve_model` does not take a gap that is small enough for a proof.
        "absolute_gap_limit",
        "max_deterministic_time",
        "max_memory_in_mb",
        "max_number_of_conflicts",
        "max_time_in_seconds",
        "relative_gap_limit",
        "stop_after_first_solution",
        # Logging
        "log_prefix",
        "log_search_progress",
        "log_subsolver_statistics",
        "log_to_response",
        "log_to_stdout",
        # The portfolio
        "extra_subsolvers",
        "ignore_subsolvers",
        "interleave_search",
        "num_full_subsolvers",
        "num_workers",
        "subsolvers",
        "use_feasibility_jump",
        "use_feasibility_pump",
        "use_lns",
        "use_rins_lns",
        # Branching
        "hint_conflict_limit",
        "initial_polarity",
        "optimize_with_core",
        "preferred_variable_order",
        "random_seed",
        "randomize_search",
        "search_branching",
        "use_objective_lb_search",
        "use_phase_saving",
        # Presolve
        "cp_model_presolve",
        "cp_model_probing_level",
        "max_presolve_iterations",
        "presolve_inclusion_work_limit",
        "symmetry_level",
        "use_sat_inprocessing",
        # The linear relaxation
        "add_lp_constraints_lazily",
        "cut_level",
        "linearization_level",
        "max_num_cuts",
        # Propagation of scheduling constraints
        "max_size_to_create_precedence_literals_in_disjunctive",
        "transitive_precedences_work_limit",
        "use_disjunctive_constraint_in_cumulative",
        "use_dynamic_precedence_in_disjunctive",
        "use_overload_checker_in_cumulative",
        "use_precedences_in_disjunctive_constraint",
        "use_strong_propagation_in_disjunctive",
        "use_timetable_edge_finding_in_cumulative",
    }
)


def unsound_names(user_parameters: Parameters) -> list[str]:
    """The parameters with which CP-SAT's `optimal`, `infeasible` and bounds cannot be trusted."""
    return [name for name in user_parameters if name not in SOUND_PARAMETERS]


def check_user_parameters(user_parameters: Parameters) -> None:
    """Raise InputError for a name, a value or a combination that CP-SAT does not take."""
    solver = cp_model.CpSolver()
    set_user_parameters(solver, user_parameters)
    if refusal := _refusal(solver):
        raise InputError(f"CP-SAT refuses these parameters: {refusal}")


def set_user_parameters(solver: cp_model.CpSolver, parameters: Parameters) -> None:
    for name, value in parameters.items():
        if name.startswith("_") or not hasattr(solver.parameters, name):
            raise InputError(f"CP-SAT has no parameter named {name!r}")
        try:
            _set(solver, name, value)
        except (AttributeError, TypeError, ValueError, RuntimeError):
            raise InputError(f"the CP-SAT parameter {name} cannot be {value!r}") from None


def set_built_in_parameters(solver: cp_model.CpSolver, parameters: Parameters) -> None:
    """Leave out any name, value or subsolver that the installed OR-Tools does not know."""
    for name, value in parameters.items():
        if name.endswith("subsolvers") and isinstance(value, list | tuple):
            value = [subsolver for subsolver in value if _has_subsolver(subsolver)]
        with suppress(AttributeError, TypeError, ValueError):
            _set(solver, name, value)


def _set(solver: cp_model.CpSolver, name: str, value: object) -> None:
    """A list extends a repeated field, and an enumeration is given by its name."""
    current = getattr(solver.parameters, name)
    if isinstance(value, list | tuple):
        current.extend(value)
    elif isinstance(value, str) and hasattr(current, "name"):
        setattr(solver.parameters, name, getattr(type(current), value))
    else:
        setattr(solver.parameters, name, value)


@cache
def _has_subsolver(name: str) -> bool:
    solver = cp_model.CpSolver()
    solver.parameters.subsolvers.append(name)
    return _refusal(solver) is None


def _refusal(solver: cp_model.CpSolver) -> str | None:
    """CP-SAT checks its parameters only when it solves, so it is given an empty model."""
    solver.parameters.log_search_progress = False
    solver.parameters.catch_sigint_signal = False
    solver.parameters.stop_after_presolve = True
    refused = solver.solve(cp_model.CpModel()) == cp_model.MODEL_INVALID
    return solver.solution_info() if refused else None
