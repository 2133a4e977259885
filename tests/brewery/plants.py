"""Breweries for the tests."""

import json
from pathlib import Path
from random import Random

from cpmodels import Brewery, BreweryPlan, check, solve
from tests.brewery.enumeration import DAYS

CASES = Path(__file__).parent.parent / "cases"
EXPECTED = {
    name: entry
    for name, entry in json.loads((CASES / "expected.json").read_text()).items()
    if "brewery" in name
}


def case(name, **changes):
    return Brewery.model_validate(json.loads((CASES / f"{name}.json").read_text()) | changes)


def expected_plan(name):
    return BreweryPlan.model_validate(EXPECTED[name]["schedule"])


def wort(name, demand, yeast="Y", fermentation=1, **fields):
    return {"name": name, "demand": demand, "yeast": yeast, "fermentation": fermentation, **fields}


def plant(worts, capacities=(1, 1, 1), house=None, **fields):
    """One brewhouse with a cycle of 1, unless `house` or `brewhouses` says otherwise."""
    tanks = [{"name": f"T{t}", "capacity": capacity} for t, capacity in enumerate(capacities, 1)]
    brewhouses = [{"name": "H", "cycle": 1} | (house or {})]
    return Brewery.model_validate({"worts": worts, "brewhouses": brewhouses, "tanks": tanks} | fields)


def plan_of(*batches, cycle=1, transfer=0):
    """Each batch is a wort, a tank, the starts of its brews on H, and the start of its transfer."""
    rows = [
        {
            "wort": name,
            "tank": tank,
            "brews": [{"brewhouse": "H", "start": start, "end": start + cycle} for start in starts],
            "transfer_start": leaves,
            "transfer_end": leaves + transfer,
        }
        for name, tank, starts, leaves in batches
    ]
    return BreweryPlan.model_validate({"batches": rows})


def solved(brewery, iterations=2000, **options):
    """A repeatable result, whose plan is checked and in whose search no stage failed."""
    result = solve(brewery, iterations=iterations, workers=1, **options)
    assert not [warning for warning in result.warnings if "failed" in warning or "contradicts" in warning]
    if result.schedule:
        verdict = check(brewery, result)
        assert (verdict.violations, verdict.objective) == ((), result.objective)
    return result


def random_plant(seed, size=1):
    """Any mix of the rules. At size 1 it is small enough to enumerate."""
    random = Random(seed)
    number, maybe = random.randint, lambda value: random.choice((value, None))
    names = [f"W{w}" for w in range(number(1, 2 + size))]
    houses = [
        {
            "name": f"H{h}",
            "cycle": number(1, 3),
            "yield": random.choice((1, 1, 2)),
            "available_from": random.choice((0, 0, 3)),
            "washes": {
                "initial": {w: random.choice((0, 1, 5)) for w in names},
                "between": {v: {w: random.choice((0, 1, 2, 7)) for w in names} for v in names},
            },
            "short_wash": maybe({"every": number(1, 2), "duration": number(1, 3)}),
        }
        for h in range(number(1, 1 + size))
    ]
    duration = number(0, 3)
    stop = {
        "duration": duration,
        "min_gap": number(0, 7),
        "max_gap": number(duration, 8),
        "last": number(-3, 1),
    }
    worts = [
        wort(
            name,
            number(0, 3 * size),
            f"Y{number(0, 1)}",
            number(0, 5),
            brewhouses=maybe([random.choice(houses)["name"]]),
        )
        for name in names
    ]
    tanks = [
        {"name": f"T{t}", "capacity": number(1, 2 + size), "available_from": random.choice((0, 0, 4))}
        for t in range(number(1, 3 * size))
    ]
    return plant(
        worts,
        brewhouses=houses,
        tanks=tanks,
        yeast_limits={yeast: number(1, 2) for yeast in sorted({w["yeast"] for w in worts}) if number(0, 2)},
        transfer=number(0, 2),
        stop=maybe(stop),
        objective=random.choice(("brewing_end", "transfer_end")),
    )


def random_dated_plant(seed, size=1):
    """A random plant with any mix of shifts, downtime and due dates. In days, a week is only 7 steps."""
    random = Random(f"dates {seed}")
    number, data = random.randint, random_plant(seed, size).model_dump(by_alias=True)

    def downtime():
        starts = [number(0, 12 * size) for _ in range(random.choice((0, 0, 1, 2)))]
        return [{"start": start, "end": start + number(1, 4)} for start in starts]

    for house in data["brewhouses"]:
        shift = {"days": random.sample(DAYS, number(4, 6)), "start": "00:00", "end": "24:00"}
        house |= {"shifts": random.choice(([], [shift], [shift])), "downtime": downtime()}
    for tank in data["tanks"]:
        tank["downtime"] = downtime()
    if seed % 2:
        data["objective"] = "tardiness"
        for each in random.sample(data["worts"], number(1, len(data["worts"]))):
            each["due"] = number(2, 14 * size)
    return Brewery.model_validate(data | {"start": f"2027-03-0{number(1, 7)}", "time_unit": "day"})
