"""The data classes as Python users meet them."""

import copy
import pickle
from datetime import UTC, date, datetime
from decimal import Decimal

import numpy as np
import pytest

from cpmodels.base.dates import date_of, time_of
from cpmodels.base.errors import InputError
from cpmodels.brewery.data import Brewery, GeneralStop, Tank
from cpmodels.formats.reading import read
from cpmodels.shop.data import Downtime, Job, Machine, Operation, Shop
from tests.formats.helpers import V1

MONDAY = {"start": datetime(2027, 3, 1, 6), "time_unit": "hour"}


def shop_with(machine=None, calendar=MONDAY, **job):
    jobs = [Job(name="J", operations=[Operation(durations={"M": 1})], **job)]
    return Shop(machines=[machine or Machine(name="M")], jobs=jobs, **calendar)


def test_numpy_numbers_become_plain_ones():
    given = {np.str_("a"): np.int32(3), "b": np.float32(7.1), "c": np.float64(2), "d": Decimal("0.25")}
    durations = Operation(durations=given).durations
    assert durations == {"a": 3, "b": 7.1, "c": 2, "d": 0.25}
    assert [type(time) for time in durations.values()] == [int, float, int, float]


@pytest.mark.parametrize("time", [True, np.True_, "3", None, -1, 0.0001, float("nan"), 10**10])
def test_what_is_no_time_is_rejected(time):
    with pytest.raises(ValueError, match="durations"):
        Operation(durations={"M": time})


def test_a_dangling_name_is_rejected():
    with pytest.raises(ValueError, match="there is no machine named 'M'"):
        shop_with(Machine(name="N"))


def test_a_problem_cannot_be_changed():
    shop = read(V1 / "shop.json")
    setups = shop.machines[0].setups
    for table in (
        shop.jobs[0].operations[0].durations,
        shop.objective.weights,
        setups.between,
        setups.initial,
    ):
        with pytest.raises(TypeError, match="cannot be changed"):
            table["x"] = 1
    with pytest.raises(ValueError, match="frozen"):
        shop.name = "other"
    assert len({shop, copy.deepcopy(shop), pickle.loads(pickle.dumps(shop)), Shop(**shop.model_dump())}) == 1


def test_a_problem_does_not_follow_the_dict_it_was_made_from():
    given = {"M": 1}
    operation = Operation(durations=given)
    given["M"] = -1
    assert operation.durations == {"M": 1}


def test_dates_become_times():
    stop = Downtime(start=datetime(2027, 3, 1, 8, 30), end=4)
    shop = shop_with(Machine(name="M", downtime=[stop]), due=date(2027, 3, 2), deadline="2027-03-02 06:00")
    assert (shop.machines[0].downtime[0].start, shop.jobs[0].due, shop.jobs[0].deadline) == (2.5, 18, 24)
    last = GeneralStop(duration=1, min_gap=1, max_gap=99, last=date(2027, 3, 1))
    tank = Tank(name="T", capacity=1, available_from="2027-03-01T07:00")
    brewery = Brewery(worts=[], brewhouses=[], tanks=[tank], stop=last, **MONDAY)
    assert (brewery.stop.last, brewery.tanks[0].available_from) == (-6, 1)


@pytest.mark.parametrize(
    ("due", "calendar", "cause"),
    [
        (date(2027, 3, 2), {}, "needs the plan's `start`"),
        (date(2027, 3, 1), MONDAY, "before the plan's start"),
        ("2027-03-01 06:20", MONDAY, "more than three decimals in hours"),
        ("2027-02-30", MONDAY, "is no date"),
        (datetime(2027, 3, 2, tzinfo=UTC), MONDAY, "has a time zone"),
    ],
)
def test_a_date_that_cannot_be_placed_is_refused(due, calendar, cause):
    with pytest.raises(ValueError, match=cause):
        shop_with(calendar=calendar, due=due)


def test_a_stop_between_dates_must_end_after_it_starts():
    with pytest.raises(ValueError, match="must end after it starts"):
        shop_with(Machine(name="M", downtime=[Downtime(start=date(2027, 3, 3), end=date(2027, 3, 2))]))


def test_times_and_dates_convert_both_ways():
    shop = shop_with()
    assert date_of(shop, 26.5) == datetime(2027, 3, 2, 8, 30)
    assert {time_of(shop, when) for when in (26.5, "26.5", "2027-03-02 08:30", date_of(shop, 26.5))} == {26.5}
    assert date_of(shop, 10**9) is date_of(shop_with(calendar={}), 1) is None
    with pytest.raises(InputError, match="neither a number nor a date"):
        time_of(shop, "tomorrow")
