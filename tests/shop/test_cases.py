"""Problems whose answers are known."""

import json
from pathlib import Path

import pytest

from cpmodels import Schedule, Shop, check, read, solve
from cpmodels.base.budget import Budget
from cpmodels.core.shop.compiling import to_instance
from cpmodels.cpsat.shop.building import build_model
from tests.shop.test_models_agree import value_in_model

CASES = Path(__file__).parent.parent / "cases"
EXPECTED = {
    folder + name: expected
    for folder in ("", "plant/")
    for name, expected in json.loads((CASES / folder / "expected.json").read_text()).items()
    if not name.startswith("brewery")
}


@pytest.mark.parametrize("method", ["auto", "cp"])
@pytest.mark.parametrize("name", EXPECTED)
def test_the_expected_answer_is_proved(name, method):
    result, expected = solve(read(CASES / f"{name}.json"), 120, method=method, workers=2), EXPECTED[name]
    assert result.status == expected["status"]
    assert result.objective == pytest.approx(expected.get("objective"), abs=1e-6)
    assert result.bound == result.objective
    assert list(result.then) == expected.get("then", [])
    assert result.ideals == expected.get("ideals")
    assert not result.warnings


@pytest.mark.parametrize("name", [name for name, expected in EXPECTED.items() if "schedule" in expected])
def test_the_checker_accepts_the_expected_schedule(name):
    verdict = check(read(CASES / f"{name}.json"), Schedule(**EXPECTED[name]["schedule"]))
    assert verdict.ok
    if "ideals" not in EXPECTED[name]:
        assert verdict.objective == pytest.approx(EXPECTED[name]["objective"], abs=1e-6)


def job(name, *steps, **fields):
    return {"name": name, "operations": [{"durations": step} for step in steps], **fields}


SETUPS = {"initial": {"A": 2}, "between": {"A": {"B": 1}}}
EDGES = {
    "no jobs": ([{"name": "M"}], [], 0),
    "nothing at all": ([], [], 0),
    "only maintenance": (
        [{"name": "M", "maintenance_windows": [{"earliest_start": 1, "latest_start": 2, "duration": 3}]}],
        [],
        0,
    ),
    "one job": ([{"name": "M"}, {"name": "N"}], [job("A", {"M": 2}, {"N": 1.5})], 3.5),
    "one machine": ([{"name": "M"}], [job("A", {"M": 2}), job("B", {"M": 3}, release=4)], 7),
    "all durations zero": ([{"name": "M"}, {"name": "N"}], [job(n, {"M": 0}, {"N": 0}) for n in "ABC"], 0),
    "an unused machine": (
        [{"name": "M"}, {"name": "N", "setups": SETUPS, "available_from": 99}],
        [job("A", {"M": 2})],
        2,
    ),
    "a machine left idle": (
        [{"name": "M"}, {"name": "N", "setups": SETUPS, "available_from": 99}],
        [job("A", {"M": 2, "N": 1})],
        2,
    ),
    "the largest times": ([{"name": "M"}], [job(n, {"M": 999_999_999.999}) for n in "AB"], 1_999_999_999.998),
}


@pytest.mark.parametrize("permutation", [False, True])
@pytest.mark.parametrize("method", ["auto", "cp", "lns", "heuristic", "minizinc"])
@pytest.mark.parametrize("name", EDGES)
def test_edge_cases_by_every_method(name, method, permutation):
    machines, jobs, makespan = EDGES[name]
    limit = {"iterations": 2} if method == "heuristic" else {"time_limit": 60}
    result = solve(
        Shop(machines=machines, jobs=jobs, permutation=permutation), method=method, workers=2, **limit
    )
    assert (result.objective, result.warnings) == (makespan, ())
    assert result.status == "optimal" or method == "heuristic"


@pytest.mark.parametrize("name", EDGES)
def test_edge_cases_by_the_bare_model(name):
    machines, jobs, makespan = EDGES[name]
    result = solve(Shop(machines=machines, jobs=jobs), 30, method="cp", warm_start=None)
    assert (result.status, result.objective, result.warnings) == ("optimal", makespan, ())


@pytest.mark.parametrize("method", ["auto", "cp", "lns", "heuristic", "minizinc"])
@pytest.mark.parametrize("name", ["calendar-usage-mix", "cell-skips-wait", "energy-paper"])
def test_a_time_limit_of_zero_still_gives_a_schedule(name, method):
    shop = read(CASES / f"{name}.json")
    assert check(shop, solve(shop, 0, method=method)).ok


@pytest.mark.parametrize("combine", ["sum", "distance", "deviation"])
def test_huge_weights_and_times_never_give_a_wrong_answer(combine):
    jobs = [job(name, {"M": 10**8 + at}, due=1, tardiness_weight=10**6 - at) for at, name in enumerate("ABC")]
    objective = {"combine": combine, "weights": {"tardiness": 999_999.999, "flow_time": 0.001}}
    shop = Shop(machines=[{"name": "M"}], jobs=jobs, objective=objective)
    result = solve(shop, iterations=40, workers=1)
    assert not result.warnings
    assert [entry.job for entry in result.schedule.operations] == ["A", "B", "C"]
    assert result.bound is None or result.bound <= result.objective


def test_ideals_that_are_not_proved_prove_nothing():
    shop = read(CASES / "furniture-deviation.json")
    result = solve(shop, iterations=20, method="heuristic", workers=1)
    assert (result.status, result.bound) == ("feasible", None)
    assert check(shop, result).objective == pytest.approx(result.objective)
    assert all(result.measures[name] >= ideal for name, ideal in result.ideals.items())


def test_a_rounded_objective_loses_next_to_nothing():
    jobs = [job(f"J{at}", {"M": 300.125 + 137 * at}, due=2500 - 500 * at) for at in range(3)]
    weights = {"flow_time": 0.333, "earliness_tardiness": 0.333, "energy": 0.334}
    shop = Shop(
        machines=[{"name": "M", "power": 2.5}],
        jobs=jobs,
        objective={"combine": "distance", "weights": weights},
    )
    instance = to_instance(shop)
    schedule = solve(shop, iterations=0).schedule
    assert build_model(instance, Budget.of(60)).coarseness > 1
    assert value_in_model(shop, schedule) == pytest.approx(check(shop, schedule).objective, rel=1e-5)


@pytest.mark.parametrize("method", ["cp", "minizinc"])
def test_empty_operations_of_one_job_keep_their_route_among_others(method):
    # Only the order b, x, a needs no setup, and it runs A backwards.
    slow = {before: dict.fromkeys("abx", 5) for before in "abx"}
    slow["b"]["x"] = slow["x"]["a"] = 0
    steps = [{"durations": {"M": 0}, "family": family} for family in "ab"]
    jobs = [{"name": "A", "operations": steps}, job("x", {"M": 0})]
    shop = Shop(machines=[{"name": "M", "setups": {"between": slow}}], jobs=jobs)
    result = solve(shop, 60, method=method, warm_start=None)
    assert (result.status, result.objective, result.warnings) == ("optimal", 5, ())
