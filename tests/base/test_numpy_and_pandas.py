"""Values that come out of arrays and data frames."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from pydantic import ValidationError

from cpmodels import Brewery, InputError, Job, Shop, solve, time_of
from cpmodels.validation.samples import random_problem

CALENDAR = {"start": "2027-03-04 06:00", "time_unit": "hour"}
TIME_DELTAS = [timedelta(hours=2), np.timedelta64(2, "h"), np.timedelta64(2, "ns")]
NUMPY_MISSING = [np.datetime64("NaT", "s"), np.timedelta64("NaT", "s")]


@pytest.fixture
def pandas():
    return pytest.importorskip("pandas")


def shop_with(duration=1, calendar=CALENDAR, **fields):
    job = {"name": "A", "operations": [{"durations": {"M": duration}}], **fields}
    return Shop(machines=[{"name": "M"}], jobs=[job], **calendar)


def with_one_value_replaced(data, value):
    """A copy of the data for each value in it."""
    if isinstance(data, dict):
        for key, item in data.items():
            yield from ({**data, key: changed} for changed in with_one_value_replaced(item, value))
    elif isinstance(data, tuple) and data:
        yield from ((changed, *data[1:]) for changed in with_one_value_replaced(data[0], value))
    yield value


@pytest.mark.parametrize("unit", ["m", "s", "ns"])
def test_a_numpy_date_is_a_date(unit):
    due, start = np.datetime64("2027-03-04T08:30", unit), np.datetime64("2027-03-04", "D")
    shop = shop_with(due=due, calendar={"start": start, "time_unit": "hour"})
    assert (shop.start, shop.jobs[0].due, time_of(shop, due)) == (datetime(2027, 3, 4), 8.5, 8.5)
    job = Job(name="A", operations=[{"durations": {"M": 1}}], due=due)
    assert Shop(machines=shop.machines, jobs=[job], **CALENDAR).jobs[0].due == 2.5


def test_a_pandas_timestamp_is_a_date(pandas):
    calendar = {"start": pandas.Timestamp("2027-03-04"), "time_unit": "hour"}
    shop = shop_with(due=pandas.Timestamp("2027-03-04 08:30"), calendar=calendar)
    assert (type(shop.start), shop.jobs[0].due) == (datetime, 8.5)


def test_a_date_beyond_the_calendar_is_refused():
    with pytest.raises(ValidationError, match=r"(?s)jobs\.0\.due.*between the years"):
        shop_with(due=np.datetime64("12000-01-01"))


@pytest.mark.parametrize("delta", TIME_DELTAS)
def test_a_time_delta_is_refused_with_the_way_out(delta):
    with pytest.raises(ValidationError, match=r"(?s)durations\.M.*divide it by the plan's time unit"):
        shop_with(delta)
    with pytest.raises(InputError, match="time delta"):
        time_of(shop_with(), delta)
    with pytest.raises(InputError, match="time limit: must be a number of seconds"):
        solve(shop_with(), delta)


def test_a_missing_value_is_called_missing(pandas):
    for missing in (*NUMPY_MISSING, pandas.NaT, pandas.NA):
        with pytest.raises(ValidationError, match=r"(?s)jobs\.0\.due.*is missing"):
            shop_with(due=missing)
        with pytest.raises(InputError, match="is missing"):
            time_of(shop_with(), missing)


@pytest.mark.parametrize("index", [0, 1, 3, 8, 9])
def test_no_field_takes_such_a_value_or_raises_a_raw_error(pandas, index):
    problem = random_problem(0, index)
    kind = Shop if isinstance(problem, Shop) else Brewery
    for value in (*TIME_DELTAS, *NUMPY_MISSING, pandas.NaT, pandas.NA, pandas.Timedelta(hours=2)):
        for data in with_one_value_replaced(problem.model_dump() | CALENDAR, value):
            with pytest.raises(ValidationError):
                kind.model_validate(data)
