"""A family of priority rules for jobs. Which member suits a shop is found by trying them.

Jobs go by due date. But where work exceeds capacity, some have to be late, and that should be those with
much work on busy machines for their weight, as in Smith's rule. Jobs of one family may be drawn together
into campaigns. For the makespan, jobs whose work comes late in their routes go first, as in Palmer's rule.
"""

import numpy as np

from heuristics.arrays import NEVER, Floats, Ints, ints
from heuristics.shop.annealing.surrogate import Surrogate
from heuristics.shop.builder.gaps import Preference
from heuristics.shop.data import COMPLETION_TIME, COST, FLOW_TIME, MAKESPAN, ShopArrays
from heuristics.shop.needs import utilisation

# A rule is a point in the unit cube, with these coordinates.
SETTINGS = 9
BOTTLENECK, DELAY, SELECTIVITY, CAMPAIGN, LEAD, PALMER, SETUP_WEIGHT, DURATION_WEIGHT, COST_WEIGHT = range(
    SETTINGS
)
USUAL_RULE = np.array([0.6, 0.5, 0.7, 0.0, 0.5, 0.8, 0.4, 0.6, 0.5])


class Priorities:
    """`span` is about how long a schedule of the shop is."""

    def __init__(self, shop: ShopArrays, surrogate: Surrogate, span: int) -> None:
        tasks, jobs, modes = shop.tasks, shop.jobs, np.diff(shop.tasks.first_mode)
        task = np.repeat(np.arange(len(modes)), modes)
        self._shop, self._span, self._job = shop, max(1, span), tasks.job[task]
        self._work = tasks.mode_duration / modes[task]
        self._utilisation = utilisation(shop)
        self._lead_time = np.bincount(self._job, self._work)
        along_route = (task - jobs.first_task[self._job] + 0.5) / np.diff(jobs.first_task)[self._job]
        self._palmer = _ranks(np.bincount(self._job, self._work * (0.5 - along_route)))
        date = np.minimum(
            np.where(surrogate.tardiness + surrogate.tardy_job > 0, surrogate.due, NEVER), surrogate.deadline
        )
        limit = _latest_times(shop)
        date = np.minimum(date, limit)
        self._has_deadline = np.minimum(surrogate.deadline, limit) < NEVER // 2
        self._is_pinned = (limit < NEVER // 2) & (len(shop.limits.earliest_start) > 0)
        only_sums = shop.costs.weight[[COMPLETION_TIME, FLOW_TIME]].any()
        date = np.minimum(date, surrogate.due) if shop.costs.weight[MAKESPAN] == 0 and not only_sums else date
        # A part without a date of its own goes directly before its assembly, whose work it adds to.
        self._assembly = np.repeat(np.arange(len(date)), np.diff(shop.job_arcs.first_part))
        self._is_drawn = (np.diff(shop.job_arcs.first_assembly) > 0) & (date >= NEVER // 2)
        self._date = np.where(date < NEVER // 2, date, span if (date < NEVER // 2).any() else 0)
        self._weight = (
            surrogate.tardiness * (surrogate.due < NEVER) + surrogate.completion + surrogate.tardy_job + 1e-9
        )

    def order(self, rule: Floats) -> Ints:
        shop, span = self._shop, self._span
        work = np.bincount(self._job, self._work * self._utilisation ** (3 * rule[BOTTLENECK]))
        np.add.at(work, self._assembly, work[shop.job_arcs.parts] * self._is_drawn[shop.job_arcs.parts])
        delay = 10 ** (3 * rule[DELAY] - 2.5) * _ranks(work / self._weight) ** (
            0.5 + 10 * rule[SELECTIVITY] ** 2
        )
        if shop.costs.weight[MAKESPAN] > 0:
            delay += 10 ** (3 * rule[PALMER] - 2.5) * self._palmer
        key = np.maximum(self._date - 2 * rule[LEAD] * self._lead_time, shop.jobs.arrival)
        key += span * delay * ~self._has_deadline
        if shop.setups.families and rule[CAMPAIGN] > 0.2:
            cycle = span * 10 ** (3 * rule[CAMPAIGN] - 3.3)
            phase = shop.tasks.family[shop.jobs.first_task[:-1]] / shop.setups.families
            key = (np.floor(key / cycle - phase) + phase) * cycle + 1e-6 * key
        key[self._is_drawn] = np.inf
        if rule[LEAD] >= 0.5:
            # Other work can fill the gaps around work whose times are given, but not the other way round.
            key[self._is_pinned] -= 100 * span
        key[shop.leading] = np.arange(-len(shop.leading), 0) + key.min()
        return np.argsort(key, kind="stable")


def preference_of(shop: ShopArrays, rule: Floats) -> Preference:
    """The weights in the choice of a mode. Only the right order of magnitude for a cost is known."""
    weight = shop.costs.weight
    cost = weight[COST] / max(1e-6, weight.sum() - weight[COST]) * 10 ** (5 * rule[COST_WEIGHT] - 2.5)
    return Preference(6 * rule[SETUP_WEIGHT], 3 * rule[DURATION_WEIGHT] ** 2, cost)


def around_due_dates(shop: ShopArrays, surrogate: Surrogate) -> Ints:
    """For jobs of one task that may be early: by due date, and in a V among those that share one.

    Jobs that are cheaper early than late go before it. On each side, the most urgent for their length are
    nearest.
    """
    duration = np.minimum.reduceat(shop.tasks.mode_duration, shop.tasks.first_mode[:-1])
    is_early = surrogate.earliness < surrogate.tardiness
    distance = duration / (np.minimum(surrogate.earliness, surrogate.tardiness) + 1e-9)
    return np.lexsort((np.where(is_early, -distance, distance), surrogate.due))


def _latest_times(shop: ShopArrays) -> Ints:
    """By job, the earliest limit that one of its tasks has."""
    limits = shop.limits
    if len(limits.latest_end) == 0:
        return ints(len(shop.jobs.due), fill=NEVER)
    return np.minimum.reduceat(np.minimum(limits.latest_start, limits.latest_end), shop.jobs.first_task[:-1])


def _ranks(values: Floats | Ints) -> Floats:
    """From 0 for the least to nearly 1 for the greatest."""
    return np.argsort(np.argsort(values, kind="stable")) / len(values)
