"""Resources that tasks share."""

from ortools.sat.python.cp_model import IntervalVar

from cpmodels.cpsat.shop.variables import ShopModel


def respect_capacities(model: ShopModel) -> None:
    """What the tasks hold of a resource, with what its calendar takes away, fits in its capacity."""
    cp, resources = model.cp, model.instance.resources
    if not resources:
        return
    holds: list[list[tuple[IntervalVar, int]]] = [[] for _ in resources]
    for task in model.tasks:
        for mode, chosen in task.chosen.items():
            for need in mode.needs:
                interval = model.optional_interval(task.start, mode.duration, task.end, chosen)
                holds[need.resource].append((interval, need.amount))
    for resource, held in zip(resources, holds, strict=True):
        for start, end, amount in resource.calendar:
            if start < model.horizon and end > model.instance.now:
                held.append((cp.new_fixed_size_interval_var(start, end - start, ""), amount))
        cp.add_cumulative(
            [interval for interval, _ in held], [amount for _, amount in held], resource.capacity
        )
