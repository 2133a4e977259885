"""Seeded random plants: shops that mix the plain features with order, supplies, modes and pauses.

Times are small and count days, so that a week of shifts is seven steps and tiny plants can be enumerated.
"""

from datetime import datetime
from random import Random

from pydantic import ValidationError

from cpmodels import Shop
from cpmodels.base.budget import Budget
from cpmodels.base.shifts import WEEKDAYS
from cpmodels.search.shop.conflicts.trials import try_shop
from tests.shop.random_shops import FEATURES as PLAIN_FEATURES
from tests.shop.random_shops import IRREGULAR, REGULAR

FEATURES = [*PLAIN_FEATURES, "shifts", "names", "own_setups", "waits", "overlaps", "time_windows", "after"]
FEATURES += ["routes", "links", "back_links", "same_machine", "resources", "resource_downtime", "setters"]
FEATURES += ["resource_shifts", "materials", "modes", "machineless", "pauses", "weights", "then"]
FAMILIES = "AB"
KINDS = ["end-start", "start-start", "end-end", "start-end"]


def random_plant(seed, jobs=2, machines=2, operations=2, features=None, without=(), measures=None):
    """Each job has up to that many `operations`. The plant is valid, but may have no schedule."""
    random = Random(seed)
    if features is None:
        share = random.choice([0.15, 0.3, 0.5])
        features = {name for name in FEATURES if random.random() < share}
    plant = _Plant(random, set(features) - set(without), jobs, machines, operations)
    for _ in range(1000):
        try:
            return Shop(**plant.fields(measures))
        except ValidationError:  # Such as a cycle of links.
            continue
    return Shop(**plant.fields(measures))


def feasible_plant(seed, **options):
    """A random plant and a poor schedule of it, which CP-SAT finds without any heuristic."""
    for attempt in range(100):
        shop = random_plant(seed + 100_000 * attempt, **options)
        if schedule := try_shop(shop, Budget.of(60, iterations=200)).schedule:
            return shop, schedule
    raise AssertionError("no random plant had a schedule")


class _Plant:
    def __init__(self, random, features, jobs, machines, operations):
        self.random, self.features, self.jobs, self.operations = random, features, jobs, operations
        self.machines = [f"M{m}" for m in range(machines)]
        self.unit = 0.5 if "decimals" in features else 1
        # Roughly how many steps a schedule takes.
        self.span = 2 + 2 * jobs * operations // machines
        held = {"resources", "resource_downtime", "resource_shifts", "setters"}
        self.resources = ["crew", "tool"][: random.randint(1, 2)] if features & held else []

    def has(self, feature, chance=1.0):
        return feature in self.features and self.random.random() < chance

    def time(self, least, most):
        return self.random.randint(least, most) * self.unit

    def amounts(self, names, chance):
        return {name: self.time(1, 2) for name in names if self.random.random() < chance}

    def fields(self, measures):
        jobs = [self.job(j) for j in range(self.jobs)]
        return {
            "start": datetime(2027, 3, self.random.randint(1, 7)),
            "time_unit": "day",
            "machines": [self.machine(name) for name in self.machines],
            "jobs": self.random.sample(jobs, len(jobs)),
            "links": self.links(jobs),
            "resources": [self.resource(name) for name in self.resources],
            "materials": [self.material(jobs)] if self.has("materials") else [],
            "permutation": self.has("permutation"),
            "pausable": self.has("pauses", 0.7),
            "setup_mode": "attached" if self.has("attached") else "anticipatory",
            "feed_buffer": self.random.randint(self.jobs - 1, 2 * self.jobs) if self.has("buffer") else None,
            "objective": {
                "combine": "distance" if self.has("distance") else "sum",
                "weights": self.weights(measures),
                "then": [self.weights() for _ in range(self.random.randint(1, 2) * self.has("then"))],
            },
        }

    def weights(self, measures=None):
        choices = REGULAR + ["cost"] * 2 * self.has("modes")
        choices += [*IRREGULAR, "work_in_process", "work_in_process"] * self.has("idling")
        measures = measures or self.random.sample(choices, self.random.randint(1, 2))
        return {measure: self.random.choice([1, 2, 0.5]) for measure in measures}

    def job(self, j):
        random = self.random
        # A permutation shop's job visits no machine twice, and mostly in one direction.
        unvisited = sorted(self.machines, reverse=random.random() < 0.85)
        steps = max(random.randint(1, self.operations), random.randint(1, self.operations))
        steps = min(steps, len(unvisited)) if self.has("permutation") else steps
        job = {
            "name": f"J{j}",
            "operations": [self.operation(o, unvisited, steps - o - 1) for o in range(steps)],
            "family": random.choice(FAMILIES),
            "due": self.time(1, self.span + 2),
            "tardiness_weight": random.randint(0, 3),
            "earliness_weight": random.randint(0, 2),
            "volume": random.randint(0, 2),
        }
        if self.has("dates"):
            job |= {"release": self.time(0, self.span // 2), "supply_time": self.time(0, 1)}
            job["delivery_time"] = self.time(0, 2)
        if self.has("deadlines", 0.5):
            job["deadline"] = self.time(self.span, 3 * self.span)
        if self.has("weights"):
            job["weight"] = random.choice([0, 1, 2, 3, 1.5])
        if j and self.has("after", 0.6):
            job["after"] = [f"J{part}" for part in random.sample(range(j), min(j, random.randint(1, 2)))]
        if self.has("routes", 0.7):
            job["route"] = random.choice(["any_order", "parallel"])
        return job

    def operation(self, o, unvisited, to_come):
        random = self.random
        options = 1 + (self.has("flexible", 0.5) or self.has("modes", 0.5))
        if self.has("permutation"):
            machines = [unvisited.pop() for _ in range(min(options, len(unvisited) - to_come))]
        else:
            machines = random.choices(self.machines, k=options)
        machines = [None if self.has("machineless", 0.4) else machine for machine in machines]
        if None in machines or self.has("modes", 0.7):
            operation = {"modes": [self.mode(machine) for machine in machines]}
        else:
            operation = {"durations": {machine: self.duration() for machine in machines}}
        operation["needs"] = self.amounts(self.resources, 0.5)
        if self.has("materials"):
            operation |= {field: self.amounts(["steel"], 0.4) for field in ("consumes", "produces")}
        if self.has("names"):
            operation["name"] = f"step {o}"
        if self.has("own_setups", 0.6):
            operation["setup"] = self.time(1, 2)
        if self.has("waits", 0.6):
            operation["min_wait"] = self.time(1, 3)
        if self.has("overlaps", 0.7):
            operation["min_wait"] = self.time(-4, -1)
        if self.has("pauses", 0.3):
            operation["pausable"] = random.random() < 0.6
        return operation | self.time_window()

    def time_window(self):
        earliest, few = self.time(0, self.span), min(0.3, 1.5 / self.jobs / self.operations)
        limits = {
            "earliest_start": earliest,
            "latest_start": earliest + self.time(0, self.span),
            "latest_end": earliest + self.time(2, 2 * self.span),
        }
        return {field: limit for field, limit in limits.items() if self.has("time_windows", few)}

    def duration(self):
        return 0 if self.has("zeros", 0.4) else self.time(1, 3)

    def mode(self, machine):
        mode = {"machine": machine, "duration": self.duration()}
        if self.has("modes"):
            mode |= {"needs": self.amounts(self.resources, 0.3), "cost": self.time(0, 4)}
            mode["consumes"] = self.amounts(["steel"], 0.3 * self.has("materials"))
        return mode

    def links(self, jobs):
        """Few of them run against the order of the jobs, since a large plant would else have no schedule."""
        random, links, few = self.random, [], min(1, 2 / self.jobs)
        ways = {
            (job["name"], o): set(each.get("durations") or (mode["machine"] for mode in each["modes"]))
            for job in jobs
            for o, each in enumerate(job["operations"])
        }
        wanted = self.features & {"links", "back_links", "same_machine"} and len(ways) > 1
        for _ in range(random.randint(1, self.jobs) if wanted else 0):
            first, second = random.sample(list(ways), 2)
            if random.random() > few:
                first, second = sorted((first, second), key=list(ways).index)
            link = {"first": first, "second": second, "kind": random.choice(KINDS), "min": self.time(-2, 2)}
            if ways[first] & ways[second] and self.has("same_machine", 0.7):
                link |= {"same_machine": True, "min": random.choice([None, link["min"]])}
            links.append(link)
            if self.has("back_links", 0.7 * few):
                lag = self.time(-1 - self.span, 0)
                links.append({"first": second, "second": first, "kind": random.choice(KINDS), "min": lag})
        return links

    def machine(self, name):
        random = self.random
        machine = {"name": name, "power": random.randint(0, 2)}
        if self.has("dates", 0.5):
            machine["available_from"] = self.time(0, 3)
        if self.has("setups", 0.8) or self.has("setters", 0.5):

            def row():
                return {family: random.choice([0, self.time(0, 3)]) for family in FAMILIES}

            machine["setups"] = {"initial": row(), "between": {family: row() for family in FAMILIES}}
        if self.has("setters", 0.8):
            machine["setup_needs"] = {random.choice(self.resources): self.time(1, 2)}
        if self.has("downtime", 0.8) or self.has("pauses", 0.5):
            machine["downtime"] = self.stops()
        if self.has("shifts", 0.7):
            machine["shifts"] = [self.shift(random.randint(4, 6))]
        if self.has("windows", 0.6):
            start = self.time(0, self.span)
            latest, duration = start + self.time(0, 4), self.time(0, 2)
            machine["maintenance_windows"] = [
                {"earliest_start": start, "latest_start": latest, "duration": duration}
            ]
        if self.has("usage", 0.7):
            machine["usage_maintenance"] = {"after": self.time(1, 4), "duration": self.time(0, 2)}
        return machine

    def stops(self):
        starts = [self.time(0, self.span + 2) for _ in range(self.random.randint(1, 1 + self.span // 4))]
        return [{"start": start, "end": start + self.time(1, 2)} for start in starts]

    def shift(self, days):
        first = self.random.randrange(7)
        clock = "12:00" if self.has("decimals", 0.5) else "00:00"
        return {"days": [WEEKDAYS[(first + day) % 7] for day in range(days)], "start": clock, "end": clock}

    def resource(self, name):
        resource = {"name": name, "capacity": self.time(2, 3)}
        if self.has("resource_downtime", 0.8):
            resource["downtime"] = [
                stop | {"capacity": self.random.choice([0, self.time(0, 4)])} for stop in self.stops()
            ]
        if self.has("resource_shifts", 0.8):
            resource["shifts"] = [self.shift(self.random.randint(4, 6))]
            if self.random.random() < 0.5:
                resource["shifts"].append(self.shift(2) | {"capacity": self.time(0, 4)})
        return resource

    def material(self, jobs):
        """There is about enough in all, but not at first."""
        operations = [operation for job in jobs for operation in job["operations"]]
        used, made = (
            sum(each[field].get("steel", 0) for each in operations) for field in ("consumes", "produces")
        )
        stock = self.time(0, 2)
        late = max(0, used - made - stock) + self.time(0, 1 + self.jobs)
        return {
            "name": "steel",
            "stock": stock,
            "deliveries": [{"time": self.time(0, self.span), "amount": late}],
        }
