"""The beam searches of flow lines."""

import math
import time

import numpy as np
import pytest

from cpmodels import solve
from cpmodels.core.shop.compiling import to_instance
from cpmodels.search.shop.starts.building import Builder
from cpmodels.search.shop.starts.flow import Flow
from cpmodels.variants import cell
from heuristics.shop.flow.beams import Incumbent
from heuristics.shop.flow.forward_beam import FORWARD
from heuristics.shop.flow.line import sequencing_of
from heuristics.shop.flow.two_ended_beam import TWO_ENDED
from tests.shop.core_forms import search_of
from tests.shop.enumeration import enumerated_optimum
from tests.shop.random_shops import random_shop
from tests.shop.test_cases import Shop, job

JOBS = 5


def plain_line(seed, jobs=JOBS):
    times = np.random.default_rng(seed).integers(1, 30, (jobs, 3)).tolist()
    return Shop(
        machines=[{"name": name} for name in "ABC"],
        jobs=[job(f"J{j}", {"A": a}, {"B": b}, {"C": c}) for j, (a, b, c) in enumerate(times)],
        permutation=True,
    )


def value_by_a_beam_that_holds_every_order(shop, beam):
    search = search_of(to_instance(shop))
    builder = search.kept(Builder)
    incumbent = Incumbent(np.arange(JOBS), 10 * np.arange(1, JOBS + 1), math.inf)
    *_, found = beam.run(
        search.kept(Flow.of).line, incumbent, np.array(beam.most, float), math.factorial(JOBS)
    )
    builder.offer(sequencing_of(builder.shop, found.order))
    return search.instance.goal.value(search.run.score)


@pytest.mark.parametrize("seed", range(8))
def test_the_two_ended_beam_finds_the_optimum(seed):
    shop = plain_line(seed)
    assert value_by_a_beam_that_holds_every_order(shop, TWO_ENDED) == enumerated_optimum(shop)


@pytest.mark.parametrize("seed", range(16))
def test_the_forward_beam_finds_the_optimum(seed):
    features = {"permutation", "one way", "dates", "zeros"}
    shop = random_shop(seed, jobs=JOBS, features=features)
    if seed % 2:
        setups = {
            "between": {f"J{a}": {f"J{b}": (3 * a + b * seed) % 9 for b in range(JOBS)} for a in range(JOBS)}
        }
        machines = [{"name": name, "setups": setups} for name in "ABC"]
        changes = {"machines": machines, "setup_mode": "attached" if seed % 4 == 1 else "anticipatory"}
        shop = Shop(**plain_line(seed).model_dump() | changes)
    assert value_by_a_beam_that_holds_every_order(shop, FORWARD) == pytest.approx(enumerated_optimum(shop))


@pytest.mark.parametrize("shop", [plain_line(1, jobs=40), cell.generate(30, 4, seed=1)])
def test_under_an_iteration_limit_the_beams_do_not_follow_the_clock(shop, monkeypatch):
    def schedule():
        return solve(shop, iterations=8, workers=1, method="heuristic", warm_start="iterated-greedy").schedule

    first, real = schedule(), time.monotonic
    monkeypatch.setattr(time, "monotonic", lambda: 50 * real())
    assert schedule() == first


def test_iterated_greedy_says_so_when_the_shop_is_no_flow_line():
    crossing = [job("A", {"M": 1}, {"N": 2}), job("B", {"N": 3}, {"M": 1})]
    shop = Shop(machines=[{"name": "M"}, {"name": "N"}], jobs=crossing, permutation=True)
    result = solve(shop, iterations=2, workers=1, method="heuristic", warm_start="iterated-greedy")
    assert "needs a flow line" in result.warnings[0]
    assert "iterated-greedy" not in [stage.name for stage in result.stages]
