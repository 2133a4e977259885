"""Random problems that use every field, with names that are hard on every format."""

from datetime import datetime

from hypothesis import strategies as st

from cpmodels.brewery.data import Brewery
from cpmodels.shop.data import MEASURES, WEEKDAYS, Shop

AWKWARD = [
    *("=1+1", "'=x", "''", "+", "-3", "@a", "007", "1e3", "1.50", "no", "null", "~", "<<", "#N/A", "TRUE"),
    *("name", "job", " a", "a ", " ", "a,b", "a;b", '"', "a\nb", "a\r\nb", "\x00", "\x1b[0m", "_x000D_"),
    *("2027-03-04", "e\u0301", "\xe9", "\xa0", "\x85", "\u2028", "\ufeff", "\u5de5\u5ee0", "A", "a", '["x"]'),
]
names = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=4)
times = st.integers(0, 50) | st.integers(0, 5_000_000).map(lambda thousandths: thousandths / 1000)
positive = times.map(lambda time: time + 1).map(lambda time: round(time, 3))
calendars = st.just({}) | st.fixed_dictionaries(
    {"start": st.just(datetime(2027, 3, 1, 6)), "time_unit": st.sampled_from(["second", "minute", "hour"])}
)


def some(required=None, **optional):
    return st.fixed_dictionaries(required or {}, optional=optional)


def few(values, least=0):
    return st.lists(values, min_size=least, max_size=2)


def distinct_names(least):
    return st.lists(names, min_size=least, max_size=3, unique=True)


def changeovers(families):
    if not families:
        return st.just({})
    row = st.dictionaries(st.sampled_from(families), times, max_size=2)
    return some(initial=row, between=st.dictionaries(st.sampled_from(families), row, max_size=2))


def named(draw, listed, fields):
    return [{"name": name, **draw(fields)} for name in listed]


@st.composite
def shops(draw):
    machines, calendar = draw(distinct_names(1)), draw(calendars)
    durations = st.dictionaries(st.sampled_from(machines), times, min_size=1)
    details = dict.fromkeys(("release", "supply_time", "delivery_time", "deadline", "volume"), times)
    job = some(
        {"operations": few(some({"durations": durations}, family=names), 1), "due": times},
        family=names,
        tardiness_weight=times,
        earliness_weight=times,
        **details,
    )
    jobs = named(draw, draw(distinct_names(0)), job)
    families = [step.get("family") or j.get("family") or j["name"] for j in jobs for step in j["operations"]]
    clock = st.sampled_from(["00:00", "06:30", "22:00"])
    shift = some({"days": st.lists(st.sampled_from(WEEKDAYS), min_size=1), "start": clock, "end": clock})
    machine = some(
        available_from=times,
        power=times,
        setups=changeovers(families),
        downtime=few(times.map(lambda start: {"start": start, "end": int(start) + 2})),
        maintenance_windows=few(times.map(lambda t: {"earliest_start": t, "latest_start": t, "duration": 1})),
        usage_maintenance=some({"after": positive, "duration": times}),
        shifts=few(shift) if calendar else st.just([]),
    )
    settings = some(
        name=names,
        feed_buffer=times,
        setup_mode=st.just("attached"),
        objective=some(
            combine=st.sampled_from(["deviation", "distance"]),
            weights=st.dictionaries(st.sampled_from(MEASURES), positive, min_size=1, max_size=3),
        ),
    )
    return Shop(machines=named(draw, machines, machine), jobs=jobs, **calendar, **draw(settings))


@st.composite
def breweries(draw):
    worts, houses, counts = draw(distinct_names(0)), draw(distinct_names(1)), st.integers(1, 9)
    wort = some(
        {"demand": times, "yeast": names, "fermentation": times}, brewhouses=few(st.sampled_from(houses), 1)
    )
    house = some(
        {"cycle": positive},
        slow_cycle=positive,
        yield_=positive,
        available_from=times,
        washes=changeovers(worts),
        short_wash=some({"every": counts, "duration": times}),
    )
    settings = some(
        name=names,
        yeast_limits=st.dictionaries(names, counts, max_size=2),
        transfer=times,
        stop=some({"duration": times, "min_gap": times, "max_gap": st.just(9000)}, last=st.integers(-50, 50)),
        pace=st.just("slow"),
        objective=st.just("transfer_end"),
    )
    return Brewery(
        worts=named(draw, worts, wort),
        brewhouses=named(draw, houses, house),
        tanks=named(draw, draw(distinct_names(1)), some({"capacity": counts}, available_from=times)),
        **draw(calendars),
        **draw(settings),
    )
