"""Small random problems that both models can prove in a moment, with the awkward cases made common."""

from collections.abc import Callable
from datetime import datetime, time
from random import Random
from typing import Any

from cpmodels.brewery.data import Brewery
from cpmodels.results.result import Problem
from cpmodels.shop.data import DUE_DATE_MEASURES, MEASURES, WEEKDAYS, Shop
from cpmodels.variants import cell, energy, fjsp, furniture, parallel

Fields = dict[str, Any]
FAMILIES = ("A", "B", "C")


class _Dice(Random):
    """A problem's times all come in one unit, and have one chance of being 0."""

    def __init__(self, seed: str) -> None:
        super().__init__(seed)
        self.unit = self.choice([1, 1, 1, 1, 0.5, 0.1, 0.001])
        self.zero_chance = self.choice([0, 0, 0.15, 0.4])

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def time(self, least: int, most: int) -> float:
        return round(self.randint(least, most) * self.unit, 3)

    def length(self, most: int) -> float:
        return 0 if self.chance(self.zero_chance) else self.time(1, most)

    def some(self, names: list[str], most: int) -> list[str]:
        return self.sample(names, self.randint(1, min(most, len(names))))

    def features(self, **chances: float) -> set[str]:
        return {feature for feature, probability in chances.items() if self.chance(probability)}

    def table(self, names: list[str]) -> Fields:
        """Setups or washes. Their long and missing entries break the triangle inequality."""

        def row() -> dict[str, float]:
            return {name: self.length(self.choice([2, 8])) for name in names if self.chance(0.85)}

        return {"initial": row(), "between": {name: row() for name in names}}


def random_problem(seed: int, index: int) -> Problem:
    """The same for the same arguments. Every 15 in a row hold each variant, and mixes of features."""
    kind, make = _KINDS[index % len(_KINDS)]
    return make(_Dice(f"{seed}/{index}")).model_copy(update={"name": f"{kind}-seed-{seed}-number-{index}"})


def _mixed_shop(dice: _Dice) -> Shop:
    has = dice.features(
        permutation=0.3,
        setups=0.55,
        buffer=0.25,
        deadlines=0.25,
        downtime=0.3,
        windows=0.3,
        usage=0.3,
        shifts=0.15,
    )
    if "shifts" in has:
        dice.unit = dice.choice([1, 1, 0.5])
    names = [f"M{number + 1}" for number in range(dice.randint(1, 3))]
    jobs = [_job(dice, has, names, f"J{number + 1}") for number in range(dice.randint(1, 4))]
    families = sorted({op.get("family", job["family"]) for job in jobs for op in job["operations"]})
    spare = ["spare"] * dice.chance(0.15)
    dated = any("due" in job for job in jobs)
    measures: list[str] = [measure for measure in MEASURES if dated or measure not in DUE_DATE_MEASURES]
    objective = {
        "combine": dice.choice(["sum", "sum", "sum", "sum", "distance", "distance", "deviation"]),
        "weights": {measure: dice.choice([1, 1, 2, 0.5]) for measure in dice.some(measures, 3)},
    }
    calendar = (
        {"start": datetime(2027, 3, dice.randint(1, 7), 6), "time_unit": "hour"} if "shifts" in has else {}
    )
    return Shop.model_validate(
        {
            "machines": [_machine(dice, has, families, name) for name in names + spare],
            "jobs": jobs,
            "permutation": "permutation" in has,
            "setup_mode": dice.choice(["anticipatory", "attached"]),
            "feed_buffer": dice.randint(2, 6) if "buffer" in has else None,
            "objective": {} if dice.chance(0.2) else objective,
            **calendar,
        }
    )


def _job(dice: _Dice, has: set[str], machines: list[str], name: str) -> Fields:
    operations: list[Fields] = []
    for _ in range(dice.choice([1, 2, 2])):
        if machines:
            chosen = dice.some(machines, dice.choice([1, 2, 3]))
            own_family = {"family": dice.choice(FAMILIES)} if dice.chance(0.15) else {}
            operations.append({"durations": {machine: dice.length(6) for machine in chosen}, **own_family})
            machines = [machine for machine in machines if "permutation" not in has or machine not in chosen]
    optional = {
        "release": dice.time(0, 8),
        "supply_time": dice.time(0, 3),
        "delivery_time": dice.time(0, 4),
        "tardiness_weight": dice.choice([0, 0.5, 2, 3]),
        "earliness_weight": dice.choice([0, 1.5, 2]),
        **({"deadline": dice.time(10, 35)} if "deadlines" in has else {}),
    }
    return {
        "name": name,
        "family": dice.choice(FAMILIES),
        "operations": operations,
        "volume": dice.choice([0, 1, 2, 2.5, 4]),
        **({"due": dice.time(2, 22)} if dice.chance(0.8) else {}),
        **{field: value for field, value in optional.items() if dice.chance(0.45)},
    }


def _machine(dice: _Dice, has: set[str], families: list[str], name: str) -> Fields:
    def spans(most: int) -> list[tuple[float, float]]:
        starts = [dice.time(0, 18) for _ in range(dice.randint(1, 2))]
        return [(start, round(start + dice.time(1, most), 3)) for start in starts]

    fields: Fields = {"name": name, "power": dice.choice([0, 1, 2, 0.5])}
    own = {feature for feature in sorted(has) if dice.chance(0.75)}
    if dice.chance(0.25):
        fields["available_from"] = dice.time(1, 6)
    if "setups" in own:
        fields["setups"] = dice.table(families)
    if "downtime" in own:
        fields["downtime"] = [{"start": start, "end": end} for start, end in spans(5)]
    if "windows" in own:
        fields["maintenance_windows"] = [
            {"earliest_start": first, "latest_start": last, "duration": dice.length(4)}
            for first, last in spans(8)
        ]
    if "usage" in own:
        fields["usage_maintenance"] = {"after": dice.time(1, 8), "duration": dice.length(4)}
    if "shifts" in own:
        days, begins = dice.sample(WEEKDAYS, dice.randint(5, 7)), dice.choice([6, 8, 20])
        fields["shifts"] = [
            {"days": days, "start": time(begins), "end": time((begins + dice.randint(9, 16)) % 24)}
        ]
    return fields


def _brewery(dice: _Dice) -> Brewery:
    worts = [f"W{number + 1}" for number in range(dice.randint(1, 3))]
    houses = [f"H{number + 1}" for number in range(dice.randint(1, 2))]
    stop = {
        "duration": dice.length(3),
        "min_gap": dice.time(0, 8),
        "max_gap": dice.time(8, 14),
        "last": dice.time(-6, 0),
    }
    return Brewery.model_validate(
        {
            "worts": [_wort(dice, houses, name, 6 // len(worts)) for name in worts],
            "brewhouses": [_brewhouse(dice, worts, name) for name in houses],
            "tanks": [
                {"name": f"T{number + 1}", "capacity": dice.randint(2, 4), "available_from": dice.length(5)}
                for number in range(dice.randint(1, 3))
            ],
            "yeast_limits": {yeast: dice.randint(1, 2) for yeast in ("ale", "lager") if dice.chance(0.4)},
            "transfer": dice.length(3),
            "stop": stop if dice.chance(0.45) else None,
            "pace": dice.choice(["normal", "normal", "slow"]),
            "objective": dice.choice(["brewing_end", "transfer_end"]),
        }
    )


def _wort(dice: _Dice, houses: list[str], name: str, most: int) -> Fields:
    return {
        "name": name,
        "demand": 0 if dice.chance(0.1) else dice.randint(2, 2 * most + 2) / 2,
        "yeast": dice.choice(["ale", "lager"]),
        "fermentation": dice.length(9),
        "brewhouses": dice.some(houses, 2) if dice.chance(0.3) else None,
    }


def _brewhouse(dice: _Dice, worts: list[str], name: str) -> Fields:
    return {
        "name": name,
        "cycle": dice.time(2, 3),
        "slow_cycle": dice.time(3, 4),
        "yield": dice.choice([1, 1, 1.5, 2]),
        "available_from": dice.length(3),
        "washes": dice.table(worts) if dice.chance(0.7) else None,
        "short_wash": {"every": dice.randint(1, 3), "duration": dice.length(2)} if dice.chance(0.5) else None,
    }


def _seed(dice: _Dice) -> int:
    return dice.randrange(2**31)


_KINDS: list[tuple[str, Callable[[_Dice], Problem]]] = [
    ("mix", _mixed_shop),
    ("brewery", _brewery),
    ("cell", lambda dice: cell.generate(dice.randint(2, 5), 3, skip_chance=0.25, seed=_seed(dice))),
    ("mix", _mixed_shop),
    ("fjsp", lambda dice: fjsp.generate(3, 3, operations=dice.randint(2, 3), seed=_seed(dice))),
    ("mix", _mixed_shop),
    ("parallel", lambda dice: parallel.generate(dice.randint(3, 5), 2, max_processing=20, seed=_seed(dice))),
    ("mix", _mixed_shop),
    ("brewery", _brewery),
    ("energy", lambda dice: energy.generate(3, 2, operations=2, seed=_seed(dice))),
    ("mix", _mixed_shop),
    ("furniture", lambda dice: furniture.generate(3, 2, seed=_seed(dice))),
    ("mix", _mixed_shop),
    ("brewery", _brewery),
    ("mix", _mixed_shop),
]
