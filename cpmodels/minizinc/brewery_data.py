"""A brewery's instance as data for its model."""

from cpmodels.core.brewery.instance import CLEAN, FRESH, Instance, StopRule
from cpmodels.core.brewery.model_size import ModelSize
from cpmodels.minizinc.dzn import Data, Table, TooLargeError

# The model has a constraint for every two slots, and variables for every brew that a slot could hold.
MAX_SLOTS = 500
MAX_BREWS = 100_000
# Each of those brews is compared with each window of its brewhouse.
MAX_WINDOWS = 1_000
MAX_COMPARISONS = 500_000


def brewery_data(instance: Instance, model_size: ModelSize) -> Data:
    worts, houses, tanks = instance.worts, instance.houses, instance.tanks
    if model_size.slots > MAX_SLOTS or model_size.slots * len(houses) * instance.largest_tank > MAX_BREWS:
        raise TooLargeError(
            f"the MiniZinc model takes up to {MAX_SLOTS} batches, with room for {MAX_BREWS:,} brews in all; "
            "use another method"
        )
    stop = instance.stop or StopRule(0, 0, 0, 0, 0)
    states = [*range(len(worts)), FRESH, CLEAN]
    return {
        "worts": len(worts),
        "houses": len(houses),
        "tanks": len(tanks),
        "yeasts": len(instance.yeasts),
        "slots": model_size.slots,
        "scale": instance.scale,
        "horizon": model_size.latest,
        "score_limit": model_size.score_limit,
        "by_tardiness": instance.by_tardiness,
        "dated": {w + 1 for w in instance.dues},
        "due": [wort.due or 0 for wort in worts],
        "until_transferred": instance.until_transferred,
        "wort_name": [wort.name for wort in worts],
        "demand": [wort.demand for wort in worts],
        "yeast": [wort.yeast + 1 for wort in worts],
        "fermentation": [wort.fermentation for wort in worts],
        "made_on": [{h + 1 for h in wort.houses} for wort in worts],
        "house_name": [house.name for house in houses],
        "cycle": [house.cycle for house in houses],
        "yield": [house.output for house in houses],
        "house_available_from": [house.ready for house in houses],
        "short_wash_every": [house.every for house in houses],
        "short_wash": [house.short_wash for house in houses],
        "change_wash": Table(
            ("HOUSE", "1..clean", "WORT"), [house.washes[state] for house in houses for state in states]
        ),
        "tank_name": [tank.name for tank in tanks],
        "capacity": [tank.capacity for tank in tanks],
        "tank_available_from": [tank.ready for tank in tanks],
        "yeast_limit": [
            model_size.slots if yeast.limit is None else yeast.limit for yeast in instance.yeasts
        ],
        "transfer": instance.transfer,
        "has_stops": instance.stop is not None,
        "stop_duration": stop.duration,
        "min_gap": stop.min_gap,
        "max_gap": stop.max_gap,
        "last_stop": stop.last,
        **_windows(instance, model_size),
        **_tank_downtime(instance, model_size.latest + instance.transfer),
    }


def _windows(instance: Instance, model_size: ModelSize) -> Data:
    """Those up to the horizon. A brew that takes no time may start at the horizon itself."""
    calendars = {h + 1: house.calendar for h, house in enumerate(instance.houses) if house.calendar}
    count = sum(calendar.count_windows(model_size.latest) for calendar in calendars.values())
    if count > MAX_WINDOWS or count * model_size.slots * instance.largest_tank > MAX_COMPARISONS:
        raise TooLargeError(
            f"the plan may span {count:,} shifts, too many for the MiniZinc model of a brewery this size; "
            "use another method"
        )
    windows = [(h, span) for h, each in calendars.items() for span in each.windows_until(model_size.latest)]
    return {
        "with_calendar": set(calendars),
        "windows": len(windows),
        "window_house": [h for h, _ in windows],
        "opens": [span.start for _, span in windows],
        "closes": [min(span.end, model_size.latest + 1) for _, span in windows],
    }


def _tank_downtime(instance: Instance, until: int) -> Data:
    down = [
        (t, span) for t, tank in enumerate(instance.tanks, 1) for span in tank.downtime if span.start < until
    ]
    return {
        "downtimes": len(down),
        "down_tank": [t for t, _ in down],
        "down_start": [span.start for _, span in down],
        "down_end": [min(span.end, until + 1) for _, span in down],
    }
