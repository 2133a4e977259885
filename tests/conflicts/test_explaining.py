from datetime import datetime, time
from pathlib import Path
from random import Random

import pytest

from cpmodels import Conflict, Shop, read
from cpmodels.base.budget import Budget
from cpmodels.search.shop.conflicts import explain
from cpmodels.search.shop.conflicts.easing import without
from cpmodels.search.shop.conflicts.narrowing import narrow
from cpmodels.search.shop.conflicts.requirements import requirements_of
from cpmodels.search.shop.conflicts.trials import try_shop

CASES = Path(__file__).parents[1] / "cases"
DAY_SHIFT = {"days": ["mon", "tue", "wed", "thu", "fri"], "start": time(6), "end": time(14)}
DATED = {"start": datetime(2027, 3, 1, 6), "time_unit": "hour"}
UNBROKEN = "work may not pause over a break unless it is `pausable`"
LET_IT_PAUSE = "let work pause over breaks: set `pausable` to true"


def ample() -> Budget:
    return Budget.of(600)


def job(name: str, duration: float, machine: str = "M", **fields: object) -> dict[str, object]:
    return {"name": name, "operations": [{"durations": {machine: duration}}], **fields}


def shop_of(
    jobs: list[dict[str, object]], machine: dict[str, object] | None = None, **fields: object
) -> Shop:
    return Shop.model_validate({"machines": [{"name": "M", **(machine or {})}], "jobs": jobs, **fields})


def explained(shop: Shop) -> Conflict:
    conflict = explain(shop, ample())
    assert conflict is not None
    return conflict


def window(earliest: float, latest: float, duration: float) -> dict[str, float]:
    return {"earliest_start": earliest, "latest_start": latest, "duration": duration}


def test_the_jobs_that_overfill_the_buffer_and_the_capacity_that_suffices() -> None:
    shop = read(CASES / "furniture-infeasible.json")
    conflict = explained(shop)
    assert (
        conflict.causes[0] == "the feed buffer has room for 8, and J3, J4, J5 overfill it between 23 and 25"
    )
    assert conflict.remedies == ("enlarge the feed buffer from 8 to 13, the least that will do",)
    assert try_shop(shop.model_copy(update={"feed_buffer": 13}), ample()).schedule
    assert try_shop(shop.model_copy(update={"feed_buffer": 12.999}), ample()).infeasible


def test_only_the_deadlines_in_conflict_are_named() -> None:
    others = [job(f"other {n}", 1, release=10 * n, deadline=10 * n + 5) for n in range(1, 30)]
    conflict = explained(shop_of([job("A", 4, deadline=5), job("{B}", 3.5, deadline=6), *others]))
    assert [cause.split()[0] for cause in conflict.causes] == ["A", "{B}"]
    assert conflict.remedies == (
        "extend the deadline of {B} by 1.5, to 7.5, the least that will do",
        "extend the deadline of A by 2.5, to 7.5, the least that will do",
    )


def test_a_job_that_bridges_a_long_setup_is_not_left_out() -> None:
    setups = {"between": {"A": {"B": 50}, "B": {"A": 50}}}
    urgent = [job("A", 1, deadline=3), job("B", 1, deadline=3)]
    assert explain(shop_of([*urgent, job("bridge", 1)], {"setups": setups}), ample()) is None
    assert "M needs its setups" in explained(shop_of(urgent, {"setups": setups})).causes


def test_a_job_that_brings_a_service_forward_is_not_left_out() -> None:
    urgent = [job("A", 2, release=10, deadline=12), job("B", 2, release=12, deadline=14)]
    early = job("early", 2, deadline=2)
    machine = {"usage_maintenance": {"after": 3, "duration": 5}}
    assert explain(shop_of([early, *urgent, job("filler", 1)], machine), ample()) is None
    assert "M needs a service of 5 after 3 of use" in explained(shop_of([early, *urgent], machine)).causes


def test_windows_that_clash_with_each_other() -> None:
    windows = [window(0, 2, 5), window(40, 50, 1), window(1, 3, 6)]
    conflict = explained(shop_of([job("A", 1)], {"maintenance_windows": windows}))
    assert conflict.causes == (
        "the maintenance of 5 on M (from 0) must start by 2",
        "the maintenance of 6 on M (from 1) must start by 3",
    )
    assert conflict.remedies == (
        "let the maintenance of 5 on M (from 0) start as late as 7, the least that will do",
        "let the maintenance of 6 on M (from 1) start as late as 5, the least that will do",
    )


def test_a_window_inside_downtime_is_told_in_dates() -> None:
    downtime = [{"start": 1, "end": 6}, {"start": 20, "end": 21}]
    conflict = explained(
        shop_of([job("A", 1)], {"maintenance_windows": [window(2, 4, 1)], "downtime": downtime}, **DATED)
    )
    assert conflict.causes == (
        "the maintenance of 1 hour on M (from 2027-03-01 08:00) must start by 2027-03-01 10:00",
        "M is down from 2027-03-01 07:00 to 2027-03-01 12:00",
    )
    assert "as late as 2027-03-01 12:00" in conflict.remedies[0]
    assert conflict.remedies[1] == "cancel the downtime of M from 2027-03-01 07:00 to 2027-03-01 12:00"


def test_a_window_between_shifts() -> None:
    machine = {"maintenance_windows": [window(9, 12, 1)], "shifts": [DAY_SHIFT]}
    conflict = explained(shop_of([job("A", 1)], machine, **DATED))
    assert "only works in its shifts" in conflict.causes[1]
    assert "as late as 2027-03-02 06:00" in conflict.remedies[0]


def test_an_operation_longer_than_any_shift_takes_no_time_to_find() -> None:
    shop = shop_of([job("fits", 8), job("long", 9)], {"shifts": [DAY_SHIFT]}, **DATED)
    causes = (
        UNBROKEN,
        "M only works in its shifts, for at most 8 hours at a stretch",
        "operation 0 of long runs unbroken for 9 hours on M",
    )
    assert explain(shop, Budget.of(0)) == Conflict(causes=causes)
    assert explained(shop).remedies == (LET_IT_PAUSE, "let M work outside its shifts")


def test_an_operation_that_only_its_setup_makes_longer_than_any_shift() -> None:
    machine = {"shifts": [DAY_SHIFT], "setups": {"initial": {"long": 2}, "between": {"A": {"long": 2}}}}
    conflict = explained(shop_of([job("A", 1), job("long", 7)], machine, **DATED))
    assert conflict.causes == (
        UNBROKEN,
        "M only works in its shifts, for at most 8 hours at a stretch",
        "operation 0 of long runs unbroken for 7 hours on M, after a setup of at least 2 hours",
    )


def test_a_change_that_mends_only_one_of_two_conflicts_is_not_offered() -> None:
    machine = {"maintenance_windows": [window(20, 20, 2), window(21, 21, 2)]}
    (remedy,) = explained(shop_of([job("A", 5, deadline=4)], machine)).remedies
    assert "the shop has another" in remedy


def test_without_time_it_claims_nothing() -> None:
    conflict = explain(shop_of([job("A", 4, deadline=5), job("B", 3, deadline=7)]), Budget.of(0))
    assert conflict is not None
    assert conflict.causes[0].startswith("the time was too short") and "2 deadlines" in conflict.causes[0]
    assert not conflict.remedies


def random_shop(random: Random) -> Shop:
    names = [f"J{j}" for j in range(4)]
    machines = []
    for name in "AB":
        start = random.randint(0, 10)
        features = {
            "available_from": random.randint(0, 3),
            "setups": {"between": {a: {b: random.choice([0, 0, 6]) for b in names} for a in names}},
            "downtime": [{"start": start, "end": start + 3}],
            "maintenance_windows": [window(5, random.randint(5, 12), 2)],
            "usage_maintenance": {"after": 5, "duration": 3},
        }
        machines.append(
            {"name": name, **{key: value for key, value in features.items() if random.random() < 0.4}}
        )
    jobs = [
        {
            "name": name,
            "operations": [{"durations": {m: random.randint(0, 4)}} for m in random.sample("AB", 2)],
            "release": random.randint(0, 6),
            "deadline": random.choice([None, random.randint(10, 18)]),
            "volume": random.randint(0, 3),
        }
        for name in names
    ]
    return Shop.model_validate(
        {
            "machines": machines,
            "jobs": jobs,
            "feed_buffer": random.choice([None, 2]),
            "permutation": random.random() < 0.3,
            "setup_mode": random.choice(["attached", "anticipatory"]),
        }
    )


@pytest.mark.parametrize("seed", range(25))
def test_a_conflict_is_infeasible_and_needs_each_of_its_demands(seed: int) -> None:
    shop = random_shop(Random(seed))
    clash = narrow(shop, ample())
    assert (clash is None) == (try_shop(shop, ample()).schedule is not None)
    if clash:
        rest = set(requirements_of(shop)) - set(clash.requirements)
        assert clash.proved and clash.irreducible
        assert try_shop(without(shop, rest), ample()).infeasible
        assert all(
            try_shop(without(shop, {*rest, demand}), ample()).schedule for demand in clash.requirements
        )


def test_a_conflict_that_time_cut_short_is_still_one() -> None:
    jobs = [job(f"J{n}", 2, release=5 * n, deadline=5 * n + 3) for n in range(20)]
    shop = shop_of([*jobs, job("rush", 2, release=50, deadline=53)])
    budget = Budget.of(600, iterations=50)
    # The budget is over after a few trials.
    cut_short = Budget(budget.clock, 0, budget.end, settled=lambda: budget.clock.now() > 0.009)
    clash = narrow(shop, cut_short)
    assert clash and clash.proved and not clash.irreducible
    assert 2 < len(clash.requirements) < 21
    assert try_shop(without(shop, set(requirements_of(shop)) - set(clash.requirements)), ample()).infeasible
