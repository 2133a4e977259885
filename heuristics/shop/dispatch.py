"""Dispatch rules. They run as plain Python, so that a first schedule need not wait for the compiler."""

from collections.abc import Callable

import numpy as np

from heuristics.arrays import NEVER, NONE, Ints
from heuristics.shop.data import Sequencing, ShopArrays, new_sequencing
from heuristics.shop.flow.line import sequencing_of
from heuristics.shop.simulation import Flow, as_lists, assign, compiled_simulate, new_loading, simulate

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


def dispatch(shop: ShopArrays, rule: Rule, *, compiled: bool = False) -> Sequencing:
    """A sequencing by the rule. It looks past setups and stops, which the builder adds."""
    if not len(shop.tasks.job):
        return new_sequencing(shop)
    queue, priority = len(shop.jobs.due) / max(1, len(shop.machines.ready)), rule(shop)
    if shop.permutation:
        jobs = np.argsort(priority[shop.jobs.first_task[:-1]], kind="stable")
        jobs = np.concatenate([shop.leading, jobs[~np.isin(jobs, shop.leading)]])
        return in_order(shop, sequencing_of(shop, jobs).order, queue)
    sequencing, arcs = new_sequencing(shop), shop.arcs
    flow = Flow(
        priority,
        arcs.first_out,
        arcs.after[arcs.outgoing],
        np.diff(arcs.first_in),
        shop.tasks.earliest.copy(),
    )
    loading = new_loading(shop, sequencing, queue)
    if compiled:
        compiled_simulate(loading, flow, sequencing.order)
    else:
        simulate(as_lists(loading), as_lists(flow), sequencing.order)
    return sequencing


def in_order(shop: ShopArrays, order: Ints, queue: float = 1) -> Sequencing:
    """The tasks of plain routes in this order, each in the mode in which it would end first."""
    sequencing = new_sequencing(shop)
    sequencing.order[:] = order
    loading, ready = as_lists(new_loading(shop, sequencing, queue)), shop.jobs.arrival.tolist()
    for task, job in zip(order.tolist(), shop.tasks.job[order].tolist(), strict=True):
        ready[job] = loading.booked_until[assign(loading, task, ready[job])[0]]
    return sequencing
