"""Recorded, recognised and mended constraints, against the bare model and against the rule as a field."""

from functools import partial

import pytest

from benchmarks.own_rules import make_case
from cpmodels import check, solve
from cpmodels.core.shop.compiling import to_instance
from cpmodels.cpsat.shop.own.recognising import recognise, unrecognised
from cpmodels.search.shop.stages import mending, record_constraints, repair, side_search
from tests.shop.own_rules import RULES, bare_optimum, crew, jobs_of, operations_of
from tests.shop.random_shops import random_shop

BY_DISPATCH = {"time_limit": 600, "workers": 1, "warm_start": "dispatch"}


def mixed_shop(rule, jobs):
    return random_shop(RULES.index(rule), jobs=jobs, without=["distance", "deadlines", "buffer", "usage"])


def recognised(shop, constraints):
    instance = to_instance(shop, own_constraints=True)
    return recognise(record_constraints(shop, instance, constraints, []), instance).instance


@pytest.mark.parametrize("rule", RULES)
def test_the_recorded_rule_has_the_optimum_of_the_bare_model(rule):
    shop = random_shop(1, jobs=4, machines=2, features={"flexible", "setups"}, measures=["makespan"])
    result = solve(shop, 600, workers=1, method="cp", warm_start=None, constraints=partial(rule, shop))
    assert (result.status, result.objective, result.warnings) == ("optimal", bare_optimum(shop, rule), ())


@pytest.mark.parametrize("rule", RULES)
def test_mending_and_repairs_keep_the_rule_and_count_its_cost(rule, monkeypatch):
    monkeypatch.setattr(side_search, "recognise", lambda _, instance: unrecognised(instance))
    monkeypatch.setattr(mending, "NEW_TASKS", 6)
    shop = mixed_shop(rule, jobs=12)
    result = solve(shop, iterations=12, method="lns", constraints=partial(rule, shop), **BY_DISPATCH)
    assert result.warnings == ()
    assert "cp" not in {stage.name for stage in result.stages}
    assert bare_optimum(shop, rule, result.schedule) == pytest.approx(result.objective)


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
@pytest.mark.parametrize("rule", ["crew", "crew-by-name", "setter", "assembly"])
def test_a_recognised_rule_gives_the_warm_start_of_its_field(rule, objective):
    case, run = make_case(rule, objective, jobs=30), partial(solve, method="heuristic", **BY_DISPATCH)
    result = run(case.plain, constraints=case.constraints)
    assert check(case.with_field, result).ok
    assert result.objective == run(case.with_field).objective
    assert "mending" not in {stage.name for stage in result.stages}


def test_the_heuristics_keep_empty_setups_out_of_a_no_overlap():
    case = make_case("setter-strict", "makespan", jobs=30)
    options = BY_DISPATCH | {"warm_start": "local-search"}
    result = solve(case.plain, iterations=6, method="heuristic", constraints=case.constraints, **options)
    entries = result.schedule.operations
    assert not any(one.setup_start < other.start < one.start for one in entries for other in entries)
    assert "mending" not in {stage.name for stage in result.stages}


@pytest.mark.parametrize(("rule", "loss"), [("crew", 0.05), ("assembly", 0.25)])
def test_mending_alone_comes_near_the_field(rule, loss, monkeypatch):
    monkeypatch.setattr(side_search, "recognise", lambda _, instance: unrecognised(instance))
    case, run = make_case(rule, "makespan", jobs=40), partial(solve, method="heuristic", **BY_DISPATCH)
    result = run(case.plain, iterations=15, constraints=case.constraints)
    assert check(case.with_field, result).ok
    assert result.objective <= (1 + loss) * run(case.with_field).objective


def test_repairs_hold_a_small_part_of_the_shop_and_the_function_runs_once(monkeypatch):
    case, sizes, calls, solve_model = make_case("crew", "makespan", jobs=150), [], [], repair.solve_model

    def measured(cp, *arguments, **options):
        sizes.extend(len(each.cumulative.intervals) for each in cp.proto.constraints if each.has_cumulative())
        return solve_model(cp, *arguments, **options)

    monkeypatch.setattr(repair, "solve_model", measured)
    counted = lambda model: calls.append(case.constraints(model))  # noqa: E731
    result = solve(case.plain, iterations=20, method="lns", constraints=counted, **BY_DISPATCH)
    assert check(case.with_field, result).ok
    assert len(calls) == 1
    assert min(sizes) < 150 and max(sizes) < 600


def test_a_break_in_a_cumulative_is_a_calendar():
    shop = make_case("crew", "makespan", jobs=5).plain
    (resource,) = recognised(shop, partial(crew, shop)).resources
    assert (resource.capacity, resource.calendar) == (2, [(5, 7, 1)])


def test_intervals_of_the_users_own_making_are_traced_to_their_operation():
    shop = make_case("setter", "makespan", jobs=5).plain

    def attended(model):
        cp, blocks = model.cp, []
        for operation in operations_of(shop, model):
            for on in operation.on.values():
                start, size, end = (cp.new_int_var(0, 9999, "") for _ in range(3))
                cp.add(start == operation.setup_start).only_enforce_if(on)
                cp.add(size == operation.end - start).only_enforce_if(on)
                blocks.append(cp.new_optional_interval_var(start, size, end, on, ""))
        cp.add_cumulative(blocks, [2] * len(blocks), 5)

    def one_setter(model):
        model.cp.add_no_overlap(
            [each for name in ("M0", "M1") for each in model.machine(name).setup_intervals]
        )

    modes = [mode for task in recognised(shop, attended).tasks for mode in task.modes]
    assert {(mode.needs, mode.setup_needs) for mode in modes} == {(((0, 2),), ((0, 2),))}
    modes = [mode for task in recognised(shop, one_setter).tasks for mode in task.modes]
    assert all(mode.setup_needs == ((0, 1),) * (mode.machine < 2) for mode in modes)


def test_precedences_and_limits_are_traced_through_helpers():
    shop = make_case("crew", "makespan", jobs=3).plain

    def assembly(model):
        product, *parts = jobs_of(shop, model)
        model.cp.add_max_equality(ready := model.cp.new_int_var(0, 9999, ""), [part.end for part in parts])
        model.cp.add_linear_constraint(product.start - ready, 2, 9)
        model.cp.add(parts[0].start >= 40)
        model.cp.add(product.end <= 900)

    instance = recognised(shop, assembly)
    assert {arc[:4] for arc in instance.arcs[9:]} == {(7, 0, 2, None), (11, 0, 2, None)}
    assert (instance.tasks[4].earliest_start, instance.tasks[3].latest_end) == (40, 900)
