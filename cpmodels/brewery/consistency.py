"""Ways in which the parts of a brewery can contradict each other."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from cpmodels.base.fields import repeated_names
from cpmodels.base.limits import MAX_WEIGHT
from cpmodels.base.shifts import shift_faults, week_length

if TYPE_CHECKING:
    from cpmodels.brewery.data import Brewery

MAX_PARTS = {"worts": 500, "brewhouses": 100, "tanks": 10_000}
MAX_CAPACITY = 1_000
MAX_BREWS = 100_000
# A brewhouse's shifts are listed one by one until its last downtime begins.
MAX_DOWNTIME_WEEKS = 1_000


def contradictions(brewery: Brewery) -> list[str]:
    """Every fault, as `path: reason`."""
    too_many = [
        f"{part}: more than the limit of {most:,} {part}"
        for part, most in MAX_PARTS.items()
        if len(getattr(brewery, part)) > most
    ]
    return too_many or [
        *repeated_names("worts", (wort.name for wort in brewery.worts)),
        *repeated_names("brewhouses", (house.name for house in brewery.brewhouses)),
        *repeated_names("tanks", (tank.name for tank in brewery.tanks)),
        *_worts(brewery),
        *_tanks(brewery),
        *_washes(brewery),
        *_shifts(brewery),
        *_settings(brewery),
    ]


def unused_names(brewery: Brewery) -> Iterator[str]:
    """Entries that match no wort. They may be for products that are not on order, or be misspelt."""
    yeasts = {wort.yeast for wort in brewery.worts}
    for yeast in brewery.yeast_limits:
        if yeast not in yeasts:
            yield f"yeast_limits: no wort uses the yeast {yeast!r}, so its limit has no effect"
    if unknown := sorted(_washed_worts(brewery) - {wort.name for wort in brewery.worts}):
        yield f"washes: there is no wort named {', '.join(map(repr, unknown[:5]))}; its times have no effect"


def idle_due_dates(brewery: Brewery) -> Iterator[str]:
    if brewery.objective != "tardiness" and any(wort.due is not None for wort in brewery.worts):
        yield f"the objective is {brewery.objective}; for due dates to count, set `objective` to tardiness"


def _worts(brewery: Brewery) -> Iterator[str]:
    known = {house.name for house in brewery.brewhouses}
    brews = 0.0
    for w, wort in enumerate(brewery.worts):
        unknown = [name for name in wort.brewhouses or () if name not in known]
        for name in unknown:
            yield f"worts[{w}].brewhouses: wort {wort.name!r} names {name!r}, and no brewhouse has that name"
        yields = [house.yield_ for house in brewery.brewhouses if wort.suits(house.name)]
        if any(yields):
            brews += wort.demand / min(filter(None, yields))
        elif wort.demand and not unknown:
            reason = ": their yield is 0" if yields else ""
            yield f"worts[{w}].brewhouses: no brewhouse can make wort {wort.name!r}{reason}"
    if brews > MAX_BREWS:
        yield (
            f"worts: the demand can take {brews:,.0f} brews, above the limit of {MAX_BREWS:,}; "
            "give each brewhouse's `yield` in the unit of the demand"
        )


def _tanks(brewery: Brewery) -> Iterator[str]:
    if not brewery.tanks and any(wort.demand for wort in brewery.worts):
        yield "tanks: there is demand, and no tank to ferment it in"
    for t, tank in enumerate(brewery.tanks):
        if not 1 <= tank.capacity <= MAX_CAPACITY:
            yield (
                f"tanks[{t}].capacity: tank {tank.name!r} has a capacity of {tank.capacity}; "
                f"it must take from 1 to {MAX_CAPACITY:,} brews"
            )


def _washed_worts(brewery: Brewery) -> set[str]:
    named: set[str] = set()
    for house in brewery.brewhouses:
        if house.washes:
            named.update(house.washes.initial, house.washes.between, *house.washes.between.values())
    return named


def _washes(brewery: Brewery) -> Iterator[str]:
    named = _washed_worts(brewery)
    if named and brewery.worts and named.isdisjoint(wort.name for wort in brewery.worts):
        h = next(h for h, house in enumerate(brewery.brewhouses) if house.washes)
        yield f"brewhouses[{h}].washes: the tables name no wort of this brewery, but {min(named)!r}"


def _shifts(brewery: Brewery) -> Iterator[str]:
    for h, house in enumerate(brewery.brewhouses):
        yield from shift_faults(brewery, house.shifts, f"brewhouses[{h}].shifts")
        if not house.shifts or brewery.time_unit is None:
            continue
        for d, stop in enumerate(house.downtime):
            if stop.start > MAX_DOWNTIME_WEEKS * week_length(brewery):
                yield (
                    f"brewhouses[{h}].downtime[{d}].start: with shifts, downtime must begin within "
                    f"{MAX_DOWNTIME_WEEKS:,} weeks of the plan's start"
                )


def _settings(brewery: Brewery) -> Iterator[str]:
    if brewery.objective == "tardiness" and all(wort.due is None for wort in brewery.worts):
        yield "objective: tardiness needs due dates, and no wort has one"
    for yeast, limit in brewery.yeast_limits.items():
        if not 0 <= limit <= MAX_WEIGHT:
            yield f"yeast_limits.{yeast}: the limit of yeast {yeast!r} must be from 0 to {MAX_WEIGHT:,}"
    if brewery.start is not None and brewery.time_unit is None:
        yield "time_unit: a plan with a start needs a time unit (second, minute, hour or day)"
    instant_brews = any(house.cycle_at(brewery.pace) == 0 for house in brewery.brewhouses)
    if brewery.stop and brewery.stop.duration == 0 and instant_brews:
        yield "stop.duration: a stop and a brew cannot both take no time, or their order is unknown"
