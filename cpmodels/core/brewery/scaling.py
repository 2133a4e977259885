"""From a brewery to its instance: names become indices and decimals become whole numbers, exactly."""

from collections.abc import Iterable, Iterator, Sequence

from cpmodels.base.errors import InputError
from cpmodels.base.fields import Setups, common_scale
from cpmodels.base.limits import MAX_HORIZON
from cpmodels.base.shifts import Downtime, off_shift, week_length
from cpmodels.brewery import data
from cpmodels.brewery.data import Brewery
from cpmodels.core.brewery.calendar import FOREVER, Calendar, Span, gaps, merged
from cpmodels.core.brewery.horizon import serial_length
from cpmodels.core.brewery.instance import Brewhouse, Instance, StopRule, Tank, Wort, Yeast


def to_instance(brewery: Brewery, moments: Iterable[float] = ()) -> Instance:
    """`moments` are further times, such as an old plan's, that must be whole steps."""
    scale = common_scale({*_times(brewery), *moments})
    quantities = [*(wort.demand for wort in brewery.worts), *(house.yield_ for house in brewery.brewhouses)]
    quantity_scale = common_scale(quantities)
    yeasts = list(dict.fromkeys(wort.yeast for wort in brewery.worts))
    houses = [_house(brewery, house, scale, quantity_scale) for house in brewery.brewhouses]
    instance = Instance(
        worts=[
            _wort(brewery, wort, yeasts.index(wort.yeast), houses, scale, quantity_scale)
            for wort in brewery.worts
        ],
        houses=houses,
        tanks=[
            Tank(tank.name, tank.capacity, round(tank.available_from * scale), _spans(tank.downtime, scale))
            for tank in brewery.tanks
        ],
        yeasts=[Yeast(name, brewery.yeast_limits.get(name)) for name in yeasts],
        transfer=round(brewery.transfer * scale),
        stop=_stop_rule(brewery, scale),
        objective=brewery.objective,
        scale=scale,
        quantity_scale=quantity_scale,
    )
    _refuse_overflow(instance)
    return instance


def _times(brewery: Brewery) -> Iterator[float]:
    yield brewery.transfer
    yield from dict(brewery.stop or {}).values()
    yield from (wort.fermentation for wort in brewery.worts)
    yield from (wort.due for wort in brewery.worts if wort.due is not None)
    for tank in brewery.tanks:
        yield tank.available_from
        yield from (time for stop in tank.downtime for time in (stop.start, stop.end))
    for house in brewery.brewhouses:
        yield from (house.cycle_at(brewery.pace), house.available_from)
        yield from (time for stop in house.downtime for time in (stop.start, stop.end))
        if house.shifts:
            yield from (
                time for span in off_shift(brewery, house.shifts, week_length(brewery)) for time in span
            )
        if house.washes:
            yield from house.washes.distinct_times()
        if house.short_wash:
            yield house.short_wash.duration


def _wort(
    brewery: Brewery,
    wort: data.Wort,
    yeast: int,
    houses: Sequence[Brewhouse],
    scale: int,
    quantity_scale: int,
) -> Wort:
    allowed = brewery.yeast_limits.get(wort.yeast) != 0
    suited = [h for h, house in enumerate(houses) if allowed and wort.suits(house.name)]
    too_slow = tuple(h for h in suited if (hours := houses[h].calendar) and not hours.has_room)
    demand = round(wort.demand * quantity_scale)
    due = wort.due if demand and brewery.objective == "tardiness" else None
    return Wort(
        name=wort.name,
        demand=demand,
        yeast=yeast,
        fermentation=round(wort.fermentation * scale),
        houses=tuple(h for h in suited if h not in too_slow),
        too_slow=too_slow,
        due=None if due is None else round(due * scale),
        owed=demand,
    )


def _house(brewery: Brewery, house: data.Brewhouse, scale: int, quantity_scale: int) -> Brewhouse:
    names = [wort.name for wort in brewery.worts]
    table, short = house.washes or Setups(), house.short_wash

    def row(before: str | None) -> list[int]:
        times = table.initial if before is None else table.between.get(before, {})
        return [0 if name == before else round(times.get(name, 0) * scale) for name in names]

    return Brewhouse(
        name=house.name,
        cycle=round(house.cycle_at(brewery.pace) * scale),
        output=round(house.yield_ * quantity_scale),
        ready=round(house.available_from * scale),
        washes=[*map(row, names), [0] * len(names), row(None)],
        every=short.every if short and short.duration else 0,
        short_wash=round(short.duration * scale) if short else 0,
        calendar=_calendar(brewery, house, scale),
    )


def _spans(downtime: Sequence[Downtime], scale: int) -> tuple[Span, ...]:
    return merged([Span(round(stop.start * scale), round(stop.end * scale)) for stop in downtime])


def _calendar(brewery: Brewery, house: data.Brewhouse, scale: int) -> Calendar | None:
    downtime, cycle = _spans(house.downtime, scale), round(house.cycle_at(brewery.pace) * scale)
    if not house.shifts or not off_shift(brewery, house.shifts, week_length(brewery)):
        return Calendar(list(gaps(downtime, 0, FOREVER)), cycle) if downtime else None
    week, last = week_length(brewery) * scale, downtime[-1].end if downtime else 0
    windows: list[Span] = []
    # After the last downtime, three weeks are sure to hold a whole week and the window that follows it.
    for since, until in gaps(downtime, 0, last + 3 * week):
        breaks = off_shift(brewery, house.shifts, until / scale, since / scale)
        windows += gaps([Span(round(a * scale), round(b * scale)) for a, b in breaks], since, until)
    weekly = next(index for index, window in enumerate(windows) if window.start > last)
    listed = [window for window in windows if window.start <= windows[weekly].start + week]
    return Calendar(listed, cycle, week, weekly)


def _stop_rule(brewery: Brewery, scale: int) -> StopRule | None:
    if (stop := brewery.stop) is None:
        return None
    duration, min_gap, max_gap, last = (
        round(time * scale) for time in (stop.duration, stop.min_gap, stop.max_gap, stop.last)
    )
    return StopRule(duration, min_gap, max_gap, last, earliest=max(0, last + min_gap))


def _refuse_overflow(instance: Instance) -> None:
    smallest = min((tank.capacity for tank in instance.tanks), default=1)
    batches = sum(instance.fewest_brews(w) // smallest + 1 for w in instance.wanted)
    if (length := serial_length(instance, batches)) > MAX_HORIZON:
        raise InputError(
            f"the times add up to {length:.3g} steps of {1 / instance.scale:g}, above the limit of "
            f"{MAX_HORIZON:.0e}; use a larger time unit or fewer decimals"
        )
