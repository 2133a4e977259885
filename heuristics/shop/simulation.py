"""Simulates a shop in which no machine waits while it has work. The same code runs compiled or on lists."""

from heapq import heapify, heappop, heappush
from typing import NamedTuple, TypeVar

import numpy as np

from heuristics.arrays import Floats, Ints
from heuristics.compiling import inline, kernel_with_lists
from heuristics.shop.data import Sequencing, ShopArrays

TASK_ARRIVES, MACHINE_LOOKS = range(2)


class Loading(NamedTuple):
    """A mode's `price` is its duration, counted again for each job that it will hold up."""

    first_mode: Ints
    machine: Ints
    duration: Ints
    price: Floats
    booked_until: Ints
    chosen: Ints


class Flow(NamedTuple):
    """By task: successors and lags from `first_out` on, how many it `waits_for`, and when it is `ready`."""

    priority: Ints
    first_out: Ints
    successor: Ints
    lag: Ints
    waits_for: Ints
    ready: Ints


Arrays = TypeVar("Arrays", Loading, Flow)


def new_loading(shop: ShopArrays, sequencing: Sequencing, queue: float) -> Loading:
    tasks = shop.tasks
    price = tasks.mode_duration.astype(np.float64) * max(1.0, queue)
    booked_until = shop.machines.ready.copy()
    return Loading(
        tasks.first_mode, tasks.mode_machine, tasks.mode_duration, price, booked_until, sequencing.mode
    )


def as_lists(arrays: Arrays) -> Arrays:
    """Plain Python reads lists several times faster. The chosen modes stay where the caller reads them."""
    fields = arrays._asdict()
    return arrays._replace(**{name: each.tolist() for name, each in fields.items() if name != "chosen"})


@inline
def assign(loading: Loading, task: int, ready: int) -> tuple[int, int]:
    """Send the task where its start plus its price is least. Return the machine and its duration there."""
    mode, stop, booked_until = loading.first_mode[task], loading.first_mode[task + 1], loading.booked_until
    if mode + 1 < stop:
        least = np.inf
        for each in range(mode, stop):
            value = max(ready, booked_until[loading.machine[each]]) + loading.price[each]
            if value < least:
                mode, least = each, value
        loading.chosen[task] = mode
    machine, duration = loading.machine[mode], loading.duration[mode]
    booked_until[machine] = max(ready, booked_until[machine]) + duration
    return machine, duration


def simulate(loading: Loading, flow: Flow, order: Ints) -> None:
    """A free machine takes the most urgent task in its queue. `order` gets the tasks as they start."""
    priority, first_out, successor, lag, waits_for, ready = flow
    free_at = list(loading.booked_until)
    # Numba needs an entry to tell the type of a list.
    queues = [[(0, 0, 0)][:0] for _ in free_at]
    events = [
        (ready[task], TASK_ARRIVES, priority[task], task) for task in range(len(order)) if not waits_for[task]
    ]
    heapify(events)
    started = 0
    while events:
        now, kind, urgency, subject = heappop(events)
        if kind == TASK_ARRIVES:
            machine, duration = assign(loading, subject, now)
            if not queues[machine]:
                heappush(events, (max(now, free_at[machine]), MACHINE_LOOKS, 0, machine))
            heappush(queues[machine], (urgency, subject, duration))
            continue
        _, task, duration = heappop(queues[subject])
        order[started], started = task, started + 1
        free_at[subject] = now + duration
        for arc in range(first_out[task], first_out[task + 1]):
            following = successor[arc]
            ready[following] = max(ready[following], now + duration + lag[arc])
            waits_for[following] -= 1
            if waits_for[following] == 0:
                heappush(events, (ready[following], TASK_ARRIVES, priority[following], following))
        if queues[subject]:
            heappush(events, (free_at[subject], MACHINE_LOOKS, 0, subject))


compiled_simulate = kernel_with_lists(simulate)
