"""An old schedule as the start of a search."""

import math
from collections import Counter
from dataclasses import replace

from cpmodels.base.errors import InputError
from cpmodels.core.shop.instance import Instance, Mode, Task
from cpmodels.core.shop.replanning.reading import known_entries, to_timetable
from cpmodels.core.shop.scoring import measured
from cpmodels.core.shop.timetable import Timetable
from cpmodels.search.shop import starts
from cpmodels.search.shop.context import ShopSearch
from cpmodels.shop.checker import check_shop
from cpmodels.shop.data import Shop
from cpmodels.shop.schedule import Schedule, ScheduledOperation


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


def old_timetable(shop: Shop, old: Schedule, search: ShopSearch) -> Timetable | None:
    """The old plan as it stands if it still holds, or else its sequences with new times."""
    instance = search.instance
    if not check_shop(shop, old).ok:
        return _retimed(old, search) if instance.open_tasks else None
    timetable, _ = to_timetable(instance, old)
    open_tasks = [task for task in timetable.order if task not in instance.constants]
    return measured(instance, replace(timetable, order=[*instance.order.earlier, *open_tasks]))


def _retimed(old: Schedule, search: ShopSearch) -> Timetable | None:
    """New work goes last, in its quickest mode."""
    instance = search.instance
    entries = known_entries(instance, old)
    modes = [_old_mode(instance, task, entries.get(index)) for index, task in enumerate(instance.tasks)]
    keys = [entries[task].start if task in entries else math.inf for task in range(len(modes))]
    for rank, index in enumerate(instance.leading):
        keys[instance.jobs[index].tasks.start] = rank - len(keys)
    for job in instance.jobs:
        for step in job.tasks[1:]:
            keys[step] = keys[step - 1] if instance.permutation else max(keys[step], keys[step - 1])
    return starts.retimed(search, sorted(range(len(keys)), key=keys.__getitem__), modes)


def _old_mode(instance: Instance, task: Task, entry: ScheduledOperation | None) -> Mode:
    for mode in task.modes:
        if entry and mode.machine is not None and instance.machines[mode.machine].name == entry.machine:
            return mode
    return min(task.modes, key=lambda mode: mode.duration)
