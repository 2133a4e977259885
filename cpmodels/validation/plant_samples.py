"""Turns a small random shop into a plant, with any mix of the fields that real plants add."""

from contextlib import suppress
from datetime import datetime, time
from itertools import combinations

from pydantic import ValidationError

from cpmodels.shop.data import DUE_DATE_MEASURES, MEASURES, WEEKDAYS, Shop
from cpmodels.validation.sampler import Fields, Sampler

# Shifts make the horizon weeks long, and proofs slow.
MAX_OPERATIONS, MAX_OPERATIONS_IN_SHIFTS = 6, 4
MAX_DRAWS = 50
CHANCES = {
    **dict.fromkeys(["names", "own_setups", "waits", "time_windows", "after", "weights"], 0.25),
    **dict.fromkeys(["routes", "links", "modes", "materials"], 0.35),
    "resources": 0.5,
    "setters": 0.3,
    "pauses": 0.4,
    "shifts": 0.1,
    "then": 0.12,
    "no_machines": 0.08,
}
LINK_KINDS = ("end-start", "start-start", "end-end", "start-end")


def as_plant(shop: Shop, sampler: Sampler) -> Shop:
    """A draw that contradicts itself, as a cycle of links can, is made again, a few times."""
    has = sampler.features(**CHANCES)
    for _ in range(MAX_DRAWS):
        with suppress(ValidationError):
            return Shop.model_validate(_PlantDraw(shop, sampler, has).fields)
    return shop


class _PlantDraw:
    def __init__(self, shop: Shop, sampler: Sampler, has: set[str]) -> None:
        self.sampler, self.has = sampler, has
        self.fields: Fields = shop.model_dump()
        if "shifts" in has and sampler.unit >= 0.5:
            self.fields |= {"start": datetime(2027, 3, sampler.randint(1, 7), 6), "time_unit": "hour"}
        self.jobs = self.fields["jobs"] = self._resized(self.fields["jobs"])
        self.resources = ["crew", "tool"][: sampler.randint(1, 2)] if has & {"resources", "setters"} else []
        self.materials = ["steel", "paint"][: sampler.randint(1, 2)] if "materials" in has else []
        self.fields["resources"] = [self._resource(name) for name in self.resources]
        self.fields["materials"] = [self._material(name) for name in self.materials]
        self.fields["pausable"] = self._draws("pauses", 0.7)
        if "no_machines" in has:
            self.fields["machines"] = []
        for machine in self.fields["machines"]:
            self._add_to_machine(machine)
        for job in self.jobs:
            self._add_to_job(job)
        self._add_assemblies()
        self._add_links()
        self._add_to_objective(self.fields["objective"])

    def _draws(self, feature: str, probability: float) -> bool:
        return feature in self.has and self.sampler.chance(probability)

    def _resized(self, jobs: list[Fields]) -> list[Fields]:
        """Longer routes, for fewer jobs."""
        kept, room = [], MAX_OPERATIONS if self.fields["start"] is None else MAX_OPERATIONS_IN_SHIFTS
        for job in jobs:
            operations = list(job["operations"])
            if not self.fields["permutation"] and self.sampler.chance(0.4):
                borrowed = self.sampler.choice(self.sampler.choice(jobs)["operations"])
                operations.append(dict(borrowed))
            if room:
                kept.append(job | {"operations": operations[:room]})
                room = max(0, room - len(operations))
        return kept

    def _amounts(self, names: list[str], probability: float) -> dict[str, float]:
        amounts = [1, 1, 1, 1, 1, 2, 0.5, 0]
        return {name: self.sampler.choice(amounts) for name in names if self.sampler.chance(probability)}

    def _downtime(self) -> Fields:
        start = self.sampler.time(0, 12)
        return {"start": start, "end": round(start + self.sampler.time(1, 5), 3)}

    def _shifts(self) -> list[Fields]:
        """Short ones near time 0, which may touch or overlap."""
        sampler = self.sampler
        if self.fields["start"] is None or not sampler.chance(0.7):
            return []
        days = sampler.sample(WEEKDAYS, sampler.randint(5, 7))
        hours = sampler.sample([5, 6, 8, 11, 13], sampler.randint(1, 2))
        return [
            {"days": days, "start": time(hour), "end": time(hour + sampler.randint(3, 9))} for hour in hours
        ]

    def _resource(self, name: str) -> Fields:
        sampler = self.sampler
        stops = [self._downtime() for _ in range(sampler.choice([0, 1, 1, 2]))]
        return {
            "name": name,
            "capacity": sampler.choice([1, 1, 2, 2, 2.5, 3]),
            "shifts": [shift | {"capacity": sampler.choice([None, None, 1, 3])} for shift in self._shifts()],
            "downtime": [stop | {"capacity": sampler.choice([0, 0, 0, 1, 1.5, 3])} for stop in stops],
        }

    def _material(self, name: str) -> Fields:
        sampler = self.sampler
        deliveries = [
            {"time": sampler.time(0, 14), "amount": sampler.choice([1, 2, 3.5])}
            for _ in range(sampler.randint(0, 2))
        ]
        if sampler.chance(0.7):
            # A late one keeps most shops feasible.
            deliveries.append({"time": sampler.time(12, 20), "amount": 9})
        return {"name": name, "stock": sampler.choice([0, 1, 1.5, 2, 3]), "deliveries": deliveries}

    def _add_to_machine(self, machine: Fields) -> None:
        if "setters" in self.has:
            machine["setup_needs"] = self._amounts(self.resources, 0.8)
        if self._draws("pauses", 0.6):
            machine["downtime"] = [*machine["downtime"], self._downtime()]
            machine["shifts"] = machine["shifts"] or (self._shifts() if self.sampler.chance(0.5) else [])

    def _add_to_job(self, job: Fields) -> None:
        if self._draws("routes", 0.7):
            job["route"] = self.sampler.choice(["any_order", "parallel"])
        if self._draws("weights", 0.7):
            job["weight"] = self.sampler.choice([0, 0.5, 2, 3])
        for index, operation in enumerate(job["operations"]):
            if self._draws("names", 0.7):
                operation["name"] = f"step {index + 1}"
            self._add_times(operation)
            self._add_amounts(operation)
            if "no_machines" in self.has or self._draws("modes", 0.6):
                operation.update(modes=self._modes(operation["durations"]), durations={})

    def _add_times(self, operation: Fields) -> None:
        sampler = self.sampler
        if self._draws("own_setups", 0.6) or self._draws("setters", 0.4):
            operation["setup"] = sampler.length(3)
        if self._draws("waits", 0.7):
            operation["min_wait"] = sampler.time(-5, 4)
        if self._draws("pauses", 0.3):
            operation["pausable"] = sampler.chance(0.5)
        if self._draws("time_windows", 0.5):
            earliest = sampler.time(0, 12)
            limits = {
                "earliest_start": earliest,
                "latest_start": round(earliest + sampler.choice([0, sampler.time(3, 14)]), 3),
                "latest_end": round(earliest + sampler.time(6, 20), 3),
            }
            operation.update({field: limits[field] for field in sampler.some(list(limits), 2)})

    def _add_amounts(self, operation: Fields) -> None:
        operation["needs"] = self._amounts(self.resources, 0.6 if "resources" in self.has else 0)
        operation["consumes"] = self._amounts(self.materials, 0.45)
        operation["produces"] = self._amounts(self.materials, 0.3)

    def _modes(self, durations: dict[str, float]) -> list[Fields]:
        """Two may share a machine, and one may have none."""
        sampler = self.sampler
        machines: list[str | None] = [None] if "no_machines" in self.has else [*durations, *durations, None]
        return [
            {
                "machine": sampler.choice(machines),
                "duration": sampler.length(6),
                "needs": self._amounts(self.resources, 0.3),
                "consumes": self._amounts(self.materials, 0.25),
                "cost": sampler.choice([0, 1, 2.5, 6]),
            }
            for _ in range(sampler.choice([1, 2, 2, 3]))
        ]

    def _add_assemblies(self) -> None:
        for part, assembly in combinations(self.sampler.sample(self.jobs, len(self.jobs)), 2):
            if self._draws("after", 0.5):
                assembly["after"] = [*assembly["after"], part["name"]]

    def _add_links(self) -> None:
        references = [(job["name"], index) for job in self.jobs for index in range(len(job["operations"]))]
        if "links" not in self.has or len(references) < 2:
            return
        sampler, links = self.sampler, []
        for _ in range(sampler.randint(1, 2)):
            first, second = sampler.sample(references, 2)
            least = sampler.choice([0, 0, sampler.time(-4, 5), sampler.time(-4, 5), None])
            links.append(self._link(first, second, least) | {"same_machine": sampler.chance(0.3)})
            if sampler.chance(0.3):
                # One that leads back limits the lag from above.
                links.append(self._link(second, first, sampler.time(-12, 0)))
        self.fields["links"] = links

    def _link(self, first: tuple[str, int], second: tuple[str, int], least: float | None) -> Fields:
        return {"first": first, "second": second, "kind": self.sampler.choice(LINK_KINDS), "min": least}

    def _add_to_objective(self, objective: Fields) -> None:
        sampler = self.sampler
        if self._draws("modes", 0.4):
            objective["weights"] = {**objective["weights"], "cost": sampler.choice([1, 0.5])}
        if objective["combine"] == "deviation" and sampler.chance(0.5):
            # Each of its ideals is one more test.
            objective["combine"] = "sum"
        dated = any(job["due"] is not None for job in self.jobs)
        measures: list[str] = [measure for measure in MEASURES if dated or measure not in DUE_DATE_MEASURES]
        if "then" in self.has:
            objective["then"] = [
                {measure: sampler.choice([1, 1, 0.5]) for measure in sampler.some(measures, 2)}
                for _ in range(sampler.choice([1, 1, 2]))
            ]
