"""The annealing kernels reuse what a move leaves unchanged. That must price as a fresh build does."""

from dataclasses import replace

import pytest

from cpmodels import Shop, check, solve
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.instance import Arc
from cpmodels.core.shop.timetable import to_schedule
from cpmodels.search.shop import stages, starts
from cpmodels.search.shop.context import ShopJudge
from cpmodels.search.shop.engines import heuristics_for
from cpmodels.search.shop.starts.building import load_builder
from cpmodels.search.shop.starts.dispatching import starting_point
from heuristics.shop.annealing import job_order
from heuristics.shop.annealing.cooling import BEST, CURRENT
from heuristics.shop.annealing.queues import search as queues
from heuristics.shop.annealing.tasks import search as tasks
from heuristics.shop.flow.line import job_order_of
from tests.shop.core_forms import dispatched_search, random_instance, search_of, value_of
from tests.shop.random_shops import random_shop


def prepared(shop):
    search = dispatched_search(to_instance(shop))
    return load_builder(search), starting_point(search)


def assert_no_drift(anneal, arrays, state):
    """A call without work prices the current solution afresh."""
    state.cooling.temperature[0] = 3 * arrays.costs.weight.max()
    for _ in range(10):
        anneal(arrays, state, 5000)
        traced = state.values[CURRENT]
        anneal(arrays, state, 0)
        assert traced == pytest.approx(state.values[CURRENT], rel=1e-9, abs=1e-5)


@pytest.mark.parametrize("seed", range(60))
def test_moves_of_tasks(seed):
    builder, start = prepared(random_shop(seed, jobs=10, machines=4, without=["permutation"]))
    assert_no_drift(tasks.anneal_tasks, builder.shop, tasks.new_task_annealing(builder.shop, start, seed))


@pytest.mark.parametrize("seed", range(60))
def test_moves_of_jobs_that_fill_gaps(seed):
    shop = random_shop(seed, jobs=10, machines=4, without=["deadlines", "buffer", "windows"])
    builder, start = prepared(shop)
    state = job_order.new_job_order(builder.shop, job_order_of(builder.shop, start.order), seed)
    assert_no_drift(job_order.anneal_job_order, builder.shop, state)
    timetable = builder.timetable(job_order.best_sequencing(builder.shop, state))
    assert state.values[BEST] < float("inf")
    assert check(shop, to_schedule(to_instance(shop), timetable)).ok


@pytest.mark.parametrize("seed", range(30))
def test_moves_within_a_queue(seed):
    features = {name for at, name in enumerate(["setups", "attached", "dates", "idling"]) if seed >> at & 1}
    measures = ["earliness_tardiness"] if "idling" in features else None
    builder, start = prepared(random_shop(seed, jobs=12, machines=1, features=features, measures=measures))
    assert_no_drift(queues.anneal_queues, builder.shop, queues.new_queue_annealing(builder.shop, start, seed))


@pytest.mark.parametrize("seed", range(30))
def test_moves_between_queues(seed):
    measure = ["flow_time", "tardiness", "tardy_jobs", "max_tardiness", "earliness_tardiness"][seed % 5]
    fields = random_shop(
        seed, 14, 4, features={"flexible", "setups", "dates"}, measures=[measure]
    ).model_dump()
    fields["jobs"] = [job | {"operations": job["operations"][:1]} for job in fields["jobs"]]
    builder, start = prepared(Shop(**fields))
    assert_no_drift(queues.anneal_queues, builder.shop, queues.new_queue_annealing(builder.shop, start, seed))


@pytest.mark.parametrize("seed", range(20))
def test_a_queue_idles_as_well_as_the_model(seed):
    features = {"dates", "idling"} | ({"setups"} if seed % 2 else set())
    shop = random_shop(seed, jobs=5, machines=1, features=features, measures=["earliness_tardiness"])
    optimum = solve(shop, 60, method="cp", warm_start=None, workers=1)
    assert optimum.status == "optimal"
    assert solve(shop, iterations=4, method="heuristic", workers=1).objective == optimum.objective


def test_the_model_finds_the_best_idling_for_an_order():
    """The cheap job has to be late, so that the dear one before it need not be early."""
    jobs = [
        {"name": "dear", "due": 10, "earliness_weight": 9, "operations": [{"durations": {"M": 4}}]},
        {"name": "cheap", "due": 11, "operations": [{"durations": {"M": 4}}]},
    ]
    shop = Shop(machines=[{"name": "M"}], jobs=jobs, objective={"weights": {"earliness_tardiness": 1}})
    search = search_of(to_instance(shop))
    search.run.judge = ShopJudge(shop, search.instance)
    search.offer(starts.retimed(search, [0, 1], [task.modes[0] for task in search.instance.tasks]))
    assert search.run.score == 27
    stages.idle_at_best(search, search.run.budget)
    assert (search.run.score, search.run.best.start) == (3, [6, 10])


@pytest.mark.parametrize(
    ("features", "measures", "engines"),
    [
        (set(), ["makespan"], {"tabu"}),
        ({"dates"}, ["max_tardiness"], {"tabu"}),
        ({"dates"}, ["tardiness"], {"tabu"}),
        ({"dates"}, ["tardy_jobs"], {"tabu", "priorities", "job order", "tasks"}),
        ({"deadlines"}, ["makespan"], {"tabu", "priorities", "job order", "tasks"}),
        ({"downtime"}, ["makespan"], {"tabu", "priorities", "job order", "tasks"}),
        ({"one way", "permutation"}, ["makespan"], {"iterated-greedy"}),
        (
            {"one way", "permutation", "downtime"},
            ["makespan"],
            {"iterated-greedy", "priorities", "job order"},
        ),
        ({"one way"}, ["makespan"], {"iterated-greedy", "tabu"}),
    ],
)
def test_special_kernels_serve_shops_that_are_nearly_theirs(features, measures, engines):
    shop = random_shop(2, jobs=12, machines=4, features=features, measures=measures)
    search = dispatched_search(to_instance(shop))
    assert {heuristic.name for heuristic in heuristics_for(search)} == engines


@pytest.mark.parametrize("seed", range(20))
def test_tabu_search_on_a_sum_finds_the_optimum_of_a_small_shop(seed):
    shop = random_shop(seed, jobs=4, features={"dates"}, measures=["tardiness" if seed % 2 else "flow_time"])
    optimum = solve(shop, 60, method="cp", warm_start=None, workers=1)
    found = solve(shop, iterations=4, method="heuristic", warm_start="tabu", workers=1)
    assert (optimum.status, found.objective) == ("optimal", optimum.objective)


@pytest.mark.parametrize("seed", range(20))
def test_jobs_fill_gaps_within_the_capacity_of_resources(seed):
    instance = random_instance(seed, jobs=6)
    routes = [Arc(job.tasks[0], job.tasks[1]) for job in instance.jobs]
    jobs = [job._replace(first=job.tasks[:1], last=job.tasks[1:]) for job in instance.jobs]
    search = dispatched_search(instance := replace(instance, arcs=routes, jobs=jobs))
    search.run.best = search.run.score = None
    starts.anneal_job_order(search, search.run.budget)
    assert value_of(instance, search.run.best.mode, search.run.best.start) == search.run.score
