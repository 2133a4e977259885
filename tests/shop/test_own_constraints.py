from functools import partial

import pytest
from ortools.sat.python import cp_model

from cpmodels import InputError, Shop, check, cpsat_model, solve
from tests.shop import plant_builders as built
from tests.shop.plant_builders import off_machine, on, plant, span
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


def test_operations_by_name_with_modes_and_without_a_machine():
    modes = [{"machine": "saw", "duration": 2}, {"machine": "saw", "duration": 3}, {"duration": 5}]
    shop = Shop(**plant(built.job("A", {"name": "cut", "modes": modes}), built.job("B", on("drill", 4))))

    def in_mode(number, model):
        model.cp.add(model.operation("A", "cut").modes[number] == 1)
        model.cp.add_no_overlap([*model.machine("saw").intervals, *model.machine("drill").intervals])

    assert [solve(shop, constraints=partial(in_mode, number)).objective for number in range(3)] == [6, 7, 5]
    with pytest.raises(InputError, match="no operation of job 'A' named 'weld'"):
        solve(shop, constraints=lambda model: model.operation("A", "weld"))


def test_a_machines_intervals_include_pauses():
    jobs = built.job("A", on("saw", 4)), built.job("B", on("drill", 1), release=1)
    shop = Shop(**plant(*jobs, saw={"downtime": [span(2, 5)]}, pausable=True))

    def one_tool(model):
        model.cp.add_no_overlap([*model.machine("saw").intervals, *model.machine("drill").intervals])

    assert solve(shop, constraints=one_tool).objective == 8


@pytest.mark.parametrize(("route", "objective"), [("parallel", 8), ("any_order", 10)])
def test_a_jobs_start_and_end_on_any_route(route, objective):
    shop = Shop(
        **plant(built.job("A", on("saw", 5), on("drill", 2), route=route), built.job("B", off_machine(3)))
    )
    assert solve(shop, constraints=apart).objective == objective


def test_setup_intervals_are_absent_if_empty():
    jobs = [built.job("A", on("saw", 1, setup=4)), built.job("B", on("drill", 2), release=1)]

    def one_setter(model):
        model.cp.add_no_overlap([model.operation(name, 0).setup_interval for name in "AB"])
        model.cp.add(model.job("B").start == 2)

    assert solve(Shop(**plant(*jobs)), constraints=one_setter).objective == 5
    jobs[1] = built.job("B", on("drill", 2, setup=1))
    assert solve(Shop(**plant(*jobs)), constraints=one_setter).objective == 7


def test_ties_are_broken_within_the_objective_and_its_own_costs():
    jobs = [built.job(name, on("saw", time)) for name, time in zip("ABC", (3, 2, 1), strict=True)]
    objective = {"combine": "deviation", "weights": {"makespan": 7}, "then": [{"flow_time": 1}]}
    shop = Shop(**plant(*jobs, objective=objective))
    result = solve(shop, constraints=lambda model: model.add_time_cost(model.job("A").end, 0.5))
    assert (result.status, result.objective, result.then, result.warnings) == ("optimal", 1.5, (13,), ())


def test_an_objective_set_on_the_model_is_ignored_with_a_warning():
    result = solve(SHOP, constraints=lambda model: model.cp.maximize(model.job("A").end))
    assert (result.status, result.objective) == ("optimal", 4)
    assert ["add_cost" in warning for warning in result.warnings] == [True]


def test_a_constraint_that_cpsat_refuses_reaches_the_caller():
    with pytest.raises(InputError, match="constraints: CP-SAT refuses them"):
        solve(SHOP, constraints=lambda model: model.cp.new_int_var(3, 2, "empty"))
