"""The data that plant.mzn takes besides that of shop.mzn, a function for each include file."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import accumulate, pairwise

from cpmodels.core.shop.instance import Event, Instance, Machine, Mode, Need
from cpmodels.minizinc.dzn import Data, Identifier, Table, columns

_EVENTS = {
    Event.TAKEN: Identifier("is_taken"),
    Event.START: Identifier("starts"),
    Event.END: Identifier("ends"),
}
_STAND_IN = Machine("", 0, {}, {}, (), (), None, 0)


def with_stand_ins(instance: Instance) -> Instance:
    """Each task that can do without a machine gets one of its own for that, after the shop's."""
    tasks, machines = list(instance.tasks), list(instance.machines)
    for index, task in enumerate(tasks):
        if None in task.machines:
            modes = (
                mode._replace(machine=len(machines)) if mode.machine is None else mode for mode in task.modes
            )
            tasks[index] = task._replace(modes=tuple(modes))
            machines.append(_STAND_IN)
    return replace(instance, tasks=tasks, machines=machines)


def all_modes(instance: Instance) -> list[Mode]:
    """In the order of the model's MODE."""
    return [mode for task in instance.tasks for mode in task.modes]


def mode_numbers(instance: Instance, chosen: Iterable[Mode]) -> list[int]:
    """The index in MODE of each task's chosen mode."""
    triples = zip(_mode_ranges(instance), instance.tasks, chosen, strict=True)
    return [numbers[task.modes.index(mode)] for numbers, task, mode in triples]


def _mode_ranges(instance: Instance) -> list[range]:
    firsts = accumulate((len(task.modes) for task in instance.tasks), initial=1)
    return [range(first, stop) for first, stop in pairwise(firsts)]


def _modes(instance: Instance) -> Data:
    modes = all_modes(instance)
    return {
        "STAND_IN": {m for m, machine in enumerate(instance.machines, 1) if machine is _STAND_IN},
        "modes": len(modes),
        "modes_of": [set(numbers) for numbers in _mode_ranges(instance)],
        "mode_machine": [mode.machine + 1 for mode in modes if mode.machine is not None],
        "mode_duration": [mode.duration for mode in modes],
        "mode_cost": [mode.cost for mode in modes],
        "mode_number": [-1 if mode.number is None else mode.number for mode in modes],
    }


def _lags(instance: Instance) -> Data:
    arcs, horizon = instance.arcs, instance.horizon
    return {
        "arcs": len(arcs),
        "arc_before": [arc.before + 1 for arc in arcs],
        "arc_after": [arc.after + 1 for arc in arcs],
        "arc_source": [_EVENTS[arc.source] for arc in arcs],
        "arc_target": [_EVENTS[arc.target] for arc in arcs],
        "least_lag": [max(arc.least, -horizon) for arc in arcs],
        "most_lag": [_at_most(arc.most, horizon) for arc in arcs],
        "IN_SEQUENCE": _jobs_with_route(instance, "sequence"),
    }


def _same_machine(instance: Instance) -> Data:
    pairs = [(first + 1, second + 1) for first, second in instance.same_machine]
    return {"pairs": len(pairs), **columns(pairs, "pair_first", "pair_second")}


def _time_windows(instance: Instance) -> Data:
    return {
        "earliest_start": [task.earliest_start for task in instance.tasks],
        "latest_start": [_at_most(task.latest_start, instance.horizon) for task in instance.tasks],
        "latest_end": [_at_most(task.latest_end, instance.horizon) for task in instance.tasks],
    }


def _resources(instance: Instance) -> Data:
    numbered, modes = list(enumerate(instance.resources, 1)), all_modes(instance)
    shortfalls = [(r, *shortfall) for r, resource in numbered for shortfall in resource.calendar]
    closures = [(r, *span) for r, resource in numbered for span in resource.closed]
    setters = {mode.machine: mode.setup_needs for mode in modes}
    setup_needs = (setters.get(m, ()) if each.has_setups else () for m, each in enumerate(instance.machines))
    return {
        "resources": len(numbered),
        "capacity": [resource.capacity for resource in instance.resources],
        "need": _amounts(("MODE", "RESOURCE"), (mode.needs for mode in modes), len(numbered)),
        "setup_need": _amounts(("MACHINE", "RESOURCE"), setup_needs, len(numbered)),
        "shortfalls": len(shortfalls),
        **columns(shortfalls, "short_resource", "short_start", "short_end", "short_amount"),
        "closures": len(closures),
        **columns(closures, "closed_resource", "closed_start", "closed_end"),
    }


def _materials(instance: Instance) -> Data:
    materials, count = instance.materials, len(instance.materials)
    receipts = [(k, *change) for k, material in enumerate(materials, 1) for change in material.changes]
    return {
        "materials": count,
        "stock": [material.stock for material in materials],
        "consumes": _amounts(("MODE", "MATERIAL"), (mode.consumes for mode in all_modes(instance)), count),
        "produces": _amounts(("TASK", "MATERIAL"), (task.produces for task in instance.tasks), count),
        "receipts": len(receipts),
        **columns(receipts, "receipt_material", "receipt_time", "receipt_amount"),
    }


def _jobs_with_route(instance: Instance, route: str) -> set[int]:
    return {j for j, job in enumerate(instance.jobs, 1) if job.route == route}


def _at_most(limit: int | None, horizon: int) -> int:
    return horizon if limit is None else min(limit, horizon)


def _amounts(index_sets: tuple[str, str], rows: Iterable[Iterable[Need]], width: int) -> Table:
    return Table(index_sets, [[row.get(index, 0) for index in range(width)] for row in map(dict, rows)])


# Each takes an instance `with_stand_ins`.
DATA_OF_PLANT_PART: dict[str, Callable[[Instance], Data]] = {
    "modes": _modes,
    "lags": _lags,
    "any_order": lambda instance: {"IN_ANY_ORDER": _jobs_with_route(instance, "any_order")},
    "same_machine": _same_machine,
    "time_windows": _time_windows,
    "own_setups": lambda instance: {"own_setup": [task.setup for task in instance.tasks]},
    "resources": _resources,
    "materials": _materials,
    "pauses": lambda instance: {"PAUSABLE": {t for t, task in enumerate(instance.tasks, 1) if task.pausable}},
    "weights": lambda instance: {"job_weight": [job.weight for job in instance.jobs]},
    "operation_names": lambda instance: {"task_name": [task.name or "" for task in instance.tasks]},
}
