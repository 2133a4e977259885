"""What annealing minimises: the objective, a slope where that is flat, and a price on broken rules."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NEVER, NONE, Floats, Ints
from heuristics.compiling import inline
from heuristics.records import record
from heuristics.shop.builder.bookings import Bookings
from heuristics.shop.builder.measures import cost, last_end
from heuristics.shop.data import (
    COMPLETION_TIME,
    COST,
    EARLINESS,
    EARLINESS_TARDINESS,
    EARLY_JOBS,
    ENERGY,
    FLOW_TIME,
    MAKESPAN,
    MAX_TARDINESS,
    SETUP_TIME,
    TARDINESS,
    TARDY_JOBS,
    WORK_IN_PROCESS,
    ShopArrays,
)

# A maximum only changes with the worst job, so this share of the mean completion shows the way.
MAXIMUM_SLOPE = 0.1
# A job that is very late counts this much more than one that is just late.
COUNT_SLOPE = 1.0
# The factors by which the price of a violation rises while the solution has one, and falls otherwise.
PENALTY_RISE, PENALTY_FALL = 1.3, 1.1


@record
class Surrogate(NamedTuple):
    """The rates of the costs that add up over jobs. If `additive`, they and setups are the objective.

    Times are those of a job's last end: `due` and `deadline` are less its delivery time, and NEVER if it
    has none. Lateness beyond `hopeless`, a job's mean work, is unlikely to be made up.
    """

    due: Ints
    deadline: Ints
    tardiness: Floats
    earliness: Floats
    completion: Floats
    tardy_job: Floats
    counts_completions: bool
    counts_tardy_jobs: bool
    early_job: float
    setup: float
    completion_slope: float
    hopeless: float
    penalty: Floats
    additive: bool


def new_surrogate(shop: ShopArrays) -> Surrogate:
    jobs, costs, weight = shop.jobs, shop.costs, shop.costs.weight
    dated = jobs.due != NONE
    completion_slope = MAXIMUM_SLOPE * (weight[MAKESPAN] + weight[MAX_TARDINESS]) / len(dated)
    tardiness = weight[TARDINESS] + weight[EARLINESS_TARDINESS]
    of_the_whole = weight[[MAKESPAN, MAX_TARDINESS, ENERGY, COST, WORK_IN_PROCESS]].any()
    priced = (
        shop.feed_buffer.moment,
        shop.arcs.most,
        shop.limits.latest_end,
        shop.limits.partner,
        costs.ceiling,
    )
    completion = weight[COMPLETION_TIME] + weight[FLOW_TIME] + completion_slope
    return Surrogate(
        due=np.where(dated, jobs.due - jobs.delivery, NEVER),
        deadline=jobs.deadline - jobs.delivery,
        tardiness=tardiness * jobs.tardiness_weight,
        earliness=(weight[EARLINESS] + weight[EARLINESS_TARDINESS]) * jobs.earliness_weight * dated,
        completion=completion * jobs.weight,
        tardy_job=weight[TARDY_JOBS] * jobs.weight,
        counts_completions=bool(completion),
        counts_tardy_jobs=bool(weight[TARDY_JOBS]),
        early_job=float(weight[EARLY_JOBS]),
        setup=float(weight[SETUP_TIME]),
        completion_slope=float(completion_slope),
        hopeless=max(1.0, float(shop.tasks.mode_duration.mean()) * len(shop.tasks.job) / len(dated)),
        penalty=np.ones(1),
        additive=not (of_the_whole or any(map(len, priced)) or costs.squared or (costs.cap < NEVER).any()),
    )


def without_slope(shop: ShopArrays, surrogate: Surrogate) -> Surrogate:
    return surrogate._replace(completion=surrogate.completion - surrogate.completion_slope * shop.jobs.weight)


def adapt_penalty(surrogate: Surrogate, violated: bool) -> None:
    penalty = surrogate.penalty[0]
    surrogate.penalty[0] = min(penalty * PENALTY_RISE, 1e9) if violated else max(penalty / PENALTY_FALL, 1.0)


@inline
def job_cost(surrogate: Surrogate, job: int, end: int) -> float:
    """What the job adds if its last task ends then. Earliness is left out, as idling may remove it."""
    late, overdue = max(0, end - surrogate.due[job]), max(0, end - surrogate.deadline[job])
    tardiness = surrogate.tardiness[job] * late + _count_cost(surrogate, job, late, 1)
    return surrogate.completion[job] * end + tardiness + surrogate.penalty[0] * overdue


@inline
def whole_cost(shop: ShopArrays, surrogate: Surrogate, bookings: Bookings, violation: float) -> float:
    slope = surrogate.completion_slope * bookings.measures[COMPLETION_TIME]
    if surrogate.counts_tardy_jobs:
        for job in range(len(surrogate.due)):
            slope += _count_cost(
                surrogate, job, max(0, last_end(shop, bookings, job) - surrogate.due[job]), 0
            )
    return cost(shop.costs, bookings.measures) + slope + surrogate.penalty[0] * violation


@inline
def _count_cost(surrogate: Surrogate, job: int, late: int, step: int) -> float:
    """Where late jobs are counted: the step of being late, and a slope.

    The slope draws in the jobs that are nearly on time, and gives up on the others.
    """
    if not surrogate.counts_tardy_jobs:
        return 0.0
    return surrogate.tardy_job[job] * (step * (late > 0) + COUNT_SLOPE * late / (late + surrogate.hopeless))
