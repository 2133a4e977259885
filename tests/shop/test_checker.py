import copy

import pytest

from cpmodels import Schedule, Shop, check

SHOP = {
    "machines": [
        {
            "name": "saw",
            "available_from": 1,
            "power": 2,
            "setups": {"initial": {"A": 1}, "between": {"A": {"B": 2}}},
            "usage_maintenance": {"after": 3, "duration": 1},
        },
        {
            "name": "drill",
            "downtime": [{"start": 30, "end": 35}],
            "maintenance_windows": [{"earliest_start": 0, "latest_start": 2, "duration": 2}],
        },
        {"name": "spare"},
    ],
    "jobs": [
        {
            "name": "A",
            "release": 1,
            "supply_time": 1,
            "delivery_time": 0.5,
            "due": 10,
            "earliness_weight": 2,
            "volume": 2,
            "operations": [{"durations": {"saw": 3}}, {"durations": {"drill": 2}}],
        },
        {
            "name": "B",
            "due": 12,
            "deadline": 20,
            "tardiness_weight": 3,
            "volume": 2,
            "operations": [{"durations": {"saw": 2}}, {"durations": {"drill": 4}}],
        },
    ],
    "permutation": True,
    "feed_buffer": 2,
    "objective": {"combine": "distance", "weights": {"tardiness": 0.5, "setup_time": 1}},
}


def entry(job, operation, machine, setup_start, start, end):
    return dict(job=job, operation=operation, machine=machine, setup_start=setup_start, start=start, end=end)  # noqa: C408


SCHEDULE = {
    "operations": [
        entry("A", 0, "saw", 1, 2, 5),
        entry("A", 1, "drill", 5, 5, 7),
        entry("B", 0, "saw", 6, 8, 10),
        entry("B", 1, "drill", 10, 10, 14),
    ],
    "maintenance": [{"machine": "saw", "start": 5, "end": 6}, {"machine": "drill", "start": 1, "end": 3}],
}


def verdict_after(change):
    shop, schedule = copy.deepcopy(SHOP), copy.deepcopy(SCHEDULE)
    change(shop, schedule)
    return check(Shop(**shop), Schedule(**schedule))


def move(index, setup_start, start, end):
    return lambda _, plan: plan["operations"][index].update(setup_start=setup_start, start=start, end=end)


def test_a_valid_schedule_passes_and_is_measured():
    verdict = verdict_after(lambda *_: None)
    assert verdict.ok
    assert verdict.measures == {
        "makespan": 14,
        "completion_time": 21.5,
        "flow_time": 20.5,
        "tardiness": 6,
        "earliness": 5,
        "earliness_tardiness": 11,
        "max_tardiness": 2,
        "tardy_jobs": 1,
        "early_jobs": 1,
        "setup_time": 3,
        "energy": 18,
    }
    assert verdict.objective == pytest.approx(18**0.5)


@pytest.mark.parametrize(
    ("rule", "words", "change"),
    [
        ("missing", "operation 1 of B", lambda _, plan: plan["operations"].pop()),
        ("repeated", "operation 0 of A", lambda _, plan: plan["operations"].append(plan["operations"][0])),
        ("unknown", "job named Z", lambda _, plan: plan["operations"].append(entry("Z", 0, "saw", 0, 0, 0))),
        (
            "unknown",
            "no operation 2",
            lambda _, plan: plan["operations"].append(entry("A", 2, "saw", 0, 0, 0)),
        ),
        ("machine", "only run on drill", lambda _, plan: plan["operations"][3].update(machine="spare")),
        ("duration", "lasts 5, but takes 4", move(3, 10, 10, 15)),
        ("arrival", "arrives at 2.5", lambda shop, _: shop["jobs"][0].update(supply_time=1.5)),
        (
            "arrival",
            "A on saw begins at 1",
            lambda shop, _: shop.update(setup_mode="attached", feed_buffer=9),
        ),
        ("precedence", "before operation 0 of B", move(3, 9, 9, 13)),
        ("deadline", "B completes at 24", move(3, 20, 20, 24)),
        ("feed_buffer", "holds 2 (B)", lambda shop, _: shop.update(feed_buffer=1.5)),
        ("available_from", "available at 2", lambda shop, _: shop["machines"][0].update(available_from=2)),
        ("setup", "needs 2 after A", move(2, 7, 8, 10)),
        ("overlap", "B on drill (10 to 14) overlaps operation 1 of A", move(1, 9, 9, 11)),
        ("stop", "downtime on drill", lambda shop, _: shop["machines"][1]["downtime"][0].update(start=13)),
        ("permutation", "is before A on drill", move(1, 14, 14, 16)),
        ("usage_maintenance", "saw lacks a service", lambda _, plan: plan["maintenance"].pop(0)),
        ("maintenance_window", "drill lacks", lambda _, plan: plan["maintenance"].pop()),
        (
            "maintenance",
            "no window",
            lambda _, p: p["maintenance"].append({"machine": "saw", "start": 10, "end": 11}),
        ),
    ],
)
def test_each_kind_of_violation_is_named(rule, words, change):
    violations = verdict_after(change).violations
    assert [violation.rule for violation in violations] == [rule]
    assert words in violations[0].message


def test_every_violation_is_reported():
    rules = {violation.rule for violation in verdict_after(move(3, 6, 6, 32)).violations}
    assert rules == {"duration", "precedence", "deadline", "overlap", "stop"}


def one_machine(durations, **machine):
    jobs = [{"name": name, "operations": [{"durations": {"M": time}}]} for name, time in durations.items()]
    return Shop(machines=[{"name": "M", **machine}], jobs=jobs)


@pytest.mark.parametrize(("moment", "ok"), [(0, True), (2, False), (4, True)])
def test_an_empty_block_waits_for_its_turn(moment, ok):
    schedule = Schedule(operations=[entry("A", 0, "M", 0, 0, 4), entry("B", 0, "M", moment, moment, moment)])
    assert check(one_machine({"A": 4, "B": 0}), schedule).ok == ok


def test_simultaneous_empty_blocks_may_be_listed_in_any_order():
    shop = one_machine({"A": 0, "B": 0, "C": 1}, setups={"between": {"B": {"A": 5}, "A": {"C": 5}}})
    entries = [entry("B", 0, "M", 0, 0, 0), entry("A", 0, "M", 0, 0, 0), entry("C", 0, "M", 0, 0, 1)]
    assert check(shop, Schedule(operations=entries)).ok


def test_work_may_not_run_on_past_its_shift():
    shifts = [{"days": ["mon", "tue"], "start": "08:00", "end": "12:00"}]
    jobs = [{"name": "A", "operations": [{"durations": {"M": 3}}]}]
    shop = Shop(
        machines=[{"name": "M", "shifts": shifts}], jobs=jobs, start="2027-03-01T08:00", time_unit="hour"
    )
    passes = [t for t in range(200) if check(shop, Schedule(operations=[entry("A", 0, "M", t, t, t + 3)]))]
    assert passes == [0, 1, 24, 25, 168, 169, 192, 193]


def test_simultaneous_empty_blocks_of_one_job_keep_their_order():
    operations = [{"durations": {"M": 0}, "family": family} for family in "ab"]
    machine = {"name": "M", "setups": {"between": {"a": {"b": 5}}}}
    shop = Shop(machines=[machine], jobs=[{"name": "A", "operations": operations}])
    verdict = check(shop, Schedule(operations=[entry("A", 1, "M", 0, 0, 0), entry("A", 0, "M", 0, 0, 0)]))
    assert [violation.rule for violation in verdict.violations] == ["setup"]
