import pytest
from ortools.sat.python import cp_model

from cpmodels import InputError, Shop, check, cpsat_model, solve
from tests.shop.random_shops import random_shop
from tests.shop.test_cases import job
from tests.shop.test_replanning import JOBS, MACHINES, OLD

SHOP = Shop(machines=MACHINES, jobs=[job("A", {"M": 4}), job("B", {"M": 3.5, "N": 2})])


def apart(model):
    model.cp.add_no_overlap([model.job("A").interval, model.job("B").interval])


@pytest.mark.parametrize("method", ["auto", "cp", "lns"])
def test_a_constraint_holds_in_every_method(method):
    result = solve(SHOP, method=method, constraints=apart)
    assert (result.status, result.objective) == ("optimal", 6)


@pytest.mark.parametrize("method", ["lns", "heuristic"])
def test_a_warm_start_that_breaks_a_constraint_is_never_returned(method):
    def one_at_a_time(model):
        model.cp.add_no_overlap([*model.machine("M0").intervals, *model.machine("M1").intervals])

    shop, seen = random_shop(3, jobs=10, features={"flexible"}, measures=["makespan"]), []
    result = solve(
        shop, iterations=40, workers=1, method=method, constraints=one_at_a_time, progress=seen.append
    )
    spans = sorted((e.start, e.end) for e in result.schedule.operations if e.machine in ("M0", "M1"))
    assert all(before[1] <= after[0] for before, after in zip(spans, spans[1:], strict=False))  # noqa: RUF007
    assert min(point.objective for point in seen if point.objective) == result.objective


@pytest.mark.parametrize(("price", "objective"), [(1.25, 5.25), (9, 7.5), (-2, 2)])
def test_a_cost_joins_the_objective(price, objective):
    result = solve(SHOP, constraints=lambda model: model.add_cost(model.machine("N").used, price))
    assert (result.status, result.objective, result.bound) == ("optimal", objective, objective)


def test_a_time_cost_counts_in_the_shops_unit():
    result = solve(SHOP, constraints=lambda model: model.add_time_cost(model.job("B").completion, 0.5))
    assert result.objective == 5


def test_a_constraint_may_delay_work_far_beyond_the_usual_horizon():
    result = solve(SHOP, constraints=lambda model: model.cp.add(model.job("A").start >= model.steps(5000)))
    assert (result.status, result.objective) == ("optimal", 5004)


def test_contradictory_constraints_are_infeasible():
    assert solve(SHOP, constraints=lambda model: model.cp.add(model.job("A").end <= 1)).status == "infeasible"


def test_constraints_see_the_past_of_a_replan():
    result = solve(Shop(machines=MACHINES, jobs=JOBS), start_from=OLD, now=1, constraints=apart)
    assert (result.status, result.objective) == ("optimal", 9)


def test_a_mistake_in_a_constraint_reaches_the_caller():
    with pytest.raises(InputError, match="no job named 'Z'"):
        solve(SHOP, constraints=lambda model: model.job("Z"))


def test_the_bare_model_can_be_changed_and_solved():
    model, solver = cpsat_model(SHOP), cp_model.CpSolver()
    model.add_cost(model.operation("B", 0).on["N"], 9)
    assert solver.solve(model.cp) == cp_model.OPTIMAL
    assert model.value(solver) == check(SHOP, model.schedule(solver)).objective == 7.5


def test_cpsat_parameters_are_passed_and_checked():
    shop = random_shop(3, jobs=10, features={"setups"}, measures=["flow_time"])
    first = {"stop_after_first_solution": True, "search_branching": "FIXED_SEARCH"}
    assert (
        solve(shop, 60, method="cp", warm_start=None, workers=1, cpsat_parameters=first).status == "feasible"
    )
    with pytest.raises(InputError, match="no parameter named 'speed'"):
        solve(SHOP, cpsat_parameters={"speed": 11})


@pytest.mark.parametrize("combine", ["sum", "deviation"])
def test_costs_work_with_three_decimals(combine):
    jobs = [job(f"J{at}", {"M": 1.125 + at}) for at in range(4)]
    shop = Shop(
        machines=MACHINES,
        jobs=jobs,
        objective={"combine": combine, "weights": {"flow_time": 1, "makespan": 1}},
    )
    result = solve(shop, constraints=lambda model: model.add_time_cost(model.job("J3").start, 100))
    assert (result.status, result.warnings) == ("optimal", ())
    assert result.schedule.operations[0].job == "J3"
