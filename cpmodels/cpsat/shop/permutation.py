"""One order of the jobs on every machine."""

from collections.abc import Iterator
from itertools import combinations, pairwise, product

from ortools.sat.python.cp_model import IntVar, LiteralT

from cpmodels.cpsat.shop.variables import ShopModel


def keep_one_order(model: ShopModel) -> None:
    """Jobs have ranks, and of two jobs that meet on a machine, the lower rank goes first."""
    instance = model.instance
    if not instance.permutation:
        return
    model.ranks = [model.int_var(0, len(instance.jobs) - 1) for _ in instance.jobs]
    visits = [
        {m: task for task in job.tasks for m in instance.tasks[task].durations} for job in instance.jobs
    ]

    def order(first: int, second: int, chosen: LiteralT) -> None:
        model.cp.add(model.ranks[first] < model.ranks[second]).only_enforce_if(chosen)
        for m in visits[first].keys() & visits[second].keys():
            earlier, later = model.tasks[visits[first][m]], model.tasks[visits[second][m]]
            model.cp.add(earlier.end <= later.setup_start).only_enforce_if(chosen, earlier.on[m], later.on[m])
            # Times do not order empty blocks, so the circuit has to be told.
            backwards = model.machines[m].arcs.get((visits[second][m], visits[first][m]))
            if backwards is not None:
                model.cp.add_implication(chosen, ~backwards)

    for first, second, chosen in _pairs(model):
        model.budget.require_time()
        order(first, second, chosen)
        order(second, first, ~chosen)


def _pairs(model: ShopModel) -> Iterator[tuple[int, int, IntVar]]:
    """Pairs of jobs, and whether the first goes first. `keep_frame` orders the tasks of held jobs."""
    instance, frame = model.instance, model.frame
    kept = list(dict.fromkeys(instance.tasks[task].job for task in frame.kept))
    later = list(dict.fromkeys(instance.tasks[task].job for task in frame.later))
    free = sorted(set(range(len(instance.jobs))).difference(kept, later))
    for first, second in [*pairwise(kept + later), *product(free, later[:1])]:
        model.cp.add(model.ranks[first] < model.ranks[second])
    for rank, job in enumerate(instance.leading):
        model.cp.add(model.ranks[job] == rank)
    for job in set(free).difference(instance.leading) if instance.leading else ():
        model.cp.add(model.ranks[job] >= len(instance.leading))
    for pairs in (combinations(free, 2), product(free, kept)):
        for first, second in pairs:
            model.precedes[first, second] = model.bool_var()
            yield first, second, model.precedes[first, second]
