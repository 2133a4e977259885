from random import Random

import pytest

from cpmodels import Brewery, InputError, solve
from cpmodels.brewery.washes import start_of
from tests.brewery.plants import EXPECTED, case, expected_plan, random_dated_plant, random_plant, solved


def with_more_demand(brewery):
    data = brewery.model_dump(by_alias=True)
    data["worts"][0]["demand"] += 4
    return Brewery.model_validate(data)


def events_before(plan, now):
    begun = [batch for batch in plan.batches if start_of(batch) < now]
    return (
        [(batch.wort, batch.tank, set(batch.brews)) for batch in begun],
        [batch.transfer_start for batch in plan.batches if batch.transfer_start < now],
        [stop for stop in plan.stops if stop.start < now],
    )


@pytest.mark.parametrize("seed", range(20))
def test_the_past_is_kept_and_nothing_else_starts_in_it(seed):
    brewery = random_plant(seed).model_copy(update={"yeast_limits": {}} if seed % 2 else {})
    old = solved(brewery, method="heuristic", warm_start="greedy")
    if old.schedule is None:
        assert old.conflict or brewery.stop.duration >= brewery.stop.max_gap
        return
    now, changed = Random(seed).randint(0, old.objective + 2), with_more_demand(brewery)
    exact = solved(changed, method="cp", start_from=old, now=now)
    assert exact.status in ("optimal", "infeasible")
    for options in (
        {"method": "lns"},
        {"method": "heuristic"},
        {"method": "heuristic", "warm_start": "grasp"},
    ):
        result = solved(changed, iterations=3, start_from=old, now=now, **options)
        if result.schedule:
            assert result.bound <= exact.objective <= result.objective
            assert events_before(result.schedule, now) == events_before(old.schedule, now)
            assert events_before(exact.schedule, now) == events_before(old.schedule, now)


@pytest.mark.parametrize("seed", [seed for seed in range(26) if seed not in (5, 9, 13, 19)])
def test_a_replan_of_an_optimal_plan_proves_the_same_optimum(seed):
    """The replan is given only the past, so it has to find the rest again."""
    brewery = random_dated_plant(seed)
    old = solved(brewery, method="cp", warm_start="greedy")
    if old.schedule is None:
        assert old.conflict
        return
    now = Random(seed).randint(0, old.measures["brewing_end"])
    past = {
        "batches": tuple(batch for batch in old.schedule.batches if start_of(batch) < now),
        "stops": tuple(stop for stop in old.schedule.stops if stop.start < now),
    }
    begun = old.schedule.model_copy(update=past)
    exact = solved(brewery, method="cp", warm_start="greedy", start_from=begun, now=now)
    assert (exact.status, exact.objective) == ("optimal", old.objective)
    quick = solved(brewery, iterations=1, method="heuristic", start_from=begun, now=now)
    for result in (exact, quick):
        if result.schedule:
            assert result.bound <= old.objective <= result.objective
            assert events_before(result.schedule, now) == events_before(old.schedule, now)


@pytest.mark.parametrize("name", EXPECTED)
@pytest.mark.parametrize("now", [None, 0, 4.5, 18, 100])
def test_an_optimal_plan_stays_as_it_is(name, now):
    result = solved(case(name), start_from=expected_plan(name), now=now)
    assert (result.status, result.objective) == ("optimal", EXPECTED[name]["objective"])
    assert result.changes == ()


def test_a_given_plan_is_improved_and_the_changes_are_told():
    brewery = case("brewery-stops")
    old = solved(brewery, method="heuristic", warm_start="greedy")
    result = solved(brewery, start_from=old, warm_start="none")
    assert result.stages[0].objective == old.objective > result.objective == 23
    assert any("is now in" in change for change in result.changes)


def test_a_plan_that_no_longer_fits_is_mended():
    name = "brewery-washes"
    result = solved(
        with_more_demand(case(name)), start_from=expected_plan(name), method="heuristic", warm_start="none"
    )
    assert result.schedule and "mended" in result.warnings[0]


def test_a_past_that_breaks_the_new_rules_is_refused():
    tanks = [{"name": "T1", "capacity": 4}, {"name": "T2", "capacity": 5}]
    with pytest.raises(InputError, match=r"before 5 no longer fits.*no tank named 'T3'"):
        solve(case("brewery-washes", tanks=tanks), start_from=expected_plan("brewery-washes"), now=5)
