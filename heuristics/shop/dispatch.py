"""Dispatch rules. They are plain Python, so that a first schedule never waits for the compiler."""

from collections.abc import Callable
from heapq import heapify, heappop, heappush

import numpy as np

from heuristics.arrays import NEVER, NONE, Ints
from heuristics.shop.data import Sequencing, ShopArrays, new_sequencing

# A rule gives each task a priority; the lowest goes first.
Rule = Callable[[ShopArrays], Ints]


def shortest_durations(shop: ShopArrays) -> Ints:
    return np.minimum.reduceat(shop.tasks.mode_duration, shop.tasks.first_mode[:-1])


def work_after(shop: ShopArrays) -> Ints:
    """For each task, the work that is listed after it in its job, and the delivery time."""
    done = np.cumsum(shortest_durations(shop))
    return (done[shop.jobs.first_task[1:] - 1] + shop.jobs.delivery)[shop.tasks.job] - done


def most_work_remaining(shop: ShopArrays) -> Ints:
    return -work_after(shop) - shortest_durations(shop)


def least_work_remaining(shop: ShopArrays) -> Ints:
    return -most_work_remaining(shop)


def least_work_for_its_weight(shop: ShopArrays) -> Ints:
    """Smith's rule on the work remaining. Jobs without a weight go last."""
    weight = np.where(shop.jobs.due == NONE, 0, shop.jobs.tardiness_weight)[shop.tasks.job]
    return np.argsort(np.argsort((1 + least_work_remaining(shop)) / np.maximum(weight, 1e-9), kind="stable"))


def most_work_but_short(weight: int) -> Rule:
    """Most work remaining, less a weight on the task's duration, since short tasks keep queues short."""
    return lambda shop: most_work_remaining(shop) + weight * shortest_durations(shop)


def earliest_due_date(shop: ShopArrays) -> Ints:
    due = np.where(shop.jobs.due == NONE, NEVER, shop.jobs.due)
    return np.minimum(due, shop.jobs.deadline)[shop.tasks.job] - work_after(shop)


def first_come(shop: ShopArrays) -> Ints:
    return shop.jobs.arrival[shop.tasks.job]


def dispatch(shop: ShopArrays, rule: Rule) -> Sequencing:
    """A sequencing by the rule. It looks past setups and stops, which the builder adds."""
    sequencing = new_sequencing(shop)
    if len(sequencing.order):
        build = _job_by_job if shop.permutation else _without_delay
        build(shop, rule(shop).tolist(), sequencing)
    return sequencing


def in_order(shop: ShopArrays, order: Ints) -> Sequencing:
    """The tasks of plain routes in this order, each in the mode in which it would end first."""
    sequencing = new_sequencing(shop)
    sequencing.order[:] = order
    loading, ready = _Loading(shop, sequencing, queue=1), shop.jobs.arrival.tolist()
    for task, job in zip(order.tolist(), shop.tasks.job[order].tolist(), strict=True):
        ready[job] = loading.booked_until[loading.assign(task, ready[job])[0]]
    return sequencing


class _Loading:
    """Sends each task where it ends first, counting its duration again for the jobs that it will hold up."""

    def __init__(self, shop: ShopArrays, sequencing: Sequencing, queue: float | None = None) -> None:
        self._first_mode: list[int] = shop.tasks.first_mode.tolist()
        self._machine: list[int] = shop.tasks.mode_machine.tolist()
        self._duration: list[int] = shop.tasks.mode_duration.tolist()
        queue = queue or len(shop.jobs.due) / max(1, len(shop.machines.ready))
        self._price: list[float] = (shop.tasks.mode_duration * max(1.0, queue)).tolist()
        self._chosen = sequencing.mode
        # The last entry is for the modes without a machine, which never wait.
        self.booked_until: list[int] = [*shop.machines.ready.tolist(), 0]

    def assign(self, task: int, ready: int) -> tuple[int, int]:
        """The task's machine and its duration there."""
        mode, stop = self._first_mode[task], self._first_mode[task + 1]
        if mode + 1 < stop:
            _, mode = min(
                (max(ready, self.booked_until[self._machine[each]]) + self._price[each], each)
                for each in range(mode, stop)
            )
            self._chosen[task] = mode
        machine, duration = self._machine[mode], self._duration[mode]
        if machine != NONE:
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
    free_at = [*shop.machines.ready.tolist(), 0]
    queues: list[list[tuple[int, int, int]]] = [[] for _ in free_at]
    first_out, successor = shop.arcs.first_out.tolist(), shop.arcs.after[shop.arcs.outgoing].tolist()
    waits_for, ready = np.diff(shop.arcs.first_in).tolist(), shop.tasks.earliest.tolist()
    events = [
        (ready[task], task_arrives, priority[task], task) for task, count in enumerate(waits_for) if not count
    ]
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
        free_at[subject] = now if subject == NONE else now + duration
        for following in successor[first_out[task] : first_out[task + 1]]:
            ready[following] = max(ready[following], now + duration)
            waits_for[following] -= 1
            if waits_for[following] == 0:
                heappush(events, (ready[following], task_arrives, priority[following], following))
        if queues[subject]:
            heappush(events, (free_at[subject], machine_looks, 0, subject))
    sequencing.order[:] = order
