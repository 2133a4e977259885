"""The Lagrangian bound is never above the optimum, however wide its buckets, and it is worth having."""

import pytest

from cpmodels import Shop, solve
from cpmodels.core.shop.bounds import lower_bound
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.lagrangian import CapacityRelaxation, applies_to
from cpmodels.search.shop import strategy
from tests.shop.random_shops import feasible_shop, random_shop

SUMS = ["tardiness", "flow_time", "earliness_tardiness", "tardy_jobs", "completion_time", "early_jobs"]


def relaxed_bound(instance, result, buckets):
    assert applies_to(instance)
    span = round(max(operation.end for operation in result.schedule.operations) * instance.scale)
    relaxation = CapacityRelaxation(instance, span, buckets)
    # A target far above the optimum drives the prices as high as a poor incumbent would.
    target = round(2 * result.objective * instance.goal.divisor) + 10
    return instance.goal.value(max(relaxation.improve(target) for _ in range(60)))


@pytest.mark.parametrize("seed", range(60))
def test_the_bound_is_not_above_the_optimum(seed):
    measures = [SUMS[seed % len(SUMS)], *["makespan", "setup_time", "energy"][: seed % 4]]
    shop = random_shop(
        seed, jobs=4, without=["distance", "deadlines", "buffer", "windows"], measures=measures
    )
    optimum = solve(shop, 60, method="cp", warm_start=None, workers=1)
    assert optimum.status == "optimal"
    for buckets in (3, 11, 1000):
        assert relaxed_bound(to_instance(shop), optimum, buckets) <= optimum.objective + 1e-9


@pytest.mark.parametrize("seed", range(15))
def test_the_bound_holds_in_a_replan(seed, monkeypatch):
    shop, first = feasible_shop(
        seed, jobs=5, features={"flexible", "dates", "downtime"}, measures=["flow_time"]
    )
    instances = []
    monkeypatch.setattr(strategy, "lower_bound", instances.append)
    optimum = solve(shop, 60, method="cp", start_from=first, now=4, workers=1)
    assert optimum.status == "optimal"
    for buckets in (5, 1000):
        assert relaxed_bound(instances[0], optimum, buckets) <= optimum.objective + 1e-9


def test_it_sees_jobs_crowd_around_a_common_due_date():
    jobs = [
        {
            "name": f"J{j}",
            "due": 40,
            "earliness_weight": 1 + j % 3,
            "operations": [{"durations": {"M": 2 + j}}],
        }
        for j in range(8)
    ]
    shop = Shop(machines=[{"name": "M"}], jobs=jobs, objective={"weights": {"earliness_tardiness": 1}})
    optimum = solve(shop, 60, workers=1)
    assert optimum.status == "optimal"
    assert lower_bound(to_instance(shop)) < optimum.objective / 2
    assert relaxed_bound(to_instance(shop), optimum, 1000) > 0.8 * optimum.objective
