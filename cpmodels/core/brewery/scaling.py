"""From a brewery to its instance: names become indices and decimals become whole numbers, exactly."""

from collections.abc import Iterable, Iterator

from cpmodels.base.errors import InputError
from cpmodels.base.fields import Setups, common_scale
from cpmodels.base.limits import MAX_HORIZON
from cpmodels.brewery import data
from cpmodels.brewery.data import Brewery
from cpmodels.core.brewery.instance import Brewhouse, Instance, StopRule, Tank, Wort, Yeast
from cpmodels.core.brewery.model_size import serial_length


def to_instance(brewery: Brewery, moments: Iterable[float] = ()) -> Instance:
    """`moments` are further times, such as an old plan's, that must be whole steps."""
    scale = common_scale({*_times(brewery), *moments})
    quantities = [*(wort.demand for wort in brewery.worts), *(house.yield_ for house in brewery.brewhouses)]
    quantity_scale = common_scale(quantities)
    yeasts = list(dict.fromkeys(wort.yeast for wort in brewery.worts))
    instance = Instance(
        worts=[
            Wort(
                name=wort.name,
                demand=round(wort.demand * quantity_scale),
                yeast=yeasts.index(wort.yeast),
                fermentation=round(wort.fermentation * scale),
                houses=tuple(
                    h
                    for h, house in enumerate(brewery.brewhouses)
                    if wort.suits(house.name) and brewery.yeast_limits.get(wort.yeast) != 0
                ),
            )
            for wort in brewery.worts
        ],
        houses=[_house(brewery, house, scale, quantity_scale) for house in brewery.brewhouses],
        tanks=[Tank(t.name, t.capacity, round(t.available_from * scale)) for t in brewery.tanks],
        yeasts=[Yeast(name, brewery.yeast_limits.get(name)) for name in yeasts],
        transfer=round(brewery.transfer * scale),
        stop=_stop_rule(brewery, scale),
        until_transferred=brewery.objective == "transfer_end",
        scale=scale,
        quantity_scale=quantity_scale,
    )
    _refuse_overflow(instance)
    return instance


def _times(brewery: Brewery) -> Iterator[float]:
    yield brewery.transfer
    yield from dict(brewery.stop or {}).values()
    yield from (wort.fermentation for wort in brewery.worts)
    yield from (tank.available_from for tank in brewery.tanks)
    for house in brewery.brewhouses:
        yield from (house.cycle_at(brewery.pace), house.available_from)
        if house.washes:
            yield from house.washes.distinct_times()
        if house.short_wash:
            yield house.short_wash.duration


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
    )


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
