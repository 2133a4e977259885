"""Why a brewery has no plan.

A brewery has no deadlines, so most rules can be met by waiting. Three cannot: a yeast limit of 0, a limit
on the only yeast, and a stop so long that no batch can follow it.
"""

from cpmodels.base.fields import unscaled
from cpmodels.core.brewery.instance import Instance
from cpmodels.results.result import Conflict


def yeast_conflict(instance: Instance) -> Conflict | None:
    """The yeast limits that no plan can meet, if there are any."""
    return _forbidden_yeasts(instance) or _only_yeast(instance)


def stop_conflict(instance: Instance) -> Conflict | None:
    """The cause, if a brewery is proved infeasible although its yeast limits can be met."""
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
