"""Pareto archived simulated annealing (Toncovich, Rossit and Frutos), for any shop and any measures."""

import math
from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints, ints
from heuristics.compiling import kernel, routine
from heuristics.papers.archive import Archive, admit, new_archive
from heuristics.papers.moves import move_job, move_task, reassign
from heuristics.papers.solutions import (
    COST,
    VIOLATION,
    Incumbent,
    assign,
    keep_if_best,
    member,
    new_incumbent,
)
from heuristics.randomness import Rng, below, new_rng, uniform
from heuristics.records import record
from heuristics.shop.builder.bookings import Bookings, new_bookings
from heuristics.shop.builder.building import build
from heuristics.shop.builder.idling import WAYS_OF_WAITING
from heuristics.shop.builder.measures import cost
from heuristics.shop.data import Sequencing, ShopArrays

# A move changes a measure by a share that falls with the number of jobs, and so does the temperature.
FIRST_TEMPERATURE_TIMES_JOBS = 0.3
COOLING = 0.9
LEVELS = 45
# The paper's N_stop, in multiples of its N_T.
PATIENCE = 3
ITERATION, REJECTED = range(2)


@record
class Annealing(NamedTuple):
    """`criteria` are indices of measures, and `level_length` is the paper's N_T.

    The aggregate is the sum of `emphasis * log(1 + measure)`. The emphasis is 1, as in the paper, unless
    the search `spreads`: then each restart draws its own, and so heads for another part of the front.
    """

    current: Incumbent
    candidate: Sequencing
    best: Incumbent
    archive: Archive
    criteria: Ints
    emphasis: Floats
    spreads: bool
    level_length: int
    counts: Ints
    values: Ints
    bookings: Bookings
    jobs: Ints
    rng: Rng


def new_annealing(
    shop: ShopArrays, start: Sequencing, level_length: int, capacity: int, spreads: bool, seed: int
) -> Annealing:
    criteria = np.flatnonzero(shop.costs.weight).astype(np.int64)
    return Annealing(
        current=new_incumbent(start),
        candidate=start.copy(),
        best=new_incumbent(start),
        archive=new_archive(shop, capacity, len(criteria)),
        criteria=criteria,
        emphasis=np.ones(len(criteria)),
        spreads=spreads,
        level_length=level_length,
        counts=ints(2),
        values=ints(len(criteria)),
        bookings=new_bookings(shop),
        jobs=ints(len(shop.jobs.due)),
        rng=new_rng(seed),
    )


@kernel
def anneal(shop: ShopArrays, state: Annealing, iterations: int) -> None:
    """A run that is cold or stuck restarts from a random member of the archive."""
    current, candidate, counts = state.current, state.candidate, state.counts
    for _ in range(iterations):
        assign(candidate, current.sequencing)
        if counts[ITERATION]:
            _move(shop, state)
        violation = build(shop, candidate, state.bookings)
        aggregate = _aggregate(state)
        keep_if_best(state.best, candidate, violation, cost(shop.costs, state.bookings.measures))
        if violation == 0:
            admit(state.archive, candidate, state.values)

        counts[REJECTED] += 1
        if counts[ITERATION] == 0 or _accepts(state, violation, aggregate):
            assign(current.sequencing, candidate)
            current.grade[VIOLATION], current.grade[COST] = violation, aggregate
            counts[REJECTED] = 0
        counts[ITERATION] += 1
        cold = counts[ITERATION] >= LEVELS * state.level_length
        if cold or counts[REJECTED] >= PATIENCE * state.level_length:
            _restart(state)


@routine
def _move(shop: ShopArrays, state: Annealing) -> None:
    candidate, rng = state.candidate, state.rng
    position = below(rng, len(candidate.order))
    task = candidate.order[position]
    if not shop.costs.regular and below(rng, 4) == 0:
        candidate.waiting[shop.tasks.job[task]] = below(rng, WAYS_OF_WAITING)
        return
    if shop.tasks.first_mode[task + 1] > shop.tasks.first_mode[task] + 1 and below(rng, 2):
        reassign(shop.tasks, candidate, rng, task)
        if below(rng, 2):
            return
    if shop.permutation:
        move_job(shop, candidate.order, rng, state.jobs)
    else:
        move_task(shop.tasks.job, candidate.order, rng, position)


@routine
def _aggregate(state: Annealing) -> float:
    """Also notes the candidate's criteria in `values`."""
    total = 0.0
    for index in range(len(state.criteria)):
        state.values[index] = state.bookings.measures[state.criteria[index]]
        total += state.emphasis[index] * math.log1p(state.values[index])
    return total


@routine
def _accepts(state: Annealing, violation: float, aggregate: float) -> bool:
    """A schedule that breaks a rule is annealed by its violation, and no other gives way to it."""
    grade = state.current.grade
    if (violation == 0) != (grade[VIOLATION] == 0):
        return violation == 0
    rise = aggregate - grade[COST] if violation == 0 else math.log(violation / grade[VIOLATION])
    level = state.counts[ITERATION] // state.level_length
    temperature = FIRST_TEMPERATURE_TIMES_JOBS / len(state.jobs) * COOLING**level
    return rise <= 0 or uniform(state.rng) <= math.exp(-rise / temperature)


@routine
def _restart(state: Annealing) -> None:
    archive, emphasis = state.archive, state.emphasis
    state.counts[ITERATION] = 0
    if archive.size[0]:
        assign(state.current.sequencing, member(archive.pool, below(state.rng, archive.size[0])))
    if state.spreads:
        total = 1e-12
        for index in range(len(emphasis)):
            emphasis[index] = math.log1p(-uniform(state.rng)) ** 2
            total += emphasis[index]
        for index in range(len(emphasis)):
            emphasis[index] *= len(emphasis) / total
