import json
import math

import pytest
from ortools.sat.python import cp_model

from cpmodels import InputError, solve
from cpmodels.base.budget import Budget
from cpmodels.cli.app import run
from cpmodels.cpsat.overflow import LARGE_NUMBER_PARAMETERS
from cpmodels.cpsat.parameters import SOUND_PARAMETERS
from cpmodels.cpsat.solver import REPAIR_PARAMETERS, solve_model
from tests.minizinc.shops import CASES, EXPECTED, case

FIXED_TO_HINT = {"fix_variables_to_their_hinted_value": True}


def hinted_model(hint: int) -> cp_model.CpModel:
    """Its optimum is 3."""
    model = cp_model.CpModel()
    x = model.new_int_var(0, 9, "x")
    model.add(x >= 3)
    model.add_hint(x, hint)
    model.minimize(x)
    return model


def outcome_of(model, **keywords):
    bounds = []
    outcome = solve_model(model, Budget.of(math.inf), on_bound=bounds.append, **keywords)
    return outcome.status, outcome.bound, bounds


def fixed_subsolver():
    parameters = cp_model.CpSolver().parameters
    subsolver = type(parameters)()
    subsolver.name, subsolver.fix_variables_to_their_hinted_value = "default_lp", True
    return subsolver


@pytest.mark.parametrize(("hint", "status"), [(7, "feasible"), (1, "unknown")])
def test_an_unsound_parameter_of_the_users_proves_nothing(hint, status):
    assert outcome_of(hinted_model(hint), user_parameters=FIXED_TO_HINT) == (status, None, [])


def test_parameters_nested_in_a_subsolver_prove_nothing():
    nested = {"subsolver_params": [fixed_subsolver()]}
    assert outcome_of(hinted_model(7), user_parameters=nested) == ("feasible", None, [])


def test_a_sound_parameter_keeps_the_proof():
    assert outcome_of(hinted_model(7), user_parameters={"linearization_level": 2})[:2] == ("optimal", 3)


def test_the_users_parameter_overrides_ours():
    ours, users = {"max_time_in_seconds": 0}, {"max_time_in_seconds": 1000}
    assert outcome_of(hinted_model(7), parameters=ours)[0] == "unknown"
    assert outcome_of(hinted_model(7), parameters=ours, user_parameters=users)[0] == "optimal"


@pytest.mark.parametrize(
    "dropped",
    [
        {"no_longer_known": 1},
        {"search_branching": "NO_LONGER_KNOWN"},
        {"subsolvers": ["no_lp", "no_longer_known"]},
    ],
)
def test_what_or_tools_does_not_know_is_left_out_if_ours_and_refused_if_the_users(dropped):
    assert outcome_of(hinted_model(7), workers=2, parameters=dropped)[:2] == ("optimal", 3)
    with pytest.raises(InputError, match=r"(?i)no_longer_known"):
        solve(case("energy-paper"), cpsat_parameters=dropped)


def test_no_parameter_of_ours_is_misspelt():
    """A solve would leave it out in silence."""
    known = cp_model.CpSolver().parameters
    ours = (*SOUND_PARAMETERS, *REPAIR_PARAMETERS, *LARGE_NUMBER_PARAMETERS)
    assert [name for name in ours if not hasattr(known, name)] == []


@pytest.mark.parametrize("method", ["cp", "lns"])
@pytest.mark.parametrize(("name", "warm_start"), [("energy-paper", "dispatch"), ("brewery-stops", "greedy")])
@pytest.mark.parametrize(
    "parameters", [FIXED_TO_HINT, {"relative_gap_limit": 0.9}, {"absolute_gap_limit": 99}]
)
def test_no_false_proof_reaches_the_result(name, warm_start, method, parameters):
    result = solve(
        case(name), iterations=5, workers=1, method=method, warm_start=warm_start, cpsat_parameters=parameters
    )
    # The expected values have six decimals.
    assert round(result.bound, 6) <= EXPECTED[name]["objective"] <= round(result.objective, 6)
    warned = any("fix_variables_to_their_hinted_value" in warning for warning in result.warnings)
    assert warned == (parameters == FIXED_TO_HINT)


def test_the_search_log_leaves_json_intact(capfd):
    flags = ["--method", "cp", "--warm-start", "none", "--workers", "1", "--time-limit", "300", "--json"]
    log = ["--cpsat", "log_search_progress=true", "--cpsat", "log_to_stdout=true"]
    assert run(["solve", str(CASES / "energy-paper.json"), *flags, *log]) == 0
    printed = capfd.readouterr()
    assert json.loads(printed.out)["status"] == "optimal"
    assert "Starting CP-SAT solver" in printed.err
