"""The measures of a timetable, for the search. The checker works them out on its own."""

from collections.abc import Iterable
from dataclasses import replace

from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.timetable import Timetable
from cpmodels.shop.data import MEASURES, Measure


def measured(instance: Instance, timetable: Timetable) -> Timetable:
    return replace(timetable, measures=measures_of(instance, timetable, timetable.order))


def score_of(instance: Instance, timetable: Timetable) -> int:
    return instance.goal.score(timetable.measures) + timetable.extra_cost


def measures_of(instance: Instance, timetable: Timetable, tasks: Iterable[int]) -> dict[Measure, int]:
    """What is settled, plus what these tasks add. They come in their machines' order."""
    total = dict.fromkeys(MEASURES, 0) | dict(instance.settled)
    counted_until = [machine.running_since for machine in instance.machines]
    for task in tasks:
        machine, begin, end = timetable.machine[task], timetable.setup_start[task], timetable.end[task]
        since = counted_until[machine]
        total["energy"] += instance.machines[machine].power * (end - (begin if since is None else since))
        total["setup_time"] += timetable.start[task] - begin
        counted_until[machine] = end

        job = instance.jobs[instance.tasks[task].job]
        if task + 1 < job.tasks.stop:
            continue
        completion = end + job.delivery
        lateness = 0 if job.due is None else completion - job.due
        total["makespan"] = max(total["makespan"], completion)
        total["completion_time"] += completion
        total["flow_time"] += completion - job.release
        if lateness > 0:
            total["tardiness"] += job.tardiness_weight * lateness
            total["max_tardiness"] = max(total["max_tardiness"], lateness)
            total["tardy_jobs"] += 1
        elif lateness < 0:
            total["earliness"] -= job.earliness_weight * lateness
            total["early_jobs"] += 1
    total["earliness_tardiness"] = total["earliness"] + total["tardiness"]
    return total
