"""What a result says while the ties of its objective are being broken, and when they are not proved."""

import pytest

from cpmodels import Shop, check, solve
from cpmodels.search.options import Options
from cpmodels.search.run import Journal
from cpmodels.search.shop.request import Request
from cpmodels.variants import fjsp


def with_objective(jobs, **objective):
    return Shop(**fjsp.generate(jobs, 4).model_dump() | {"objective": objective})


def test_a_proof_of_the_first_sum_alone_is_not_called_optimal():
    first_alone = solve(with_objective(3, weights={"makespan": 1}), workers=1)
    request = Request(with_objective(3, then=[{"flow_time": 1}]), Options(), Journal())
    assert (first_alone.status, request.annotated(first_alone).status) == ("optimal", "feasible")


@pytest.mark.parametrize("seed", range(3))
def test_a_deviation_is_measured_against_the_ideals_that_the_result_lists(seed):
    weights = {"makespan": 1, "flow_time": 1}
    shop = with_objective(25, combine="deviation", weights=weights, then=[{"completion_time": 1}])
    result = solve(shop, iterations=12, method="lns", warm_start=None, workers=1, seed=seed)
    assert result.objective == pytest.approx(check(shop, result).objective)
    assert all(ideal <= result.measures[name] for name, ideal in result.ideals.items())
