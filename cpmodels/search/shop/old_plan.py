"""An old schedule as the start of a search."""

from collections import Counter
from dataclasses import replace

from cpmodels.base.errors import InputError
from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.parts import Part
from cpmodels.core.shop.replanning.reading import known_entries, to_timetable
from cpmodels.core.shop.scoring import measured
from cpmodels.core.shop.timetable import Timetable
from cpmodels.search.shop.context import ShopSearch
from cpmodels.shop.checker import check_shop
from cpmodels.shop.data import Shop
from cpmodels.shop.schedule import Schedule


def doubts_about(shop: Shop, old: Schedule) -> list[str]:
    """Warnings about possible slips in an edited plan. One that lists an operation twice is refused."""
    counts = Counter((entry.job, entry.operation) for entry in old.operations)
    if repeated := [key for key, count in counts.items() if count > 1]:
        raise InputError(*(f"the old plan lists operation {index} of {job} twice" for job, index in repeated))
    gone = {entry.machine for entry in old.operations} - {machine.name for machine in shop.machines}
    return [
        f"the shop has no machine named {name}, so the old plan's work on it is redone"
        for name in sorted(gone)
    ]


def old_timetable(shop: Shop, old: Schedule, search: ShopSearch, rest: Part | None) -> Timetable | None:
    """The old plan as it stands if it still holds, or else its sequences with new times."""
    whole = rest.whole if rest else search.instance
    if check_shop(shop, old).ok:
        timetable, _ = to_timetable(whole, old)
        if rest is None:
            return measured(whole, timetable)
        tasks = [task for task in timetable.order if task in rest.local]
        return replace(rest, timetable=timetable, tasks=tasks).guide()
    return _retimed(whole, old, search, rest) if search.instance.tasks else None


def _retimed(whole: Instance, old: Schedule, search: ShopSearch, rest: Part | None) -> Timetable | None:
    """New work goes last, on its quickest machine."""
    from cpmodels.search.shop.arrays import to_sequencing

    instance, entries = search.instance, known_entries(whole, old)
    machine_index = {machine.name: m for m, machine in enumerate(instance.machines)}
    machines, keys = [], []
    for task, original in zip(
        instance.tasks, rest.originals if rest else range(len(whole.tasks)), strict=True
    ):
        entry = entries.get(original)
        machine = machine_index.get(entry.machine, -1) if entry else -1
        machines.append(
            machine if machine in task.durations else min(task.durations, key=task.durations.__getitem__)
        )
        keys.append(entry.start if entry else float("inf"))
    for rank, index in enumerate(instance.leading):
        keys[instance.jobs[index].tasks.start] = rank - len(keys)
    for job in instance.jobs:
        for step in job.tasks[1:]:
            keys[step] = keys[step - 1] if instance.permutation else max(keys[step], keys[step - 1])
    order = sorted(range(len(keys)), key=keys.__getitem__)
    return search.decoded(to_sequencing(search.arrays, order, machines), compiled=False)
