"""New times after a move, from its first task on and only as far as its effect reaches.

Most tasks stay within the span of open time that they are in, and then follow from two predecessors by one
addition. Only the others ask the builder.
"""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NEVER, NONE, Ints, ints
from heuristics.compiling import inline, routine
from heuristics.records import record
from heuristics.shop.annealing.surrogate import Surrogate, job_cost
from heuristics.shop.annealing.tasks.graph import (
    MOST_RELOCATIONS,
    OLD_AFTER,
    RELOCATIONS,
    TASK,
    Graph,
    is_task,
    machine_of,
)
from heuristics.shop.builder import lags, machines
from heuristics.shop.builder.measures import last_end
from heuristics.shop.data import END, ShopArrays

# The span of the order that got new times, the entries of the log, and how many tasks were timed in all.
FIRST, STOP, LOGGED, WORK = range(4)
LOG_COLUMNS = 9


@record
class Retiming(NamedTuple):
    """By task: its `duration`, its `length` with its setup, and its span from `opens` to `closes`.

    A task that always needs the builder closes at NONE. `old_end` is by position. `log` has a row for each
    task whose length, span or state of maintenance may have changed. Unless something reads them, and so
    it `keeps_starts`, only the ends in the bookings are kept up.
    """

    duration: Ints
    length: Ints
    opens: Ints
    closes: Ints
    job_before: Ints
    job_after: Ints
    ends_job: Ints
    old_end: Ints
    log: Ints
    counters: Ints
    keeps_starts: bool


def reads_starts(shop: ShopArrays) -> bool:
    """Whether any rule asks when a task starts or is taken, once it has its end."""
    limits = shop.feed_buffer.moment, shop.arcs.most, shop.limits.latest_start
    return any(map(len, limits)) or bool((shop.arcs.source != END).any())


def new_retiming(shop: ShopArrays) -> Retiming:
    """A job's first task follows the bookings' last end, which is 0. Its last task follows itself."""
    count, first_task = len(shop.tasks.job), shop.jobs.first_task
    job_before, job_after, ends_job = np.arange(-1, count - 1), np.arange(1, count + 1), ints(count, fill=1)
    job_before[first_task[:-1]], job_after[first_task[1:] - 1] = (
        count + len(shop.machines.ready),
        first_task[1:] - 1,
    )
    if shop.arcs.chained:
        ends_job[job_after != np.arange(count)] = 0
    return Retiming(
        duration=ints(count),
        length=ints(count),
        opens=ints(count),
        closes=ints(count),
        job_before=job_before,
        job_after=job_after,
        ends_job=ends_job,
        old_end=ints(count),
        log=ints((count + 3 * MOST_RELOCATIONS) * LOG_COLUMNS),
        counters=ints(4),
        keeps_starts=reads_starts(shop),
    )


@routine
def take_bookings(shop: ShopArrays, graph: Graph, retiming: Retiming) -> None:
    """Begin from what the builder has booked."""
    for task in range(len(retiming.length)):
        _note_length(shop, graph, retiming, task)
        _note_span(shop, graph, retiming, task)


@inline
def retime(
    shop: ShopArrays, graph: Graph, retiming: Retiming, surrogate: Surrogate, allowance: float
) -> float:
    """Return the rise in the costs that add up. It stops early once that is sure to exceed the allowance."""
    bookings = graph.bookings
    at, reach, increase = _begin(shop, graph, retiming, surrogate)
    # Beyond `reach` no task is affected, and beyond `gains_reach` none can become earlier.
    gains_reach = reach
    while at <= reach and (increase <= allowance or at <= gains_reach):
        at, reach, gains_reach, end = _sweep(shop, graph, retiming, at, reach, gains_reach)
        if at > reach:
            break
        task = graph.order[at]
        job, old_end = shop.tasks.job[task], bookings.end[task]
        successors, affects_others = _last_successor(shop, graph, retiming, task), False
        if end == NONE:
            end, affects_others = _ask_builder(shop, graph, retiming, task)
        reach = max(reach, successors * (affects_others | (end != old_end)))
        gains_reach = max(gains_reach, successors * (affects_others | (end < old_end)))
        old_last_end = last_end(shop, bookings, job)
        retiming.old_end[at], at = old_end, at + 1
        _set_end(graph, retiming, task, end)
        if retiming.ends_job[task]:
            increase += job_cost(surrogate, job, last_end(shop, bookings, job)) - job_cost(
                surrogate, job, old_last_end
            )
    retiming.counters[STOP] = at
    retiming.counters[WORK] += at - retiming.counters[FIRST]
    return increase


@routine
def restore_times(graph: Graph, retiming: Retiming) -> None:
    """Take back what `retime` did, while the order is still that of the move."""
    bookings, log = graph.bookings, retiming.log
    for row in range((retiming.counters[LOGGED] - 1) * LOG_COLUMNS, -1, -LOG_COLUMNS):
        task = log[row]
        retiming.opens[task], retiming.closes[task] = log[row + 1], log[row + 2]
        bookings.next_downtime[task], bookings.next_window[task] = log[row + 3], log[row + 4]
        bookings.used[task], bookings.service_start[task] = log[row + 5], log[row + 6]
        retiming.duration[task], retiming.length[task] = log[row + 7], log[row + 8]
    for at in range(retiming.counters[FIRST], retiming.counters[STOP]):
        _set_end(graph, retiming, graph.order[at], retiming.old_end[at])


@inline
def _sweep(
    shop: ShopArrays, graph: Graph, retiming: Retiming, at: int, reach: int, gains_reach: int
) -> tuple[int, int, int, int]:
    """Time tasks up to one that ends its job or needs the builder. Return also that one's end, or NONE."""
    end, position, before, after = (
        graph.bookings.end,
        graph.position,
        graph.bookings.before,
        graph.bookings.after,
    )
    after_ready = retiming.length if shop.attached else retiming.duration
    while at <= reach:
        task = graph.order[at]
        length, old_end = retiming.length[task], end[task]
        ready = max(shop.tasks.earliest[task], end[retiming.job_before[task]])
        new_end = max(end[before[task]] + length, ready + after_ready[task])
        if (new_end > retiming.closes[task]) | (new_end - length < retiming.opens[task]):
            return at, reach, gains_reach, NONE
        if retiming.ends_job[task] & (new_end != old_end):
            return at, reach, gains_reach, new_end
        successors = max(position[after[task]], position[retiming.job_after[task]])
        reach = max(reach, successors * (new_end != old_end))
        gains_reach = max(gains_reach, successors * (new_end < old_end))
        retiming.old_end[at], at = old_end, at + 1
        _set_end(graph, retiming, task, new_end)
    return at, reach, gains_reach, NONE


@inline
def _set_end(graph: Graph, retiming: Retiming, task: int, end: int) -> None:
    graph.bookings.end[task] = end
    if retiming.keeps_starts:
        graph.bookings.setup_start[task] = end - retiming.length[task]
        graph.bookings.start[task] = end - retiming.duration[task]


@inline
def _begin(
    shop: ShopArrays, graph: Graph, retiming: Retiming, surrogate: Surrogate
) -> tuple[int, int, float]:
    """The first and last position of a task with a new predecessor, and what their setups add."""
    first, last, added_setup = len(retiming.length), 0, 0
    retiming.counters[LOGGED] = 0
    for index in range(3 * graph.counters[RELOCATIONS]):
        relocation, role = divmod(index, 3)
        task = graph.relocations[relocation, OLD_AFTER if role == 0 else TASK]
        if role == 2:
            task = graph.bookings.after[task]
        if is_task(graph, task):
            _log(graph, retiming, task)
            added_setup -= retiming.length[task] - retiming.duration[task]
            _note_length(shop, graph, retiming, task)
            added_setup += retiming.length[task] - retiming.duration[task]
            retiming.closes[task] = NONE
            first, last = min(first, graph.position[task]), max(last, graph.position[task])
    retiming.counters[FIRST] = first
    return first, last, surrogate.setup * added_setup


@routine
def _ask_builder(shop: ShopArrays, graph: Graph, retiming: Retiming, task: int) -> tuple[int, bool]:
    """The task's end, and whether anything else about it changed that later tasks depend on."""
    bookings, mode = graph.bookings, graph.mode[task]
    previous, duration = bookings.before[task], retiming.duration[task]
    _log(graph, retiming, task)
    taken, start = lags.earliest_fit(shop, bookings, task, duration)
    slot = machines.earliest_fit(
        shop, bookings, previous, task, mode, taken * shop.attached, max(taken, start)
    )
    bookings.service_start[task] = slot.service_start
    changed = machines.carry_state(shop, bookings, previous, task, mode, slot)
    _note_span(shop, graph, retiming, task)
    return slot.end, changed or (retiming.keeps_starts and slot.start != bookings.start[task])


@inline
def _last_successor(shop: ShopArrays, graph: Graph, retiming: Retiming, task: int) -> int:
    """Its position in the order."""
    last = max(graph.position[graph.bookings.after[task]], graph.position[retiming.job_after[task]])
    if not shop.arcs.chained:
        for index in range(shop.arcs.first_out[task], shop.arcs.first_out[task + 1]):
            last = max(last, graph.position[shop.arcs.after[shop.arcs.outgoing[index]]])
    return last


@inline
def _note_length(shop: ShopArrays, graph: Graph, retiming: Retiming, task: int) -> None:
    bookings, duration = graph.bookings, shop.tasks.mode_duration[graph.mode[task]]
    setup = machines.setup_between(shop, bookings, machine_of(shop, graph, task), bookings.before[task], task)
    retiming.duration[task], retiming.length[task] = duration, setup + duration


@inline
def _note_span(shop: ShopArrays, graph: Graph, retiming: Retiming, task: int) -> None:
    stops, machine, stop = shop.stops, machine_of(shop, graph, task), graph.bookings.next_downtime[task]
    retiming.opens[task] = stops.downtime_end[stop - 1] if stop > stops.first_downtime[machine] else -NEVER
    is_simple = shop.arcs.chained and not (
        shop.machines.maintained[machine] or len(shop.limits.earliest_start)
    )
    retiming.closes[task] = stops.downtime_start[stop] if is_simple else NONE


@inline
def _log(graph: Graph, retiming: Retiming, task: int) -> None:
    bookings, log, row = graph.bookings, retiming.log, retiming.counters[LOGGED] * LOG_COLUMNS
    log[row], log[row + 1], log[row + 2] = task, retiming.opens[task], retiming.closes[task]
    log[row + 3], log[row + 4] = bookings.next_downtime[task], bookings.next_window[task]
    log[row + 5], log[row + 6] = bookings.used[task], bookings.service_start[task]
    log[row + 7], log[row + 8] = retiming.duration[task], retiming.length[task]
    retiming.counters[LOGGED] += 1
