"""Dispatch rules. They are plain Python, so that a first schedule never waits for the compiler."""

from collections.abc import Callable
from heapq import heapify, heappop, heappush

import numpy as np

from heuristics.arrays import NEVER, NONE, Ints
from heuristics.shop.data import Sequencing, ShopArrays, new_sequencing

# A rule gives each task a priority; the lowest goes first.
Rule = Callable[[ShopArrays], Ints]


def shortest_durations(shop: ShopArrays) -> Ints:
    return np.minimum.reduceat(shop.tasks.option_duration, shop.tasks.first_option[:-1])


def work_after(shop: ShopArrays) -> Ints:
    """For each task, the least time from its end to its job's completion."""
    done = np.cumsum(shortest_durations(shop))
    return (done[shop.jobs.first_task[1:] - 1] + shop.jobs.delivery)[shop.tasks.job] - done


def most_work_remaining(shop: ShopArrays) -> Ints:
    return -work_after(shop) - shortest_durations(shop)


def least_work_remaining(shop: ShopArrays) -> Ints:
    return -most_work_remaining(shop)


def earliest_due_date(shop: ShopArrays) -> Ints:
    due = np.where(shop.jobs.due == NONE, NEVER, shop.jobs.due)
    return np.minimum(due, shop.jobs.deadline)[shop.tasks.job] - work_after(shop)


def first_come(shop: ShopArrays) -> Ints:
    return shop.jobs.arrival[shop.tasks.job]


def dispatch(shop: ShopArrays, rule: Rule) -> Sequencing:
    """A sequencing by the rule. It looks past setups and stops, which decoding adds."""
    sequencing = new_sequencing(shop)
    if len(sequencing.order):
        build = _job_by_job if shop.permutation else _without_delay
        build(shop, rule(shop).tolist(), sequencing)
    return sequencing


class _Loading:
    """Sends each task where it ends first, counting its duration again for the jobs that it will hold up."""

    def __init__(self, shop: ShopArrays, sequencing: Sequencing) -> None:
        self._first_option: list[int] = shop.tasks.first_option.tolist()
        self._machine: list[int] = shop.tasks.option_machine.tolist()
        self._duration: list[int] = shop.tasks.option_duration.tolist()
        queue = len(shop.jobs.due) / len(shop.machines.ready)
        self._price: list[float] = (shop.tasks.option_duration * max(1.0, queue)).tolist()
        self._chosen = sequencing.option
        self.booked_until: list[int] = shop.machines.ready.tolist()

    def assign(self, task: int, ready: int) -> tuple[int, int]:
        """The task's machine and its duration there."""
        _, option = min(
            (max(ready, self.booked_until[self._machine[option]]) + self._price[option], option)
            for option in range(self._first_option[task], self._first_option[task + 1])
        )
        machine, duration = self._machine[option], self._duration[option]
        self._chosen[task] = option
        self.booked_until[machine] = max(ready, self.booked_until[machine]) + duration
        return machine, duration


def _job_by_job(shop: ShopArrays, priority: list[int], sequencing: Sequencing) -> None:
    first_task, leading = shop.jobs.first_task.tolist(), shop.leading.tolist()
    others = set(range(len(first_task) - 1)).difference(leading)
    loading, order = _Loading(shop, sequencing), []
    for job in leading + sorted(others, key=lambda job: priority[first_task[job]]):
        ready = int(shop.jobs.arrival[job])
        for task in range(first_task[job], first_task[job + 1]):
            ready = loading.booked_until[loading.assign(task, ready)[0]]
            order.append(task)
    sequencing.order[:] = order


def _without_delay(shop: ShopArrays, priority: list[int], sequencing: Sequencing) -> None:
    """Simulate the shop: a free machine takes the most urgent task in its queue."""
    task_arrives, machine_looks = 0, 1
    first_tasks = shop.jobs.first_task.tolist()
    begins_a_job = set(first_tasks)
    free_at = shop.machines.ready.tolist()
    queues: list[list[tuple[int, int, int]]] = [[] for _ in free_at]
    arrivals = zip(shop.jobs.arrival.tolist(), first_tasks[:-1], strict=True)
    events = [(arrival, task_arrives, priority[task], task) for arrival, task in arrivals]
    heapify(events)
    loading, order = _Loading(shop, sequencing), []
    while events:
        now, kind, urgency, subject = heappop(events)
        if kind == task_arrives:
            machine, duration = loading.assign(subject, now)
            if not queues[machine]:
                heappush(events, (max(now, free_at[machine]), machine_looks, 0, machine))
            heappush(queues[machine], (urgency, subject, duration))
            continue
        _, task, duration = heappop(queues[subject])
        order.append(task)
        free_at[subject] = now + duration
        if task + 1 not in begins_a_job:
            heappush(events, (now + duration, task_arrives, priority[task + 1], task + 1))
        if queues[subject]:
            heappush(events, (now + duration, machine_looks, 0, subject))
    sequencing.order[:] = order
