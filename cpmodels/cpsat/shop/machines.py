"""The rules that every machine has."""

from cpmodels.cpsat.shop.variables import ShopModel


def choose_machines(model: ShopModel) -> None:
    """An operation runs on one of its machines, for its duration there, once that machine is ready."""
    cp = model.cp
    for index, (task, variables) in enumerate(zip(model.instance.tasks, model.tasks, strict=True)):
        model.budget.require_time()
        if len(variables.on) > 1:
            cp.add_exactly_one(variables.on.values())
        for machine, chosen in variables.on.items():
            if not isinstance(variables.duration, int):
                cp.add(variables.duration == task.durations[machine]).only_enforce_if(chosen)
            ready = model.instance.machines[machine].ready
            if ready > (
                model.instance.margins[index].head if variables.setup_start is variables.start else 0
            ):
                cp.add(variables.setup_start >= ready).only_enforce_if(chosen)


def occupy_machines(model: ShopModel) -> None:
    """On a machine without setups, an operation's block is the operation itself."""
    for m, machine in enumerate(model.instance.machines):
        model.budget.require_time()
        for index in () if machine.has_setups else model.instance.eligible[m]:
            task, duration = model.tasks[index], model.instance.tasks[index].durations[m]
            if task.setup_start is not task.start:
                model.cp.add(task.setup_start == task.start).only_enforce_if(task.on[m])
            model.machines[m].blocks[index] = (
                task.interval
                if len(task.on) == 1
                else model.cp.new_optional_fixed_size_interval_var(task.start, duration, task.on[m], "")
            )


def forbid_overlaps(model: ShopModel) -> None:
    """A machine's blocks and stops do not overlap."""
    later = set(model.frame.later)
    for machine in model.machines:
        blocks = [block for task, block in machine.blocks.items() if machine.stops or task not in later]
        model.cp.add_no_overlap(blocks + machine.stops)
