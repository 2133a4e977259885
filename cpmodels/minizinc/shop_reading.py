"""A solution of a shop model as a timetable."""

from graphlib import CycleError, TopologicalSorter
from itertools import islice, pairwise

from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.scoring import measured
from cpmodels.core.shop.timetable import Timetable
from cpmodels.minizinc.running import Values


def read_timetable(instance: Instance, values: Values) -> Timetable:
    """A model only has the variables of the features that it includes."""
    window_starts = iter(getattr(values, "window_start", ()))
    timetable = Timetable(
        order=_order(instance, values),
        machine=[number - 1 for number in values.machine],
        setup_start=values.setup_start,
        start=values.start,
        end=values.end,
        windows=[list(islice(window_starts, len(machine.windows))) for machine in instance.machines],
        services={
            task: values.service_start[task]
            for task, due in enumerate(getattr(values, "serviced", ()))
            if due
        },
        measures={},
    )
    return measured(instance, timetable)


def _order(instance: Instance, values: Values) -> list[int]:
    if instance.permutation:
        return [task for number in values.job_at for task in instance.jobs[number - 1].tasks]
    return sorted(_untied(instance, values), key=lambda task: (values.start[task], values.end[task]))


def _untied(instance: Instance, values: Values) -> list[int]:
    """Times do not order empty operations at one moment; the circuit and the routes do."""
    count = len(instance.tasks)
    previous = getattr(values, "previous", None)
    on_machine = {t: [previous[t] - 1] if previous and previous[t] <= count else [] for t in range(count)}
    with_routes = TopologicalSorter(on_machine)
    for job in instance.jobs:
        for before, after in pairwise(job.tasks):
            with_routes.add(after, before)
    try:
        return list(with_routes.static_order())
    except CycleError:
        # Two jobs can cross in no time at all.
        return list(TopologicalSorter(on_machine).static_order())
