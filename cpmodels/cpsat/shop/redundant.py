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
    for m, machine in enumerate(instance.machines):
        tasks = instance.eligible[m]
        if not tasks:
            continue
        set_up_ahead = machine.has_setups and not instance.attached
        heads = [
            instance.jobs[instance.tasks[t].job].arrival if machine.has_setups else model.head[t]
            for t in tasks
        ]
        head = max(machine.ready, 0 if set_up_ahead else min(heads))
        margins = head + max(min(model.tail[task] for task in tasks), machine.tail)
        if not any(len(model.tasks[task].on) == 1 for task in tasks):
            # It may stay idle, and then its ready time says nothing about the makespan.
            margins = min(margins, *(model.head[task] + model.tail[task] for task in tasks))
        model.cp.add(margins + model.load(m) <= makespan)


def bound_by_machine_pools(model: ShopModel) -> None:
    """Tasks that are confined to a pool of k machines run at most k at a time."""
    tasks = model.instance.tasks
    pools = Counter(frozenset(task.durations) for task in tasks if len(task.durations) > 1)
    everything = frozenset().union(*pools)
    common = [pool for pool, count in pools.most_common(MAX_POOLS) if count > 2 * len(pool)]
    for pool in dict.fromkeys([*common, everything] if pools else []):
        inside = [model.tasks[t].interval for t, task in enumerate(tasks) if task.durations.keys() <= pool]
        model.cp.add_cumulative(inside, [1] * len(inside), len(pool))
