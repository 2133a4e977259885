"""Why a brewery has no plan.

A brewery has no deadlines, so most rules can be met by waiting. These cannot: a brew longer than any
shift, a yeast limit of 0, a limit on the only yeast, a stop so long that no batch can follow it and, in a
replan, downtime of a tank that is already filled.
"""

from collections.abc import Iterator

from cpmodels.base.fields import unscaled
from cpmodels.core.brewery.calendar import FOREVER
from cpmodels.core.brewery.instance import Instance
from cpmodels.results.result import Conflict


def evident_conflict(instance: Instance) -> Conflict | None:
    """The shifts or yeast limits that no plan can meet, if there are any."""
    return _overlong_brews(instance) or _forbidden_yeasts(instance) or _only_yeast(instance)


def conflict_of(instance: Instance) -> Conflict | None:
    """The cause, if a brewery is proved infeasible."""
    if evident := evident_conflict(instance):
        return evident
    stop, cellar = _overlong_stop(instance), _crowded_line(instance)
    if stop and cellar:
        return Conflict(causes=stop.causes + cellar.causes)
    return stop or cellar


def idle_brewhouses(instance: Instance) -> Iterator[str]:
    for h in sorted({h for wort in instance.worts for h in wort.too_slow}):
        yield f"{_overlong_brew(instance, h)}, so it makes nothing"


def _overlong_brew(instance: Instance, h: int) -> str:
    house = instance.houses[h]
    assert house.calendar
    cycle, shift = (unscaled(time, instance.scale) for time in (house.cycle, house.calendar.longest_window))
    return f"a brew on {house.name} takes {cycle} without a break, and its longest shift lasts {shift}"


def _overlong_brews(instance: Instance) -> Conflict | None:
    stranded = [instance.worts[w] for w in instance.wanted if not instance.best_output(w)]
    houses_of = {wort.name: [h for h in wort.too_slow if instance.houses[h].output] for wort in stranded}
    houses = sorted({h for own in houses_of.values() for h in own})
    if not houses:
        return None

    def named(houses: list[int], word: str) -> str:
        return f" {word} ".join(instance.houses[h].name for h in houses)

    names = named(houses, "and")
    cycle = unscaled(max(instance.houses[h].cycle for h in houses), instance.scale)
    return Conflict(
        causes=(
            *(_overlong_brew(instance, h) for h in houses),
            *(
                f"wort {wort} is in demand, and only {named(own, 'or')} can make it"
                for wort, own in houses_of.items()
                if own
            ),
        ),
        remedies=(
            f"give {names} a shift of {cycle} or more; shifts that meet count as one",
            f"shorten the cycle of {names} to fit a shift",
        ),
    )


def _crowded_line(instance: Instance) -> Conflict | None:
    batches = [batch for batch in instance.fermenting if batch.gone_by < FOREVER]
    if not batches:
        return None
    transfer, free = (unscaled(time, instance.scale) for time in (instance.transfer, instance.line_ready))
    tanks = [instance.tanks[batch.tank].name for batch in batches]
    return Conflict(
        causes=(
            *(
                f"the batch in {tank} ferments until {unscaled(batch.ripe, instance.scale)}, "
                f"and the tank's downtime begins at {unscaled(batch.gone_by, instance.scale)}"
                for tank, batch in zip(tanks, batches, strict=True)
            ),
            f"the line is free from {free}, and carries one batch at a time, for {transfer} each",
        ),
        remedies=(f"put off the downtime of {' and '.join(tanks)}",),
    )


def _overlong_stop(instance: Instance) -> Conflict | None:
    if instance.stop is None or instance.last_start is None:
        return None
    duration, max_gap, due = (
        unscaled(time, instance.scale)
        for time in (instance.stop.duration, instance.stop.max_gap, instance.last_start + 1)
    )
    return Conflict(
        causes=(
            f"the stop takes {duration}, and a batch must start less than {max_gap} after a stop began",
            f"so no batch can follow a stop, and the demand needs batches that cannot start before {due}",
        ),
        remedies=(f"raise the stop's max_gap above {duration}", f"shorten the stop to less than {max_gap}"),
    )


def _forbidden_yeasts(instance: Instance) -> Conflict | None:
    worts = [instance.worts[w] for w in instance.wanted if w not in instance.makeable]
    if not worts:
        return None
    yeasts = [instance.yeasts[wort.yeast].name for wort in worts]
    return Conflict(
        causes=tuple(
            f"wort {wort.name} is in demand, and its yeast {yeast} has a limit of 0"
            for wort, yeast in zip(worts, yeasts, strict=True)
        ),
        remedies=(f"raise the limit of yeast {' and '.join(dict.fromkeys(yeasts))}",),
    )


def _only_yeast(instance: Instance) -> Conflict | None:
    batches = {instance.worts[w].name: instance.fewest_batches(w) for w in instance.wanted}
    needed = sum(batches.values())
    if instance.batches_left is None or needed <= instance.batches_left:
        return None
    name, limit, run = instance.yeasts[instance.worts[instance.wanted[0]].yeast]
    parts = [f"{count} of {wort}" for wort, count in batches.items()]
    if run:
        parts.insert(0, f"{run} already begun")
    return Conflict(
        causes=(
            f"the limit of yeast {name} is {limit} in a row, and no wort with another yeast can come between",
            f"even in the largest tank the demand takes {run + needed} batches: {', '.join(parts)}",
        ),
        remedies=(
            f"raise the limit of yeast {name} to {run + needed}",
            "add a wort with another yeast; its demand may be 0",
        ),
    )
