"""Shifts and downtime."""

from pathlib import Path

import pytest
from pydantic import ValidationError

from cpmodels import InputError, check, date_of, read, solve
from cpmodels.brewery.washes import washes
from cpmodels.core.brewery.scaling import to_instance
from cpmodels.search.brewery.stages.arrays import Arrays
from heuristics.brewery.placing import start_after
from tests.brewery.enumeration import is_open
from tests.brewery.judging import model_value
from tests.brewery.plants import plan_of, plant, random_dated_plant, solved, wort

WEEKDAYS = [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "08:00", "end": "16:00"}]
# Time 0 is 08:00 on a Friday, so the shifts are 0 to 8, 72 to 80, 96 to 104 and so on.
FRIDAY = {"start": "2027-03-05 08:00", "time_unit": "hour"}
METHODS = ("auto", "cp", "lns", "heuristic", "minizinc")


def down(*spans):
    return {"downtime": [{"start": start, "end": end} for start, end in spans]}


def two_worts(wash):
    washes = {"between": {"A": {"B": wash}, "B": {"A": wash}}}
    return plant(
        [wort("A", 1), wort("B", 1)], house={"cycle": 6, "shifts": WEEKDAYS, "washes": washes}, **FRIDAY
    )


def brew_starts(result):
    return sorted(brew.start for batch in result.schedule.batches for brew in batch.brews)


@pytest.mark.parametrize("method", METHODS)
def test_a_batch_waits_over_the_weekend(method):
    brewery = plant([wort("A", 3)], (3,), house={"cycle": 4, "shifts": WEEKDAYS}, **FRIDAY)
    result = solved(brewery, iterations=20, method=method)
    assert (result.status, brew_starts(result)) == ("optimal", [0, 4, 72])


@pytest.mark.parametrize(("wash", "second"), [(2, 72), (4, 74), (5, 96), (13, 120)])
def test_a_wash_takes_working_time_and_may_be_split(wash, second):
    result = solved(two_worts(wash), method="cp")
    assert (result.status, brew_starts(result)[1], result.measures["wash_time"]) == ("optimal", second, wash)


def test_a_split_wash_is_shown_in_its_parts():
    plan = plan_of(("A", "T1", [0], 7), ("B", "T2", [74], 81), cycle=6)
    assert [(each.start, each.end) for each in washes(two_worts(4), plan)] == [(6, 8), (72, 74)]


@pytest.mark.parametrize(
    ("start", "rule", "words"),
    [
        (75, "shifts", "off shift from 80 to 96"),
        (30, "shifts", "off shift from 8 to 72"),
        (73, "wash", "the working time since 6 is 1 too short"),
    ],
)
def test_the_checker_and_the_model_refuse_work_in_closed_time(start, rule, words):
    brewery, plan = two_worts(4), plan_of(("A", "T1", [0], 7), ("B", "T2", [start], 99), cycle=6)
    violation = check(brewery, plan).violations[0]
    assert violation.rule == rule and words in violation.message
    assert model_value(brewery, plan) is None


@pytest.mark.parametrize(("start", "rules"), [(1, []), (2, ["downtime"]), (3, ["downtime"]), (4, [])])
def test_a_brew_may_touch_downtime(start, rules):
    brewery = plant([wort("A", 1)], house=down((2, 4)))
    assert [each.rule for each in check(brewery, plan_of(("A", "T1", [start], 9))).violations] == rules


@pytest.mark.parametrize(
    ("start", "leaves", "fits"), [(0, 4, True), (0, 5, False), (7, 9, False), (8, 10, True)]
)
def test_a_tank_is_empty_in_its_downtime(start, leaves, fits):
    brewery = plant([wort("A", 1)], tanks=[{"name": "T1", "capacity": 1, **down((5, 8))}], transfer=1)
    plan = plan_of(("A", "T1", [start], leaves), transfer=1)
    assert [each.rule for each in check(brewery, plan).violations] == ([] if fits else ["tank_downtime"])
    assert (model_value(brewery, plan) is not None) == fits


@pytest.mark.parametrize("warm_start", ["greedy", "annealing", "grasp"])
def test_a_batch_that_would_ferment_into_downtime_waits(warm_start):
    tanks = [{"name": "T", "capacity": 1, **down((6, 9), (8, 12))}]
    brewery = plant([wort("A", 2, fermentation=3)], tanks=tanks)
    assert brew_starts(solved(brewery, iterations=1, method="heuristic", warm_start=warm_start)) == [0, 12]


def test_a_brew_that_takes_no_time_needs_an_open_moment():
    result = solved(plant([wort("A", 1)], house={"cycle": 0, **down((0, 2), (2, 5))}), method="cp")
    assert (result.status, result.objective) == ("optimal", 5)


def test_shifts_that_meet_count_as_one():
    late = [WEEKDAYS[0] | {"start": "16:00", "end": "23:30"}]
    brewery = plant([wort("A", 1)], house={"cycle": 15.5, "shifts": WEEKDAYS + late}, **FRIDAY)
    assert solved(brewery).objective == 15.5


@pytest.mark.parametrize("method", METHODS)
def test_a_brew_longer_than_any_shift_is_named(method):
    result = solved(plant([wort("A", 1)], house={"cycle": 9, "shifts": WEEKDAYS}, **FRIDAY), method=method)
    assert result.status == "infeasible"
    assert result.conflict.causes == (
        "a brew on H takes 9 without a break, and its longest shift lasts 8",
        "wort A is in demand, and only H can make it",
    )
    assert "a shift of 9" in result.conflict.remedies[0]


def test_a_brewhouse_that_can_never_brew_is_told_and_left_out():
    houses = [{"name": "H", "cycle": 9, "shifts": WEEKDAYS}, {"name": "G", "cycle": 20}]
    result = solved(plant([wort("A", 2)], brewhouses=houses, **FRIDAY), method="cp")
    assert (result.status, result.objective) == ("optimal", 40)
    assert "H takes 9" in result.warnings[0] and "makes nothing" in result.warnings[0]


def test_a_brewhouse_that_is_down_for_ages_costs_no_time():
    houses = [{"name": "H", "cycle": 4, "shifts": WEEKDAYS, **down((8, 10**9))}, {"name": "G", "cycle": 20}]
    result = solved(plant([wort("A", 4)], brewhouses=houses, **FRIDAY), method="cp")
    assert (result.status, result.objective) == ("optimal", 40)


@pytest.mark.parametrize(
    ("house", "fields", "message"),
    [
        ({"shifts": WEEKDAYS}, {}, r"brewhouses\[0\].shifts: shifts need the plan's `start`"),
        ({"shifts": WEEKDAYS, **down((10**8, 10**9))}, FRIDAY, r"downtime\[0\].start: .* 1,000 weeks"),
        (down((5, 2)), {}, "must end after it starts"),
    ],
)
def test_bad_calendars_are_refused(house, fields, message):
    with pytest.raises(ValidationError, match=message):
        plant([wort("A", 1)], house=house, **fields)


@pytest.mark.parametrize("seed", range(12))
def test_the_calendars_agree_with_counting_day_by_day(seed):
    brewery = random_dated_plant(seed)
    instance = to_instance(brewery)
    arrays = Arrays(instance, 1)
    for h in instance.useful_houses:
        house, days = (
            instance.houses[h],
            [t for t in range(150) if is_open(brewery, brewery.brewhouses[h], t)],
        )
        starts = [t for t in days if all(t + step in days for step in range(house.cycle))]
        for ready in range(0, 45, 2):
            for wash in (0, 1, 13):
                washed = [t for t in days if t >= ready][wash]
                expected = min(t for t in starts if t >= max(washed, 5))
                assert (
                    house.start_after(ready, wash, 5)
                    == start_after(arrays.plant, h, ready, wash, 5)
                    == expected
                )
            brews, free = 0, ready
            for start in starts:
                if free <= start <= ready + 17 - house.cycle:
                    brews, free = brews + 1, start + house.cycle
            assert house.most_brews(ready, ready + 17) == brews


def test_the_craft_brewery_brews_on_weekdays_by_day():
    brewery = read(Path(__file__).parents[2] / "instances/brewery-craft.json")
    result = solved(brewery, iterations=15, method="heuristic")
    assert 0 < result.bound <= result.objective < result.stages[0].objective
    for brew in (brew for batch in result.schedule.batches for brew in batch.brews):
        start, end = date_of(brewery, brew.start), date_of(brewery, brew.end)
        assert start.weekday() < 5 and start.date() == end.date() and 6 <= start.hour < end.hour <= 18


def filled_tanks(*downtimes):
    """Two batches that ripen at 10 and 11, and a line that takes 3."""
    tanks = [{"name": f"T{t}", "capacity": 1, **down(span)} for t, span in enumerate(downtimes, 1)]
    old = plan_of(("A", "T1", [0], 10), ("A", "T2", [1], 13), transfer=3)
    return plant([wort("A", 2, fermentation=9)], tanks=tanks, transfer=3), old


def test_a_replan_empties_first_the_tank_that_goes_down():
    brewery, old = filled_tanks((50, 60), (14, 60))
    result = solved(brewery, start_from=old, now=5)
    assert result.status == "optimal"
    assert [batch.transfer_start for batch in result.schedule.batches] == [14, 11]


def test_a_replan_names_tanks_that_cannot_all_be_emptied_in_time():
    brewery, old = filled_tanks((15, 60), (15, 60))
    result = solved(brewery, start_from=old, now=5)
    assert result.status == "infeasible" and result.conflict.remedies == (
        "put off the downtime of T1 and T2",
    )


def test_a_replan_refuses_downtime_in_a_fermentation():
    brewery, old = filled_tanks((8, 60), (50, 60))
    with pytest.raises(InputError, match=r"no longer fits.*A in T1.*down from 8 to 60"):
        solve(brewery, start_from=old, now=5)
