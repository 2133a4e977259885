"""The order of the tasks on a machine: what a repair keeps of it, and who directly follows whom."""

from collections.abc import Iterator
from itertools import pairwise

from cpmodels.cpsat.shop.variables import DEPOT, ShopModel


def keep_frame(model: ShopModel) -> None:
    """Tasks that a repair does not free stay in order."""
    for m in range(len(model.machines) if model.frame.held else 0):
        free, kept, later = _by_freedom(model, m)
        for before, after in pairwise(kept + later):
            model.cp.add(model.tasks[before].end <= model.tasks[after].setup_start)
        for task in free if later else ():
            in_time = model.tasks[task].end <= model.tasks[later[0]].setup_start
            model.cp.add(in_time).only_enforce_if(model.tasks[task].on[m])


def link_neighbours(model: ShopModel) -> None:
    """Where setups or usage depend on the operation directly before, a machine's work is a circuit."""
    cp = model.cp
    for m, machine in enumerate(model.instance.machines):
        if not (machine.has_setups or machine.usage) or not model.instance.eligible[m]:
            continue
        arcs = model.machines[m].arcs
        for before, after in _possible_neighbours(model, m):
            arcs[before, after] = follows = model.bool_var()
            if DEPOT not in (before, after):
                cp.add(model.tasks[before].end <= model.tasks[after].setup_start).only_enforce_if(follows)
        node = {task: index for index, task in enumerate([DEPOT, *model.instance.eligible[m]])}
        absent = [(node[t], node[t], ~model.tasks[t].on[m]) for t in model.instance.eligible[m]]
        cp.add_circuit([*((node[a], node[b], follows) for (a, b), follows in arcs.items()), *absent])
        for _, _, elsewhere in absent:
            cp.add_implication(arcs[DEPOT, DEPOT], elsewhere)


def _by_freedom(model: ShopModel, machine: int) -> tuple[list[int], list[int], list[int]]:
    """The machine's free, kept and later tasks."""
    frame, tasks = model.frame, model.instance.tasks
    return (
        [task for task in model.instance.eligible[machine] if task not in frame.held],
        [task for task in frame.kept if machine in tasks[task].durations],
        [task for task in frame.later if machine in tasks[task].durations],
    )


def _possible_neighbours(model: ShopModel, machine: int) -> Iterator[tuple[int, int]]:
    free, kept, later = _by_freedom(model, machine)
    chain, tasks = [DEPOT, *kept, *later, DEPOT], model.instance.tasks
    if len(chain) > 2:
        yield DEPOT, DEPOT
    yield from pairwise(chain)
    for task in free:
        model.budget.require_time()
        yield from ((before, task) for before in (DEPOT, *kept))
        yield from ((task, after) for after in (*kept, later[0] if later else DEPOT))
        # Within one job, only the order of its route is possible.
        yield from ((task, other) for other in free if other > task or tasks[other].job != tasks[task].job)
