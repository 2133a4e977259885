"""Annealing whose move takes a few jobs out of the line, and inserts each again where it fits best."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import Ints, ints
from heuristics.compiling import inline, kernel
from heuristics.randomness import below, shuffle, uniform
from heuristics.records import record
from heuristics.shop.annealing.cooling import Cooling, draw_allowance, new_cooling
from heuristics.shop.annealing.passing.insertion import FreeLine, Insertion, find_heads, insert, new_insertion
from heuristics.shop.data import Sequencing, ShopArrays, new_sequencing
from heuristics.shop.flow.stages import Stages

CURRENT, BEST = range(2)
MOST_REMOVED = 3
# How often the removed jobs are neighbours.
RUN_SHARE = 0.7


@record
class Passing(NamedTuple):
    """`trial`, `current` and `best` hold each stage's sequence of jobs."""

    line: FreeLine
    insertion: Insertion
    trial: Ints
    current: Ints
    best: Ints
    makespans: Ints
    removed: Ints
    cooling: Cooling


def new_passing(shop: ShopArrays, stages: Stages, order: Ints, seed: int) -> Passing:
    """For a shop in which every job visits every stage, starting from this order of its tasks."""
    shape = len(stages.size), len(shop.jobs.due)
    duration = np.ascontiguousarray(shop.tasks.mode_duration.reshape(shape[::-1]).T)
    sequences = shop.tasks.job[order[np.argsort(stages.of_task[order], kind="stable")]].reshape(shape)
    return Passing(
        line=FreeLine(duration, shop.jobs.arrival, shop.jobs.delivery, shop.machines.ready[stages.machine]),
        insertion=new_insertion(*shape),
        trial=sequences.copy(),
        current=sequences.copy(),
        best=sequences,
        makespans=ints(2),
        removed=ints(MOST_REMOVED),
        cooling=new_cooling(seed),
    )


def best_sequencing(shop: ShopArrays, state: Passing) -> Sequencing:
    sequencing = new_sequencing(shop)
    sequencing.order[:] = (shop.jobs.first_task[state.best] + np.arange(len(state.best))[:, None]).ravel()
    return sequencing


@kernel
def anneal_with_passing(state: Passing, moves: int) -> None:
    line, makespans, rng, jobs = state.line, state.makespans, state.cooling.rng, len(state.line.arrival)
    makespans[CURRENT] = find_heads(line, state.insertion, state.current, jobs)
    makespans[BEST] = find_heads(line, state.insertion, state.best, jobs)
    for _ in range(moves):
        _copy(state.trial, state.current)
        removed, makespan = _remove_some(state), 0
        limit = makespans[CURRENT] + draw_allowance(state.cooling)
        for index in range(removed):
            if makespan <= limit:
                count = jobs - removed + index
                makespan = insert(line, state.insertion, state.trial, count, state.removed[index], rng)
        if makespan <= limit:
            makespans[CURRENT] = makespan
            _copy(state.current, state.trial)
            if makespan < makespans[BEST]:
                makespans[BEST] = makespan
                _copy(state.best, state.trial)


@inline
def _remove_some(state: Passing) -> int:
    """Close the trial's sequences up over a few jobs, list those in `removed`, and return their number."""
    (stages, jobs), rng = state.trial.shape, state.cooling.rng
    count = 1 + below(rng, min(jobs, MOST_REMOVED))
    as_a_run, first = uniform(rng) < RUN_SHARE, below(rng, jobs - count + 1)
    for index in range(count):
        job = state.removed[index] = state.trial[stages // 2, first if as_a_run else below(rng, jobs - index)]
        for stage in range(stages):
            kept = 0
            for place in range(jobs - index):
                other = state.trial[stage, kept] = state.trial[stage, place]
                kept += other != job
    shuffle(rng, state.removed, count)
    return count


@inline
def _copy(target: Ints, source: Ints) -> None:
    for stage in range(source.shape[0]):
        for place in range(source.shape[1]):
            target[stage, place] = source[stage, place]
