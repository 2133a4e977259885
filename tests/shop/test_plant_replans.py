"""Replans of plants: by name, with pauses, links and supplies."""

from random import Random

import pytest

from cpmodels import InputError, Shop, check
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.replanning.past import moments_of, past_of
from cpmodels.core.shop.timetable import to_schedule
from tests.shop.random_plants import feasible_plant
from tests.shop.test_plant_proofs import any_timetable, assert_is_best, proved, tiny_plant

MACHINES = [{"name": "M"}, {"name": "N"}]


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


@pytest.mark.parametrize("seed", range(20))
def test_an_unchanged_plant_keeps_all_that_has_begun(seed):
    shop, old, now = poor_plan(seed, **size_for(seed))
    past, new = assert_replan_is_best(shop, old, now, seed % 2)
    assert (
        {row for row in old.operations if row.setup_start < now}
        <= set(past.operations)
        <= set(old.operations)
    )
    assert new.objective <= check(shop, old).objective + 1e-9


@pytest.mark.parametrize("seed", range(20))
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
