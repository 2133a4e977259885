"""Annealing over sequencings, for any mix of features and any objective.

Broken deadlines, windows and buffer limits are priced, not forbidden, so that it can regain feasibility.
"""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints, copy_into
from heuristics.compiling import inline, kernel
from heuristics.records import record
from heuristics.shop.annealing.moves import perturb
from heuristics.shop.annealing.thermostat import Thermostat, accepts, new_thermostat
from heuristics.shop.builder.bookings import Bookings, new_bookings
from heuristics.shop.builder.building import build
from heuristics.shop.builder.measures import cost
from heuristics.shop.data import (
    COMPLETION_TIME,
    MAKESPAN,
    MAX_TARDINESS,
    TARDINESS,
    TARDY_JOBS,
    Sequencing,
    ShopArrays,
)

CURRENT, VIOLATION, BEST, PENALTY = range(4)


@record
class Annealing(NamedTuple):
    """`values` holds the current guide and violation, the best feasible cost, and the price of violation."""

    current: Sequencing
    trial: Sequencing
    best: Sequencing
    bookings: Bookings
    values: Floats
    thermostat: Thermostat


def new_annealing(shop: ShopArrays, start: Sequencing, seed: int) -> Annealing:
    annealing = Annealing(
        start.copy(),
        start.copy(),
        start.copy(),
        new_bookings(shop),
        np.array([0, 0, np.inf, 1]),
        new_thermostat(seed, 1),
    )
    anneal(shop, annealing, 0)
    return annealing._replace(thermostat=new_thermostat(seed, annealing.values[CURRENT]))


def tidy(shop: ShopArrays, annealing: Annealing) -> None:
    """Between calls: adapt the price of violation, and sort the order by time so that moves stay local."""
    values, order = annealing.values, annealing.current.order
    temperature = annealing.thermostat.temperature[0]
    values[PENALTY] = (
        min(values[PENALTY] * 1.3, 1e15) if values[VIOLATION] else max(values[PENALTY] / 1.1, temperature)
    )
    if not shop.permutation:
        order[:] = order[np.argsort(annealing.bookings.start[order], kind="stable")]


@kernel
def anneal(shop: ShopArrays, annealing: Annealing, moves: int) -> None:
    """Try this many moves. The first and the last pass decode the current sequencing, to keep it in step."""
    values, trial, measures = annealing.values, annealing.trial, annealing.bookings.measures
    for attempt in range(moves + 2):
        moving = 0 < attempt <= moves
        _copy(trial, annealing.current)
        if moving:
            perturb(shop, trial, annealing.thermostat.rng)
        violation = build(shop, trial, annealing.bookings)
        value = cost(shop.costs, measures)
        if violation == 0 and value < values[BEST]:
            values[BEST] = value
            _copy(annealing.best, trial)
        guide = value + _slope(shop, measures)
        increase = guide - values[CURRENT] + values[PENALTY] * (violation - values[VIOLATION])
        if not moving or accepts(annealing.thermostat, increase):
            values[CURRENT], values[VIOLATION] = guide, violation
            _copy(annealing.current, trial)


@inline
def _slope(shop: ShopArrays, measures: Ints) -> float:
    """Maxima and counts are flat almost everywhere, so a little of the matching sum shows the way."""
    weight, jobs = shop.costs.weight, len(shop.jobs.due)
    completion = (weight[MAKESPAN] + weight[MAX_TARDINESS]) * measures[COMPLETION_TIME] / jobs
    tardiness = weight[TARDY_JOBS] * measures[TARDINESS] / max(1, measures[COMPLETION_TIME])
    return 0.1 * completion + tardiness


@inline
def _copy(target: Sequencing, source: Sequencing) -> None:
    copy_into(target.order, source.order)
    copy_into(target.mode, source.mode)
    copy_into(target.waiting, source.waiting)
