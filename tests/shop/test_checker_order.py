"""The checker's rules for waits, routes, assemblies, links, windows and modes, each at its very edge."""

import pytest

from cpmodels import Shop, solve
from tests.shop.plant_builders import broken, job, link, off_machine, on, plant, verdict

ATTACHED = {"setup_mode": "attached"}


def with_wait(wait, second=2, setup=0, **fields):
    return plant(job("A", on("saw", 4, min_wait=wait), on("drill", second, setup=setup)), **fields)


def test_a_wait_runs_until_the_next_operation_is_taken():
    assert not broken(with_wait(3, setup=1), A0=(0, 4), A1=(6, 7, 9))
    assert broken(with_wait(3.001, setup=1), A0=(0, 4), A1=(6, 7, 9)) == {"min_wait"}
    assert broken(with_wait(3, setup=1, **ATTACHED), A0=(0, 4), A1=(6, 7, 9)) == {"min_wait"}


def test_a_last_operations_wait_is_ignored():
    assert verdict(plant(job("A", on("saw", 4, min_wait=9), deadline=4)), A0=(0, 4)).objective == 4


def test_a_setup_does_not_pass_an_empty_operation_of_its_own_job():
    shop = plant(job("A", on("saw", 0), on("saw", 0, setup=3), release=5))
    assert not broken(shop, A0=(5, 5), A1=(5, 8, 8))
    assert broken(shop, A0=(5, 5), A1=(2, 5, 5)) == {"precedence"}
    assert solve(Shop(**shop), method="cp", warm_start=None, workers=1).objective == 8


def test_lots_overlap_but_keep_their_order():
    assert not broken(with_wait(-2), A0=(0, 4), A1=(2, 4))
    assert broken(with_wait(-1), A0=(0, 4), A1=(2, 4)) == {"min_wait"}
    assert broken(with_wait(-9), A0=(0, 4), A1=(1, 3)) == {"precedence"}
    assert not broken(with_wait(-9, second=6), A0=(1, 5), A1=(1, 7))
    assert broken(with_wait(-9, second=6), A0=(1, 5), A1=(0, 6)) == {"precedence"}


def test_an_overlapping_lots_attached_setup_waits_for_the_arrival():
    shop = plant(job("A", on("saw", 4, min_wait=-9), on("drill", 4, setup=1), release=2), **ATTACHED)
    assert not broken(shop, A0=(2, 6), A1=(2, 3, 7))
    assert broken(shop, A0=(2, 6), A1=(1, 2, 6)) == {"arrival"}


def test_a_job_in_any_order_has_one_operation_at_a_time():
    jobs = job("A", on("saw", 2, setup=1), on("drill", 3, min_wait=9), off_machine(0), route="any_order")
    assert not broken(plant(jobs), A1=(0, 3), A0=(2, 3, 5), A2=(3, 3))
    assert broken(plant(jobs), A1=(0, 3), A0=(1, 2, 4), A2=(0, 0)) == {"any_order"}
    assert broken(plant(jobs, **ATTACHED), A1=(0, 3), A0=(2, 3, 5), A2=(0, 0)) == {"any_order"}
    assert broken(plant(jobs), A1=(0, 3), A0=(2, 3, 5), A2=(1, 1)) == {"any_order"}


@pytest.mark.parametrize("route", ["any_order", "parallel"])
def test_every_operation_waits_for_the_arrival_and_any_may_end_the_job(route):
    shop = plant(job("A", on("saw", 2), on("drill", 1), route=route, release=1, delivery_time=1, deadline=5))
    assert verdict(shop, A1=(1, 2), A0=(2, 4)).objective == 5
    assert broken(shop, A1=(0, 1), A0=(2, 4)) == {"arrival"}
    assert broken(shop, A1=(1, 2), A0=(3, 5)) == {"deadline"}


def test_a_parallel_job_leaves_the_feed_buffer_with_any_operation():
    shop = plant(job("A", on("saw", 2), on("drill", 2), route="parallel", volume=1), feed_buffer=0)
    assert not broken(shop, A0=(1, 3), A1=(0, 2))
    assert broken(shop, A0=(1, 3), A1=(1, 3)) == {"feed_buffer"}


def test_an_assembly_is_taken_once_its_parts_are_delivered():
    part = job("A", on("saw", 2), delivery_time=1)
    whole = job("B", off_machine(1), on("drill", 1, setup=1), after=["A"], route="parallel")
    assert not broken(plant(part, whole), A0=(0, 2), B0=(3, 4), B1=(2, 3, 4))
    assert broken(plant(part, whole), A0=(0, 2), B0=(3, 4), B1=(1, 2, 3)) == {"after"}
    assert broken(plant(part, whole, **ATTACHED), A0=(0, 2), B0=(3, 4), B1=(2, 3, 4)) == {"after"}


@pytest.mark.parametrize(
    ("kind", "lag"), [("end-start", -2), ("start-start", 2), ("end-end", -1), ("start-end", 3)]
)
def test_a_link_measures_between_its_events_and_not_from_a_setup(kind, lag):
    def with_least(least):
        links = [link("A0", "B0", kind=kind, min=least)]
        shop = plant(job("A", on("saw", 4)), job("B", on("drill", 1, setup=1)), links=links, **ATTACHED)
        return broken(shop, A0=(0, 4), B0=(1, 2, 3))

    assert (with_least(lag), with_least(None), with_least(lag + 0.001)) == (set(), set(), {"link"})


def test_linked_operations_share_a_machine():
    links = [{"first": ["A", "cut"], "second": ["B", 0], "min": None, "same_machine": True}]
    shop = plant(
        job("A", on("saw", 1, name="cut")), job("B", {"durations": {"saw": 1, "drill": 1}}), links=links
    )
    assert not broken(shop, B0=(0, 1), A0=(1, 2))
    assert broken(shop, B0=(0, 1, {"machine": "drill"}), A0=(1, 2)) == {"same_machine"}


@pytest.mark.parametrize(
    ("field", "edge", "beyond"),
    [("earliest_start", 3, 3.001), ("latest_start", 3, 2.999), ("latest_end", 5, 4.999)],
)
def test_a_window_limits_the_work_and_not_its_setup(field, edge, beyond):
    for limit, rules in ((edge, set()), (beyond, {field})):
        assert broken(plant(job("A", on("saw", 2, setup=1, **{field: limit}))), A0=(2, 3, 5)) == rules


def test_an_own_setup_adds_to_the_tables():
    shop = plant(job("A", on("saw", 1, setup=2)), saw={"setups": {"initial": {"A": 1}}})
    assert not broken(shop, A0=(0, 3, 4))
    assert broken(shop, A0=(0, 2, 3)) == {"setup"}


def test_without_a_machine_there_is_no_setup_and_no_queue():
    shop = plant(job("A", off_machine(2, setup=1)), job("B", off_machine(2)))
    assert not broken(shop, A0=(0, 2), B0=(0, 2))
    assert broken(shop, A0=(0, 1, 3), B0=(0, 2)) == {"setup"}
    assert broken(plant(job("A", on("saw", 2))), A0=(0, 2, {"machine": None})) == {"machine"}


@pytest.mark.parametrize(
    ("times", "rules"),
    [
        ((0, 2, {"mode": 1}), set()),
        ((0, 1), set()),
        ((0, 3, {"machine": "drill"}), set()),
        ((0, 2), {"mode"}),
        ((0, 2, {"mode": 4}), {"mode"}),
        ((0, 2, {"mode": -1}), {"mode"}),
        ((0, 2, {"mode": 0}), {"duration"}),
        ((0, 3, {"mode": 3}), {"machine"}),
        ((0, 1, {"name": "cut"}), set()),
        ((0, 1, {"name": "plane"}), {"name"}),
    ],
)
def test_an_entry_singles_out_its_mode_and_keeps_to_it(times, rules):
    ways = [("saw", 1), ("saw", 2), ("saw", 2), ("drill", 3)]
    modes = [{"machine": machine, "duration": duration} for machine, duration in ways]
    assert broken(plant(job("A", {"name": "cut", "modes": modes})), A0=times) == rules


def test_weights_costs_and_tie_breakers():
    modes = [{"duration": 1, "cost": 9}, {"duration": 2, "cost": 1.5}]
    shop = plant(
        job("A", on("saw", 2, setup=1), {"modes": modes}, weight=3, release=1, delivery_time=1, due=6),
        job("B", on("drill", 1), weight=2, due=5),
        objective={
            "weights": {"cost": 2},
            "then": [{"work_in_process": 1}, {"makespan": 1, "tardy_jobs": 1}],
        },
    )
    found = verdict(shop, A0=(1, 2, 4), A1=(4, 6), B0=(0, 1))
    assert found.ok and (found.objective, found.then) == (3, (3 * 5 + 2 * 1, 7 + 3))
    weighted = {"completion_time": 3 * 7 + 2 * 1, "flow_time": 3 * 6 + 2 * 1, "tardy_jobs": 3}
    assert found.measures.items() >= (weighted | {"tardiness": 1, "early_jobs": 1}).items()
