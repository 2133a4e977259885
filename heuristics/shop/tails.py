"""Turns due dates and deadlines into delivery times, for the kernels that only know the makespan."""

import numpy as np

from heuristics.arrays import NEVER, NONE
from heuristics.shop.data import MAKESPAN, MAX_TARDINESS, ShopArrays


def with_tails(shop: ShopArrays, makespan: int | None) -> ShopArrays:
    """Lateness is the makespan of jobs whose delivery takes longer the sooner they are due.

    So is a deadline, against a makespan to beat.
    """
    jobs, weight = shop.jobs, shop.costs.weight
    date, target = jobs.deadline, makespan
    if weight[MAX_TARDINESS] > 0 and weight[MAKESPAN] == 0:
        due = np.where(jobs.due == NONE, NEVER, jobs.due)
        # A job without a date must not seem late, however late it ends.
        date, target = (
            np.minimum(due, date),
            int(due[due < NEVER].max(initial=0)) + (shop.horizon if (due == NEVER).any() else 0),
        )
    if target is None:
        target = int(date[date < NEVER].max(initial=0))
    return shop._replace(jobs=jobs._replace(delivery=jobs.delivery + np.maximum(0, target - date)))
