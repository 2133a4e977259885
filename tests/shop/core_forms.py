"""Random instances with all that the core form can state, and their rules written out plainly."""

from dataclasses import replace
from itertools import combinations, product
from random import Random

from cpmodels import Shop
from cpmodels.base.budget import Budget
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.instance import Arc, Event, Mode, Need, Resource, Shortfall
from cpmodels.search.options import Options
from cpmodels.search.run import Journal, Run
from cpmodels.search.shop.context import ShopJudge, ShopSearch
from cpmodels.search.shop.starts import best_rule

HORIZON = 60


def search_of(instance, iterations=2):
    run = Run(Options(workers=1), Budget.of(600, iterations), ShopJudge(None, instance), Journal())
    return ShopSearch(instance, run)


def dispatched_search(instance, iterations=2):
    search = search_of(instance, iterations)
    best_rule(search, search.run.budget)
    return search


def random_instance(seed, jobs=2, max_lags=False):
    """Jobs of two tasks on two machines without setups, with links, a resource and any modes."""
    random = Random(seed)
    measure = random.choice(["makespan", "tardiness", "completion_time"])
    shop = Shop(
        machines=[{"name": "M"}, {"name": "N", "downtime": [{"start": 2, "end": 3}]}],
        jobs=[
            {"name": f"J{j}", "due": random.randint(1, 2 * jobs), "operations": [{"durations": {"M": 1}}] * 2}
            for j in range(jobs)
        ],
        objective={"weights": {measure: 1}},
    )
    instance = to_instance(shop)

    def mode():
        needs = (Need(0, random.randint(1, 2)),) * (random.random() < 0.6)
        return Mode(random.choice([0, 1, None]), random.randint(1, 3), needs)

    def arc(before, after):
        least = random.randint(-1, 2)
        most = least + random.randint(0, 3) if max_lags and random.random() < 0.6 else None
        return Arc(
            before, after, least, most, random.choice([Event.START, Event.END]), random.choice(list(Event))
        )

    tasks = [
        task._replace(modes=tuple(dict.fromkeys(mode() for _ in range(random.randint(1, 2)))))
        for task in instance.tasks
    ]
    pairs = list(combinations(random.sample(range(len(tasks)), len(tasks)), 2))
    return replace(
        instance,
        tasks=tasks,
        jobs=[job._replace(first=job.tasks, last=job.tasks, route="parallel") for job in instance.jobs],
        arcs=[arc(*pair) for pair in random.sample(pairs, min(len(pairs), jobs + 1))],
        resources=[Resource("crew", 2, [Shortfall(4, 6, random.randint(1, 2))])],
        horizon=HORIZON * jobs,
    )


def value_of(instance, modes, starts):
    """The objective of the first tasks in these modes from these starts, or None if they break a rule."""
    ends = [start + mode.duration for start, mode in zip(starts, modes, strict=False)]
    times = {Event.TAKEN: starts, Event.START: starts, Event.END: ends}
    for arc in instance.arcs:
        if max(arc.before, arc.after) < len(starts):
            lag = times[arc.target][arc.after] - times[arc.source][arc.before]
            if lag < arc.least or (arc.most is not None and lag > arc.most):
                return None
    for now in range(max(ends)):
        running = [mode for mode, start, end in zip(modes, starts, ends, strict=False) if start <= now < end]
        for m, machine in enumerate(instance.machines):
            down = any(start <= now < end for start, end in machine.downtime)
            if sum(mode.machine == m for mode in running) + down > 1:
                return None
        [resource] = instance.resources
        missing = sum(amount for start, end, amount in resource.calendar if start <= now < end)
        if sum(need.amount for mode in running for need in mode.needs) > resource.capacity - missing:
            return None
    done = [max(ends[job.tasks.start : job.tasks.stop], default=0) for job in instance.jobs]
    late = [max(0, time - job.due) for time, job in zip(done, instance.jobs, strict=True)]
    [measure] = instance.goal.coefficients
    return {"makespan": max(done), "completion_time": sum(done), "tardiness": sum(late)}[measure]


def optimum_by_trying_all_starts(instance, latest_start=16):
    best = None

    def extend(modes, starts):
        nonlocal best
        value = value_of(instance, modes, starts) if starts else 0
        if value is None or (best is not None and value >= best):
            return
        if len(starts) == len(modes):
            best = value
            return
        for start in range(latest_start + 1):
            extend(modes, [*starts, start])

    for modes in product(*(task.modes for task in instance.tasks)):
        extend(modes, [])
    return best
