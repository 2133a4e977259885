"""Constraints that rule nothing out, but strengthen the bound."""

from collections import Counter

from cpmodels.cpsat.shop.variables import ShopModel

# Each pool costs a cumulative constraint, so only the most common ones get one.
MAX_POOLS = 12


def bound_by_machine_load(model: ShopModel) -> None:
    """A machine's work fits between its earliest start and the makespan, less the shortest tail."""
    instance, makespan = model.instance, model.measures.get("makespan")
    if makespan is None or not (instance.flexible or instance.has_setups):
        return
    for m, (machine, tasks) in enumerate(zip(instance.machines, instance.eligible, strict=True)):
        if not tasks:
            continue
        margins = [instance.margins[task] for task in tasks]
        head = min(margin.head for margin in margins)
        if machine.has_setups:
            # The load includes the first setup, which may run before the task could start.
            head = (
                min(instance.jobs[instance.tasks[t].job].arrival for t in tasks) if instance.attached else 0
            )
        idle = max(machine.ready, head) + max(machine.tail, min(margin.tail for margin in margins))
        if all(len(instance.tasks[task].durations) > 1 for task in tasks):
            # It may get no work, and then its ready time says nothing about the makespan.
            idle = min(idle, *(margin.head + margin.tail for margin in margins))
        model.cp.add(idle + model.load(m) <= makespan)


def bound_by_machine_pools(model: ShopModel) -> None:
    """Tasks that are confined to a pool of k machines run at most k at a time."""
    tasks = model.instance.tasks
    pools = Counter(frozenset(task.durations) for task in tasks if len(task.durations) > 1)
    everything = frozenset().union(*pools)
    common = [pool for pool, count in pools.most_common(MAX_POOLS) if count > 2 * len(pool)]
    for pool in dict.fromkeys([*common, everything] if pools else []):
        inside = [model.tasks[t].interval for t, task in enumerate(tasks) if task.durations.keys() <= pool]
        model.cp.add_cumulative(inside, [1] * len(inside), len(pool))
