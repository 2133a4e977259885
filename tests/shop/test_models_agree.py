"""CP-SAT, the heuristics, LNS, the bounds and enumeration hold each other to the same rules."""

import pytest

from cpmodels import check, solve
from cpmodels.base.budget import Budget
from cpmodels.core.shop.bounds import lower_bound
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.features import features_of
from cpmodels.core.shop.replanning.reading import to_timetable
from cpmodels.core.shop.timetable import to_schedule
from cpmodels.cpsat.shop.building import build_model
from cpmodels.cpsat.shop.hints import hint_decisions
from cpmodels.cpsat.shop.positions import PositionModel, stages_of
from cpmodels.cpsat.solver import complete_hint, solve_model
from cpmodels.search.shop.warm_starts import fitting
from tests.shop.enumeration import enumerated_optimum
from tests.shop.random_shops import feasible_shop, random_shop


def proved(shop):
    result = solve(shop, 60, method="cp", warm_start=None, workers=1)
    assert result.status in ("optimal", "infeasible")
    assert not result.warnings
    return result


def value_in_model(shop, schedule):
    instance = to_instance(shop)
    model = build_model(instance, Budget.of(60))
    hint_decisions(model, to_timetable(instance, schedule)[0])
    outcome = complete_hint(model.cp, Budget.of(60))
    assert outcome.status == "optimal", "the model rejects the schedule"
    assert len(model.cp.proto.solution_hint.vars) == len(model.cp.proto.variables)
    return instance.goal.value(outcome.bound * model.coarseness)


@pytest.mark.parametrize("seed", range(80))
def test_cpsat_equals_enumeration(seed):
    shop = random_shop(seed, machines=2 + (seed % 8 == 0), without=["windows", "usage", "idling"])
    assert proved(shop).objective == pytest.approx(enumerated_optimum(shop))


@pytest.mark.parametrize("seed", range(30))
def test_the_model_by_positions_equals_enumeration(seed):
    features = {"permutation", "zeros", "dates"} if seed % 2 else {"permutation"}
    shop = random_shop(seed, jobs=5, features=features | {"one way"})
    instance, optimum = to_instance(shop), enumerated_optimum(shop)
    # Any schedule's score will do as the model's limit.
    limit = instance.goal.divisor * round(solve(shop, iterations=0, workers=1).objective + 1)
    model = PositionModel(instance, stages_of(instance, limit), limit, Budget.of(60))
    outcome = solve_model(model.cp, Budget.of(60))
    assert outcome.status == "optimal"
    assert instance.goal.value(outcome.bound) == pytest.approx(optimum)
    schedule = to_schedule(instance, model.timetable(outcome.values))
    assert check(shop, schedule).objective == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(100, 170))
def test_every_warm_start_is_valid_and_no_better_than_the_optimum(seed):
    shop = random_shop(seed, jobs=4, measures=["makespan"] if seed % 3 == 0 else None)
    optimum, instance = proved(shop), to_instance(shop)
    scheduled = []
    for start in fitting(instance):
        result = solve(shop, iterations=1, method="heuristic", warm_start=start.name, workers=1, seed=seed)
        assert all("needs a flow line" in warning for warning in result.warnings), start.name
        if result.schedule:
            scheduled.append(start.name)
            assert check(shop, result).ok
            assert value_in_model(shop, result.schedule) == pytest.approx(result.objective), start.name
            assert result.objective >= optimum.objective - 1e-9, start.name
    if optimum.status == "infeasible":
        assert not scheduled
    elif features_of(instance).isdisjoint({"deadlines", "feed_buffer", "maintenance"}):
        assert scheduled == [start.name for start in fitting(instance)]
    else:
        assert "local-search" in scheduled


@pytest.mark.parametrize("seed", range(200, 280))
def test_the_quick_bound_is_below_every_schedule(seed):
    shop = random_shop(seed, jobs=4, without=["deadlines", "buffer", "windows"])
    instance = to_instance(shop)
    model = build_model(instance, Budget.of(60))
    model.cp.add(model.objective < lower_bound(instance))
    assert complete_hint(model.cp, Budget.of(60)).status == "infeasible"


@pytest.mark.parametrize("seed", range(300, 340))
def test_repairs_keep_every_rule(seed):
    shop, first = feasible_shop(seed, jobs=9, measures=["makespan"] if seed % 2 else None)
    result = solve(shop, iterations=12, method="lns", warm_start=None, start_from=first, workers=1, seed=seed)
    assert not result.warnings
    assert check(shop, result).objective == pytest.approx(result.objective)
    assert result.objective <= first.objective


@pytest.mark.parametrize(
    ("features", "measures"),
    [
        ({"flexible"}, ["makespan"]),
        ({"flexible", "setups", "attached", "dates"}, ["makespan"]),
        ({"permutation"}, ["makespan"]),
        ({"permutation", "dates"}, ["tardiness", "makespan"]),
        ({"flexible", "setups", "downtime", "usage"}, ["flow_time"]),
        ({"flexible", "dates"}, ["earliness_tardiness", "energy"]),
    ],
)
def test_repairs_improve_a_dispatch_rule(features, measures):
    shop = random_shop(1, jobs=20, machines=5, features=features, measures=measures)
    result = solve(shop, iterations=30, method="lns", warm_start=None, workers=1)
    dispatch, lns = result.stages
    assert lns.objective < dispatch.objective


@pytest.mark.parametrize("seed", range(400, 430))
@pytest.mark.parametrize(
    ("start", "features", "measures", "machines"),
    [
        ("tabu", {"flexible", "zeros"}, ["makespan"], 3),
        ("iterated-greedy", {"permutation", "zeros"}, None, 3),
        ("iterated-greedy", {"permutation", "no skips"}, ["makespan"], 2),
        ("local-search", set(), None, 1),
    ],
)
def test_special_kernels_price_as_the_builder_does(seed, start, features, measures, machines):
    """A kernel that misprices would settle on a worse schedule, even among so few."""
    features = features | {name for at, name in enumerate(["setups", "attached", "dates"]) if seed >> at & 1}
    shop = random_shop(seed, jobs=4, machines=machines, features=features, measures=measures)
    result = solve(shop, iterations=4, method="heuristic", warm_start=start, workers=1)
    assert all("needs a flow line" in warning for warning in result.warnings)
    assert result.objective == pytest.approx(proved(shop).objective)
