"""A solution of the model as a timetable."""

from collections.abc import Sequence

from cpmodels.core.shop.scoring import measured
from cpmodels.core.shop.timetable import Timetable
from cpmodels.cpsat.shop.variables import DEPOT, ShopModel
from cpmodels.cpsat.solver import Values


def read_timetable(model: ShopModel, values: Values) -> Timetable:
    value = values.value
    start = [value(task.start) for task in model.tasks]
    end = [value(task.end) for task in model.tasks]
    setup_start = [value(task.setup_start) for task in model.tasks] if model.instance.has_setups else start
    timetable = Timetable(
        order=_order(model, values, start, end),
        machine=[
            next(m for m, on in task.on.items() if on is model.true or value(on)) for task in model.tasks
        ],
        setup_start=setup_start,
        start=start,
        end=end,
        windows=[[value(variable) for variable in machine.window_starts] for machine in model.machines],
        services={
            task: value(service.start)
            for machine in model.machines
            for task, service in machine.services.items()
            if value(service.due)
        },
        measures={},
        extra_cost=0 if isinstance(model.extra_cost, int) else value(model.extra_cost),
    )
    return measured(model.instance, timetable)


def _order(model: ShopModel, values: Values, start: Sequence[int], end: Sequence[int]) -> list[int]:
    jobs = model.instance.jobs
    if model.ranks:
        ranked = sorted(range(len(jobs)), key=lambda job: values.value(model.ranks[job]))
        return [task for job in ranked for task in jobs[job].tasks]
    order = sorted(range(len(start)), key=lambda task: (start[task], end[task]))
    empty = {task for task in order if start[task] == end[task]}
    return _untie(model, values, order, empty) if empty else order


def _untie(model: ShopModel, values: Values, order: list[int], empty: set[int]) -> list[int]:
    """Times do not order empty operations at one moment, so follow the circuits among them."""
    import networkx as nx

    arcs = [
        (before, after)
        for machine in model.machines
        for (before, after), follows in machine.arcs.items()
        if DEPOT not in (before, after) and (before in empty or after in empty) and values.value(follows)
    ]
    if not arcs:
        return order
    graph: nx.DiGraph[int] = nx.DiGraph(arcs)
    graph.add_nodes_from(order)
    for job in model.instance.jobs:
        nx.add_path(graph, job.tasks)
    position = {task: index for index, task in enumerate(order)}
    try:
        return list(nx.lexicographical_topological_sort(graph, key=position.__getitem__))
    except nx.NetworkXUnfeasible:
        # Two jobs can cross in no time at all. The checker then finds the machines' order itself.
        return order
