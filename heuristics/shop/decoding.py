"""From a sequencing to times and measures, for any mix of features."""

import math

from heuristics.arrays import NONE, Ints, first_at_least
from heuristics.compiling import inline, kernel, routine
from heuristics.shop.data import (
    COMPLETION_TIME,
    EARLINESS,
    EARLINESS_TARDINESS,
    EARLY_JOBS,
    ENERGY,
    FLOW_TIME,
    MAKESPAN,
    MAX_TARDINESS,
    MEASURE_COUNT,
    SETUP_TIME,
    TARDINESS,
    TARDY_JOBS,
    Costs,
    Jobs,
    Sequencing,
    ShopArrays,
    Stops,
    Times,
    setup_time,
)
from heuristics.shop.idling import HOLD_BACK, postpone


@kernel
def compiled_decode(shop: ShopArrays, sequencing: Sequencing, times: Times) -> float:
    return decode(shop, sequencing, times)


@routine
def decode(shop: ShopArrays, sequencing: Sequencing, times: Times) -> float:
    """Fill in `times`, and return by how much they break windows, deadlines, the buffer and caps."""
    clear(shop, times)
    for task in sequencing.order:
        place(shop, sequencing, times, task)
    return finish(shop, sequencing, times)


@inline
def clear(shop: ShopArrays, times: Times) -> None:
    for machine in range(len(times.free_at)):
        times.free_at[machine] = 0
        times.last_family[machine] = NONE
        times.used[machine] = shop.machines.used[machine]
        times.next_window[machine] = shop.stops.first_window[machine]


@inline
def place(shop: ShopArrays, sequencing: Sequencing, times: Times, task: int) -> None:
    """Put a task at the end of its machine, as early as its job and the machine's stops allow."""
    tasks, jobs, machines = shop.tasks, shop.jobs, shop.machines
    job, option = tasks.job[task], sequencing.option[task]
    machine, duration = tasks.option_machine[option], tasks.option_duration[option]

    times.service_start[task] = NONE
    if times.used[machine] >= machines.service_after[machine]:
        length = machines.service_duration[machine]
        times.service_start[task] = _occupy(shop.stops, times, machine, machines.ready[machine], length)
        times.used[machine] = 0

    setup = setup_time(shop.setups, machine, times.last_family[machine], tasks.family[task])
    earliest = jobs.arrival[job] if task == jobs.first_task[job] else times.end[task - 1]
    if not shop.attached:
        earliest -= setup
    if sequencing.waiting[job] == HOLD_BACK and task + 1 == jobs.first_task[job + 1]:
        earliest = max(earliest, jobs.due[job] - jobs.delivery[job] - duration - setup)
    begin = _occupy(shop.stops, times, machine, max(earliest, machines.ready[machine]), setup + duration)

    times.setup_start[task] = begin
    times.start[task] = begin + setup
    times.end[task] = begin + setup + duration
    times.last_family[machine] = tasks.family[task]
    times.used[machine] += duration


@inline
def finish(shop: ShopArrays, sequencing: Sequencing, times: Times) -> float:
    """With all tasks placed: place the remaining windows, idle where that pays, and measure."""
    stops, violation = shop.stops, 0.0
    for machine in range(len(times.free_at)):
        while times.next_window[machine] < stops.first_window[machine + 1]:
            _take_window(stops, times, machine, _window_start(stops, times, machine))
    for window in range(len(times.window_start)):
        violation += max(0, times.window_start[window] - stops.window_latest[window])
    if not shop.costs.regular:
        postpone(shop, sequencing, times)

    for measure in range(MEASURE_COUNT):
        times.measures[measure] = shop.costs.settled[measure]
    for job in range(len(shop.jobs.due)):
        end = times.end[shop.jobs.first_task[job + 1] - 1]
        completion = end + shop.jobs.delivery[job]
        count_completion(shop.jobs, job, completion, times.measures)
        violation += max(0, completion - shop.jobs.deadline[job]) + max(0, end - shop.horizon)
    _count_machines(shop, sequencing, times)
    for measure in range(MEASURE_COUNT):
        violation += max(0, times.measures[measure] - shop.costs.cap[measure])
    return violation + _buffer_overflow(shop, times)


@inline
def cost(costs: Costs, measures: Ints) -> float:
    """The objective, up to a constant factor and offset."""
    total = 0.0
    for measure in range(MEASURE_COUNT):
        term = costs.weight[measure] * measures[measure]
        total += term * term if costs.squared else term
    return math.sqrt(total) if costs.squared else total


@inline
def count_completion(jobs: Jobs, job: int, completion: int, measures: Ints) -> None:
    """Add one job's completion to the measures."""
    measures[MAKESPAN] = max(measures[MAKESPAN], completion)
    measures[COMPLETION_TIME] += completion
    measures[FLOW_TIME] += completion - jobs.release[job]
    if jobs.due[job] != NONE:
        late, early = max(0, completion - jobs.due[job]), max(0, jobs.due[job] - completion)
        tardiness, earliness = late * jobs.tardiness_weight[job], early * jobs.earliness_weight[job]
        measures[TARDINESS] += tardiness
        measures[EARLINESS] += earliness
        measures[EARLINESS_TARDINESS] += tardiness + earliness
        measures[MAX_TARDINESS] = max(measures[MAX_TARDINESS], late)
        measures[TARDY_JOBS] += late > 0
        measures[EARLY_JOBS] += early > 0


@inline
def _count_machines(shop: ShopArrays, sequencing: Sequencing, times: Times) -> None:
    if shop.setups.families:
        setups = 0
        for task in range(len(times.start)):
            setups += times.start[task] - times.setup_start[task]
        times.measures[SETUP_TIME] += setups
    if shop.costs.regular:
        return
    for machine in range(len(times.on_at)):
        times.on_at[machine] = times.off_at[machine] = shop.machines.running_since[machine]
    for task in sequencing.order:
        machine = shop.tasks.option_machine[sequencing.option[task]]
        if times.on_at[machine] == NONE:
            times.on_at[machine] = times.setup_start[task]
        times.off_at[machine] = times.end[task]
    for machine in range(len(times.on_at)):
        times.measures[ENERGY] += shop.machines.power[machine] * (
            times.off_at[machine] - times.on_at[machine]
        )


@inline
def _buffer_overflow(shop: ShopArrays, times: Times) -> float:
    """The volume that does not fit, added up over the arrival times."""
    moment, jobs = shop.buffer.moment, shop.jobs
    if len(moment) == 0:
        return 0.0
    for index in range(len(times.load)):
        times.load[index] = 0
    for job in range(len(jobs.due)):
        first = jobs.first_task[job]
        taken = times.setup_start[first] if shop.attached else times.start[first]
        arrives = first_at_least(moment, 0, len(moment), jobs.arrival[job])
        times.load[arrives] += jobs.volume[job]
        times.load[first_at_least(moment, arrives, len(moment), taken)] -= jobs.volume[job]
    load, overflow = 0, 0.0
    for index in range(len(moment)):
        load += times.load[index]
        overflow += max(0, load - shop.buffer.room[index])
    return overflow


@inline
def _occupy(stops: Stops, times: Times, machine: int, earliest: int, length: int) -> int:
    """Book a block. A window goes first if it fits in the idle time before, or cannot wait until after."""
    begin = _clear_of_downtime(stops, machine, max(earliest, times.free_at[machine]), length)
    while times.next_window[machine] < stops.first_window[machine + 1]:
        window = times.next_window[machine]
        if stops.window_earliest[window] > begin and begin + length <= stops.window_latest[window]:
            break
        start = _window_start(stops, times, machine)
        if start + stops.window_duration[window] > begin and begin + length <= stops.window_latest[window]:
            break
        _take_window(stops, times, machine, start)
        begin = _clear_of_downtime(stops, machine, max(begin, times.free_at[machine]), length)
    times.free_at[machine] = begin + length
    return begin


@inline
def _window_start(stops: Stops, times: Times, machine: int) -> int:
    window = times.next_window[machine]
    earliest = max(stops.window_earliest[window], times.free_at[machine])
    return _clear_of_downtime(stops, machine, earliest, stops.window_duration[window])


@inline
def _take_window(stops: Stops, times: Times, machine: int, start: int) -> None:
    window = times.next_window[machine]
    times.window_start[window] = start
    times.free_at[machine] = start + stops.window_duration[window]
    times.next_window[machine] += 1


@inline
def _clear_of_downtime(stops: Stops, machine: int, begin: int, length: int) -> int:
    last = stops.first_downtime[machine + 1]
    stop = first_at_least(stops.downtime_end, stops.first_downtime[machine], last, begin + 1)
    while stop < last and stops.downtime_start[stop] < begin + length:
        begin = stops.downtime_end[stop]
        stop += 1
    return begin
