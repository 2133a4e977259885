"""Seeded random shops that mix every feature."""

from itertools import count
from random import Random

from cpmodels import Shop, check, solve
from cpmodels.shop.measures import completions

REGULAR = [
    "makespan",
    "completion_time",
    "flow_time",
    "tardiness",
    "max_tardiness",
    "tardy_jobs",
    "setup_time",
]
IRREGULAR = ["earliness", "earliness_tardiness", "early_jobs", "energy"]
FEATURES = [
    "flexible",
    "permutation",
    "setups",
    "attached",
    "zeros",
    "dates",
    "deadlines",
    "buffer",
    "downtime",
]
FEATURES += ["windows", "usage", "idling", "distance", "decimals"]


def random_shop(seed, jobs=3, machines=3, without=(), features=None, measures=None):
    random = Random(seed)
    if features is None:
        features = {name for name in FEATURES if random.random() < 0.35} - set(without)
    unit = 0.25 if "decimals" in features else 1

    def time(least, most):
        return random.randint(least, most) * unit

    names = [f"M{m}" for m in range(machines)]
    measures = measures or random.sample(REGULAR + IRREGULAR * ("idling" in features), random.randint(1, 3))
    return Shop(
        machines=[_machine(name, features, random, time) for name in names],
        jobs=[_job(f"J{j}", jobs, names, features, random, time) for j in range(jobs)],
        permutation="permutation" in features,
        setup_mode="attached" if "attached" in features else "anticipatory",
        feed_buffer=random.randint(1, 2 * jobs) if "buffer" in features else None,
        objective={
            "combine": "distance" if "distance" in features else "sum",
            "weights": {measure: random.choice([1, 2, 0.5]) for measure in measures},
        },
    )


def feasible_shop(seed, **options):
    """A random shop and a poor schedule of it. Two in three have deadlines or a buffer that bind."""
    for attempt in range(100):
        shop = random_shop(seed + 1000 * attempt, without=["deadlines", "buffer"], **options)
        if (first := solve(shop, iterations=0, workers=1)).schedule:
            return (_tightened(shop, first, Random(seed)) if seed % 3 else shop), first
    raise AssertionError("no random shop had a schedule")


def _tightened(shop, result, random):
    """The shop with deadlines and a feed buffer that the result only just keeps."""
    done, fields = completions(shop, result.schedule), shop.model_dump()
    for job in fields["jobs"]:
        if random.random() < 0.4:
            job["deadline"] = done[job["name"]] + random.choice([0, 0, 2])
    if random.random() < 0.3:
        return Shop(**fields)
    roomier = (Shop(**fields | {"feed_buffer": room}) for room in count())
    return next(each for each in roomier if check(each, result).ok)


def _job(name, jobs, machines, features, random, time):
    route = random.sample(machines, len(machines))
    if ("permutation" in features and random.random() < 0.9) or "one way" in features:
        route.sort()
    operations = []
    while route and (not operations or random.random() < 0.8):
        options = [route.pop(0)]
        if "flexible" in features and random.random() < 0.5:
            options += route[:1] if "permutation" in features else [random.choice(machines)]
            route = route[1:] if "permutation" in features else route
        zero = "zeros" in features and random.random() < 0.4
        operations.append({"durations": {m: 0 if zero else time(1, 7) for m in options}})
        if random.random() < 0.1:
            operations[-1]["family"] = random.choice("ABC")
        if len(machines) > 2 and random.random() < 0.15 and "no skips" not in features:
            route = route[1:]
    job = {"name": name, "operations": operations, "family": random.choice("ABC"), "due": time(4, 7 * jobs)}
    job |= {
        "tardiness_weight": random.randint(0, 3),
        "earliness_weight": random.randint(0, 2),
        "volume": random.randint(0, 3),
    }
    if "dates" in features:
        job |= {"release": time(0, 3 * jobs), "supply_time": time(0, 2), "delivery_time": time(0, 4)}
    if "deadlines" in features and random.random() < 0.5:
        job["deadline"] = time(4 * jobs, 14 * jobs)
    return job


def _machine(name, features, random, time):
    machine = {"name": name, "power": random.randint(0, 3)}
    if "dates" in features:
        machine["available_from"] = time(0, 5)
    if "setups" in features and random.random() < 0.8:

        def row():
            return {family: random.choice([0, time(0, 2), time(0, 8)]) for family in "ABC"}

        machine["setups"] = {"initial": row(), "between": {family: row() for family in "ABC"}}
    if "downtime" in features:
        starts = [time(0, 25) for _ in range(random.randint(0, 3))]
        machine["downtime"] = [{"start": start, "end": start + time(1, 4)} for start in starts]
    if "windows" in features:
        starts = [time(0, 20) for _ in range(random.randint(0, 2))]
        machine["maintenance_windows"] = [
            {"earliest_start": start, "latest_start": start + time(2, 10), "duration": time(0, 3)}
            for start in starts
        ]
    if "usage" in features and random.random() < 0.7:
        machine["usage_maintenance"] = {"after": time(1, 9), "duration": time(0, 3)}
    return machine
