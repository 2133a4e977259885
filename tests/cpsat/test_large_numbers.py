"""Problems whose large numbers lead to false proofs unless CP-SAT is guarded."""

from pathlib import Path

import pytest
from ortools.sat.python import cp_model

from cpmodels import cpsat_model, read, solve
from cpmodels.cpsat.overflow import LARGE, has_large_numbers
from tests.minizinc.shops import job, shop

FILES = Path(__file__).parent / "files"
SHOPS = {"large-setups.yaml": 1500001.001, "large-times.json": 200000000.02}


@pytest.mark.parametrize("warm_start", [None, "dispatch"])
@pytest.mark.parametrize("name", SHOPS)
def test_a_shop_is_solved_to_its_right_value(name, warm_start):
    result = solve(read(FILES / name), 300, method="cp", warm_start=warm_start, workers=1)
    assert (result.status, result.objective, result.warnings) == ("optimal", SHOPS[name], ())


def test_a_brewery_is_solved_to_its_right_value():
    result = solve(read(FILES / "large-washes.json"), 300, method="cp", warm_start=None, workers=1)
    assert (result.status, result.objective, result.warnings) == ("optimal", 95488826.617, ())


def test_a_false_proof_that_does_not_come_from_presolve():
    """It is `infeasible` with `auto_detect_greater_than_at_least_one_of`, unless presolve hides the fault."""
    brewery, no_presolve = read(FILES / "large-brewery.json"), {"cp_model_presolve": False}
    result = solve(brewery, 300, method="cp", warm_start=None, workers=1, cpsat_parameters=no_presolve)
    assert (result.status, result.objective) == ("optimal", 357382492.211)


def test_a_bound_that_is_inexact_as_a_float_is_not_rounded_up():
    """CP-SAT reports this bound as 167128097500.00003."""
    window = {"earliest_start": 95501770, "latest_start": 191003540, "duration": 47750885}
    problem = shop(
        job(
            "A",
            {"M": 11937721.25},
            release=23875442.5,
            delivery_time=11937721.25,
            due=47750885,
            earliness_weight=1.5,
        ),
        machines={"M": {"available_from": 47750885, "maintenance_windows": [window]}},
        objective={"weights": {"tardiness": 0.5, "makespan": 1}},
    )
    result = solve(problem, 300, method="cp", warm_start=None, workers=1)
    assert (result.status, result.objective, result.warnings) == ("optimal", 83564048.75, ())


def test_the_user_cannot_bring_the_overflow_back():
    default = {"presolve_inclusion_work_limit": 100_000_000}
    problem = read(FILES / "large-setups.yaml")
    result = solve(problem, 300, method="cp", warm_start=None, workers=1, cpsat_parameters=default)
    assert (result.status, result.objective) == ("optimal", SHOPS["large-setups.yaml"])


@pytest.mark.parametrize("name", SHOPS)
def test_the_bare_model_with_the_parameters_that_the_manual_gives(name):
    model, solver = cpsat_model(read(FILES / name)), cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.presolve_inclusion_work_limit = 0
    solver.parameters.auto_detect_greater_than_at_least_one_of = False
    assert solver.solve(model.cp) == cp_model.OPTIMAL
    assert model.value(solver) == SHOPS[name]


@pytest.mark.parametrize("size", [LARGE // 2, LARGE])
@pytest.mark.parametrize("place", ["domain", "constraint", "objective"])
def test_large_numbers_are_found_wherever_they_are(place, size):
    model = cp_model.CpModel()
    total = sum(-size // 4 * model.new_bool_var("") for _ in range(4))
    if place == "domain":
        model.new_int_var(-size, 0, "")
    elif place == "constraint":
        model.add(total <= -1)
    else:
        model.minimize(total)
    assert has_large_numbers(model) == (size == LARGE)
