"""Deliberate idling: moves work later, where that lowers earliness or energy."""

from heuristics.arrays import NEVER, NONE, first_at_least
from heuristics.compiling import inline
from heuristics.shop.data import Sequencing, ShopArrays, Times

# A job's way of waiting for its due date.
NO_WAIT = 0
WITHIN_MAKESPAN = 1  # into free time, but not beyond the makespan
UNTIL_DUE = 2  # into free time
HOLD_BACK = 3  # even if later work has to wait
WAYS_OF_WAITING = 4


@inline
def postpone(shop: ShopArrays, sequencing: Sequencing, times: Times) -> None:
    """From last to first, move each task as late as its successors, the next stop and its job allow."""
    jobs, needed_at = shop.jobs, times.free_at
    makespan = 0
    for job in range(len(jobs.due)):
        makespan = max(makespan, times.end[jobs.first_task[job + 1] - 1] + jobs.delivery[job])
    for machine in range(len(needed_at)):
        needed_at[machine] = NEVER

    for position in range(len(sequencing.order) - 1, -1, -1):
        task = sequencing.order[position]
        machine = shop.tasks.option_machine[sequencing.option[task]]
        latest = min(needed_at[machine], _wanted_end(shop, sequencing, times, task, machine, makespan))
        if latest > times.end[task]:
            delay = min(latest, _next_stop(shop, times, machine, times.end[task])) - times.end[task]
            times.setup_start[task] += delay
            times.start[task] += delay
            times.end[task] += delay
        needed_at[machine] = times.setup_start[task]
        if times.service_start[task] != NONE:
            length = shop.machines.service_duration[machine]
            stop = _next_stop(shop, times, machine, times.service_start[task] + length)
            needed_at[machine] = times.service_start[task] = min(needed_at[machine], stop) - length


@inline
def _wanted_end(
    shop: ShopArrays, sequencing: Sequencing, times: Times, task: int, machine: int, makespan: int
) -> int:
    jobs, job = shop.jobs, shop.tasks.job[task]
    waiting = sequencing.waiting[job]
    if task + 1 == jobs.first_task[job + 1]:
        if waiting == NO_WAIT:
            return 0
        limit = min(jobs.deadline[job], makespan if waiting == WITHIN_MAKESPAN else NEVER)
        return min(jobs.due[job], limit) - jobs.delivery[job]
    fills_buffer = task == jobs.first_task[job] and len(shop.buffer.moment) > 0 and jobs.volume[job] > 0
    keeps_machine_on = times.free_at[machine] == NEVER and shop.machines.power[machine] > 0
    if waiting != UNTIL_DUE and waiting != HOLD_BACK and (fills_buffer or keeps_machine_on):
        return 0
    if waiting == HOLD_BACK and fills_buffer:
        return 0
    return times.setup_start[task + 1] if shop.attached else times.start[task + 1]


@inline
def _next_stop(shop: ShopArrays, times: Times, machine: int, moment: int) -> int:
    stops = shop.stops
    last = stops.first_downtime[machine + 1]
    stop = first_at_least(stops.downtime_start, stops.first_downtime[machine], last, moment)
    soonest = stops.downtime_start[stop] if stop < last else NEVER
    last = stops.first_window[machine + 1]
    window = first_at_least(times.window_start, stops.first_window[machine], last, moment)
    return min(soonest, times.window_start[window]) if window < last else soonest
