"""The optimum of a tiny shop by trying everything, written apart from the product's solvers.

It covers shops whose earliest times are best: no placed stops, and no measure that idling improves.
"""

from itertools import permutations, product

from cpmodels import Schedule, check


def enumerated_optimum(shop):
    """The least objective, or None if no schedule is feasible."""
    values = (check(shop, schedule) for schedule in _distinct_schedules(shop))
    return min((verdict.objective for verdict in values if verdict.ok), default=None)


def _distinct_schedules(shop):
    steps = [(job, index) for job in shop.jobs for index in range(len(job.operations))]
    seen = set()
    for machines in product(*(job.operations[index].durations for job, index in steps)):
        chosen = {(job.name, index): machine for (job, index), machine in zip(steps, machines, strict=True)}
        for order in _orders(shop):
            entries = _earliest(shop, order, chosen)
            if frozenset(entries) not in seen:
                seen.add(frozenset(entries))
                fields = ("job", "operation", "machine", "setup_start", "start", "end")
                yield Schedule(operations=[dict(zip(fields, entry, strict=True)) for entry in entries])


def _orders(shop):
    if shop.permutation:
        return ([job for job in jobs for _ in job.operations] for jobs in permutations(shop.jobs))
    return _interleavings({job.name: [job] * len(job.operations) for job in shop.jobs})


def _interleavings(left):
    if not any(left.values()):
        yield []
    for name, turns in left.items():
        if turns:
            yield from ([turns[0], *rest] for rest in _interleavings({**left, name: turns[1:]}))


def _earliest(shop, order, chosen):
    machines = {machine.name: machine for machine in shop.machines}
    free = {name: machine.available_from for name, machine in machines.items()}
    ready = {job.name: job.release + job.supply_time for job in shop.jobs}
    done, family, entries = dict.fromkeys(ready, 0), {}, []
    for job in order:
        index = done[job.name]
        machine = machines[chosen[job.name, index]]
        setup = machine.setups.time(family.get(machine.name), job.family_of(index)) if machine.setups else 0
        length = setup + job.operations[index].durations[machine.name]
        begin = max(free[machine.name], ready[job.name] - (0 if shop.setup_mode == "attached" else setup))
        while clash := [
            stop.end for stop in machine.downtime if stop.start < begin + length and begin < stop.end
        ]:
            begin = max(clash)
        free[machine.name] = ready[job.name] = begin + length
        family[machine.name] = job.family_of(index)
        done[job.name] += 1
        entries.append((job.name, index, machine.name, begin, begin + setup, begin + length))
    return entries
