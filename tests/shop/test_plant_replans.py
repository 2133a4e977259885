"""Replans of plants: by name, with pauses, links and supplies."""

from random import Random

import pytest

from cpmodels import InputError, Schedule, Shop, check, solve
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.replanning.freezing import freeze_past
from cpmodels.core.shop.replanning.past import moments_of, past_of
from cpmodels.core.shop.timetable import to_schedule
from tests.conflicts.test_plants import job, plant, step
from tests.shop.random_plants import feasible_plant
from tests.shop.test_plant_proofs import (
    any_timetable,
    assert_is_best,
    assert_repairs_hold,
    proved,
    tiny_plant,
)


def poor_plan(seed, **options):
    """A plant, a schedule, and a moment in the middle of that."""
    shop, _ = feasible_plant(seed, **options)
    instance = to_instance(shop)
    old = to_schedule(instance, any_timetable(instance, seed))
    row = Random(seed).choice(old.operations)
    return shop, old, int(Random(seed).choice([row.setup_start + 1, row.start, row.end]))


def with_mishap(shop, now, random):
    """A machine or a resource fails about now, or the deliveries come later."""
    fields = shop.model_dump()
    start = max(0, now + random.randint(-2, 1))
    stop = {"start": start, "end": start + random.randint(1, 3)}
    owner = random.choice([*fields["machines"], *fields["resources"], *fields["materials"]])
    if "deliveries" in owner:
        owner["deliveries"] = [
            each | {"time": each["time"] + 2 * (each["time"] >= now)} for each in owner["deliveries"]
        ]
    else:
        owner["downtime"] += (stop | ({"capacity": random.randint(0, 1)} if "capacity" in owner else {}),)
    return Shop(**fields), start


def past_in(shop, old, now):
    return past_of(shop, to_instance(shop, moments_of(old, now)), old, now)


def assert_replan_is_best(shop, old, now, enumerate_all):
    past, new = past_in(shop, old, now), proved(shop, start_from=old, now=now)
    if new.schedule:
        assert check(shop, new).ok
        assert set(past.operations) <= set(new.schedule.operations)
        assert all(row.setup_start >= now for row in set(new.schedule.operations) - set(past.operations))
    if enumerate_all and new.status in ("optimal", "infeasible"):
        assert_is_best(shop, new, past=past, now=now)
    return past, new


def size_for(seed):
    return tiny_plant(seed // 2) if seed % 2 else {"jobs": 3, "operations": 3, "without": ["then"]}


@pytest.mark.parametrize("seed", range(14))
def test_an_unchanged_plant_keeps_all_that_has_begun(seed):
    shop, old, now = poor_plan(seed, **size_for(seed))
    past, new = assert_replan_is_best(shop, old, now, seed % 2)
    assert (
        {row for row in old.operations if row.setup_start < now}
        <= set(past.operations)
        <= set(old.operations)
    )
    assert new.objective <= check(shop, old).objective + 1e-9


@pytest.mark.parametrize("seed", range(14))
def test_after_a_mishap_what_was_over_by_then_stays(seed):
    shop, old, now = poor_plan(seed, **size_for(seed))
    shop, since = with_mishap(shop, now, Random(seed))
    try:
        past, _ = assert_replan_is_best(shop, old, now, seed % 2)
    except InputError as error:
        assert any(word in str(error) for word in ("maintenance", "deadline", "latest_")), error
        return
    if not shop.links:
        assert {row for row in old.operations if row.end < min(since, now)} <= set(past.operations)


@pytest.mark.parametrize("seed", range(8))
def test_the_dispatch_rules_keep_the_past(seed):
    shop, old, now = poor_plan(
        seed, jobs=4, operations=3, without=["then", "deadlines", "time_windows", "windows"]
    )
    shop, _ = with_mishap(shop, now, Random(seed))
    try:
        past = past_in(shop, old, now)
    except InputError as error:
        assert "maintenance" in str(error) or "service" in str(error)
        return
    new = solve(
        shop, method="heuristic", warm_start="dispatch", iterations=2, workers=1, start_from=old, now=now
    )
    assert not [warning for warning in new.warnings if "failed" in warning]
    if new.schedule:
        assert set(past.operations) <= set(new.schedule.operations)
        assert all(row.setup_start >= now for row in set(new.schedule.operations) - set(past.operations))


@pytest.mark.parametrize("seed", range(4))
def test_repairs_of_a_replan_hold(seed):
    shop, old, now = poor_plan(seed, jobs=4, machines=3, operations=3, without=["then"])
    whole = to_instance(shop, moments_of(old, now))
    instance, _ = freeze_past(whole, old, past_of(shop, whole, old, now), now * whole.scale)
    if instance.open_tasks:
        assert_repairs_hold(shop, instance, any_timetable(instance, seed), Random(seed))


def plan(*rows):
    fields = ("job", "operation", "machine", "setup_start", "start", "end", "name", "mode")
    return Schedule(operations=[dict(zip(fields, row, strict=False)) for row in rows])


def replanned(shop, old, now):
    """Each operation's times by job and name or index, and the result."""
    new = proved(shop, start_from=old, now=now)
    rows = new.schedule.operations
    return {(r.job, r.name or r.operation): (r.setup_start, r.start, r.end) for r in rows}, new


def down(start, end, **fields):
    return {"downtime": [{"start": start, "end": end, **fields}]}


CUT, PAINT = step(4, name="cut"), step(2, "N", name="paint")
NAMED = plan(("A", 0, "M", 0, 0, 4, "cut"), ("A", 1, "N", 4, 4, 6, "paint"))


def test_operations_are_matched_by_name():
    times, new = replanned(plant(job("A", PAINT, step(1, name="pack"))), NAMED, 5)
    assert times == {("A", "paint"): (4, 4, 6), ("A", "pack"): (6, 6, 7)}
    assert new.changes == (
        "operation cut of A was removed",
        "operation pack of A is new: it starts on M at 6",
    )
    times, _ = replanned(plant(job("A", CUT, step(3, name="sand"), PAINT)), NAMED, 1)
    assert times == {("A", "cut"): (0, 0, 4), ("A", "sand"): (4, 4, 7), ("A", "paint"): (7, 7, 9)}


def test_unnamed_operations_keep_their_place_among_named_ones():
    old = plan(("A", 0, "M", 0, 0, 4, "cut"), ("A", 1, "N", 4, 4, 6))
    times, _ = replanned(plant(job("A", step(2, "N"), step(1, name="pack"))), old, 5)
    assert times == {("A", 0): (4, 4, 6), ("A", "pack"): (6, 6, 7)}


def test_begun_work_cannot_be_given_something_new_to_wait_for():
    with pytest.raises(InputError, match="paint of A has begun, but has to wait for operation sand of A"):
        replanned(plant(job("A", CUT, step(3, name="sand"), PAINT)), NAMED, 5)
    with pytest.raises(InputError, match="cut of A has begun, but has to wait for operation 0 of part"):
        replanned(plant(job("A", CUT, PAINT, after=["part"]), job("part", step(1))), NAMED, 1)


def test_pausable_work_pauses_for_a_breakdown():
    times, new = replanned(plant(job("A", CUT, PAINT), machine=down(2, 10), pausable=True), NAMED, 2)
    assert (times["A", "cut"], new.status) == ((0, 0, 12), "optimal")
    assert new.changes[0] == "operation cut of A now ends at 12, not at 4"


def test_work_after_a_pause_that_is_reported_late_has_not_begun():
    times, _ = replanned(plant(job("A", CUT, PAINT), machine=down(3, 10), pausable=True), NAMED, 5)
    assert times == {("A", "cut"): (0, 0, 11), ("A", "paint"): (11, 11, 13)}


def test_a_setup_pauses_too():
    shop = plant(job("A", step(2, setup=3)), machine=down(1, 5), pausable=True)
    assert replanned(shop, plan(("A", 0, "M", 0, 3, 5)), 1)[0] == {("A", 0): (0, 7, 9)}


def test_where_a_crew_shrinks_the_last_to_start_is_done_again():
    jobs = [job(name, step(4, name, needs={"crew": 1}, consumes={"steel": 1})) for name in "MN"]
    crew = {"name": "crew", "capacity": 2, **down(2, 20, capacity=1)}
    shop = plant(*jobs, resources=[crew], materials=[{"name": "steel", "stock": 2}])
    times, new = replanned(shop, plan(("M", 0, "M", 1, 1, 5), ("N", 0, "N", 0, 0, 4)), 2)
    assert times == {("N", 0): (0, 0, 4), ("M", 0): (4, 4, 8)}
    assert new.changes[0].endswith("starts again on M at 4, not on M at 1; its materials count only once")


def test_a_setup_is_given_up_if_its_material_is_late():
    steel = {"name": "steel", "deliveries": [{"time": 9, "amount": 1}]}
    shop = plant(job("A", step(2, setup=3, consumes={"steel": 1})), materials=[steel])
    assert replanned(shop, plan(("A", 0, "M", 0, 3, 5)), 1)[0] == {("A", 0): (6, 9, 11)}


def test_a_link_to_begun_work_limits_what_has_not_begun():
    within_two = {"first": ["B", 0], "second": ["A", 0], "kind": "start-end", "min": -2}
    jobs = [job("A", step(4)), job("B", step(9)), job("C", step(3), due=7)]
    shop = plant(*jobs, links=[within_two], objective={"weights": {"tardiness": 1}})
    times, new = replanned(shop, plan(("A", 0, "M", 0, 0, 4), ("B", 0, "M", 6, 6, 15)), 1)
    assert (times["B", 0], new.objective, new.status) == ((4, 4, 13), 9, "optimal")


def test_a_mode_is_found_again_when_others_are_gone():
    slow, dry = {"machine": "N", "duration": 5}, {"duration": 3}
    shop = plant(job("A", {"modes": [slow, dry]}))
    times, new = replanned(shop, plan(("A", 0, "N", 0, 0, 5, None, 1)), 1)
    assert (times["A", 0], new.schedule.operations[0].mode, new.changes) == ((0, 0, 5), 0, ())
    with pytest.raises(InputError, match="in which mode is unclear"):
        replanned(plant(job("A", {"modes": [slow, slow | {"cost": 1}]})), plan(("A", 0, "N", 0, 0, 5)), 1)


@pytest.mark.parametrize("linked", [0, 1], ids=["from begun work", "from open work"])
def test_a_link_against_the_order_of_a_permutation_does_not_upset_that(linked):
    jobs = [job(name, step(1), step(2, "N")) for name in "AB"]
    link = {"first": ["B", linked], "second": ["A", 1], "min": -9}
    shop = plant(*jobs, links=[link], permutation=True)
    rows = [("A", 0, "M", 0, 0, 1), ("B", 0, "M", 1, 1, 2), ("A", 1, "N", 2, 2, 3), ("B", 1, "N", 3, 3, 4)]
    times, _ = replanned(shop, plan(*rows), 2)
    assert (times["A", 1], times["B", 1]) == ((2, 2, 4), (4, 4, 6))
