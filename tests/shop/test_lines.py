"""The searches along a line price a schedule their own quick way. The builder must agree with them."""

from itertools import product
from random import Random

import numpy as np
import pytest

from cpmodels import Shop, solve
from cpmodels.core.shop.compiling import to_instance
from cpmodels.search.shop.starts.building import load_builder
from cpmodels.search.shop.starts.dispatching import starting_point, suitable_rules
from cpmodels.search.shop.starts.flow import Flow
from heuristics.shop.annealing import stages
from heuristics.shop.annealing.cooling import BEST
from heuristics.shop.annealing.passing import search as passing
from heuristics.shop.dispatch import dispatch
from tests.shop.core_forms import dispatched_search
from tests.shop.random_shops import random_shop


def line_of(sizes, jobs, seed, measure="makespan", skips=False):
    random = Random(seed)
    pools = [[f"M{stage}{k}" for k in range(size)] for stage, size in enumerate(sizes)]

    def job(name):
        visited = [pool for pool in pools if not skips or pool is pools[0] or random.random() < 0.8]
        route = [{"durations": dict.fromkeys(pool, random.randint(1, 99))} for pool in visited]
        margins = {field: random.randint(0, 200) * (seed % 2) for field in ("release", "delivery_time")}
        return {"name": name, "operations": route, **margins}

    return Shop(
        machines=[{"name": name} for pool in pools for name in pool],
        jobs=[job(f"J{j}") for j in range(jobs)],
        objective={"weights": {measure: 1}},
    )


def prepared(shop):
    search = dispatched_search(to_instance(shop))
    return load_builder(search), search.kept(Flow.of).stages, starting_point(search)


@pytest.mark.parametrize(("seed", "jobs"), list(product(range(6), [1, 2, 12])))
def test_insertion_with_passing_gives_the_true_makespan(seed, jobs):
    builder, flow, start = prepared(line_of([1] * 6, jobs, seed))
    state = passing.new_passing(builder.shop, flow, start.order, seed)
    state.cooling.temperature[0] = 20
    for _ in range(30):
        passing.anneal_with_passing(state, 10)
        for sequences, which in ((state.current, passing.CURRENT), (state.best, passing.BEST)):
            timetable = builder.timetable(
                passing.best_sequencing(builder.shop, state._replace(best=sequences))
            )
            assert timetable.measures["makespan"] == state.makespans[which]


def test_passing_beats_the_best_single_order():
    """The textbook case: two jobs on four machines, which have to change places in the middle."""
    routes = {"A": [1, 4, 4, 1], "B": [4, 1, 1, 4]}
    shop = Shop(
        machines=[{"name": f"M{m}"} for m in range(4)],
        jobs=[
            {"name": name, "operations": [{"durations": {f"M{m}": time}} for m, time in enumerate(times)]}
            for name, times in routes.items()
        ],
    )
    builder, flow, _ = prepared(shop)
    state = passing.new_passing(builder.shop, flow, np.arange(8), 0)
    passing.anneal_with_passing(state, 20)
    assert solve(shop.model_copy(update={"permutation": True})).objective == 14
    assert state.makespans[passing.BEST] == solve(shop).objective == 12


@pytest.mark.parametrize(("seed", "jobs"), list(product(range(8), [1, 2, 15])))
def test_two_halves_join_to_a_schedule_that_is_no_longer_than_they_say(seed, jobs):
    builder, flow, _ = prepared(line_of([2, 3, 1, 2], jobs, seed, skips=seed > 3))
    state = stages.new_stage_annealing(builder.shop, flow, np.arange(jobs), seed)
    stages.anneal_stages(builder.shop, state, 300)
    timetable = builder.timetable(stages.best_sequencing(builder.shop, flow, state.best))
    assert state.from_both_ends
    assert 0.9 * state.values[BEST] <= timetable.measures["makespan"] <= state.values[BEST]


@pytest.mark.parametrize(("seed", "measure"), list(product(range(5), ["makespan", "flow_time"])))
def test_a_hybrid_flow_shop_is_searched_by_its_stages(seed, measure):
    result = solve(line_of([2, 3, 2, 3], 25, 2 * seed, measure), iterations=12, method="heuristic", workers=1)
    by_stages = [stage.objective for stage in result.stages if stage.name == "stages"]
    before = result.stages[[stage.name for stage in result.stages].index("stages") - 1]
    assert not result.warnings
    assert by_stages[0] < before.objective


@pytest.mark.parametrize("seed", range(5))
def test_a_free_flow_line_is_searched_with_passing(seed):
    shop = line_of([1] * 8, 9, seed)
    free = solve(shop, iterations=12, method="heuristic", workers=1)
    assert (free.stages[1].name, free.warnings) == ("passing", ())
    assert free.stages[1].objective <= solve(shop.model_copy(update={"permutation": True}), 60).objective


@pytest.mark.parametrize("seed", range(20))
def test_a_dispatch_rule_is_the_same_when_compiled(seed):
    instance = to_instance(random_shop(seed, jobs=10, machines=4, without=["permutation"]))
    shop = load_builder(dispatched_search(instance)).shop
    for rule in suitable_rules(instance):
        assert np.array_equal(dispatch(shop, rule)[:2], dispatch(shop, rule, compiled=True)[:2])
