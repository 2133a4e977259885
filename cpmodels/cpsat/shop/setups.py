"""Sequence-dependent setups."""

from collections import defaultdict

from ortools.sat.python.cp_model import IntVar, LinearExpr

from cpmodels.cpsat.shop.variables import DEPOT, ShopModel


def precede_with_setups(model: ShopModel) -> None:
    """An operation's block begins with the setup that the operation directly before it calls for."""
    cp, tasks = model.cp, model.instance.tasks
    for m, machine in enumerate(model.instance.machines):
        if not machine.has_setups:
            continue
        entering: dict[int, list[tuple[IntVar, int]]] = defaultdict(list)
        for (before, after), follows in model.machines[m].follows.items():
            if after != DEPOT:
                family = None if before == DEPOT else tasks[before].family
                entering[after].append((follows, machine.setup(family, tasks[after].family)))
        for index, ways in entering.items():
            model.budget.require_time()
            task = model.tasks[index]
            literals, times = zip(*ways, strict=True)
            setup = LinearExpr.weighted_sum(literals, times)
            durations = [mode.duration for mode in task.chosen if mode.machine == m]
            length = model.int_var(min(durations) + min(times), max(durations) + max(times))
            cp.add(length == task.duration_on(m) + setup).only_enforce_if(task.on[m])
            model.machines[m].setups[index] = setup
            model.machines[m].blocks[index] = cp.new_optional_interval_var(
                task.setup_start, length, task.end, task.on[m], ""
            )
