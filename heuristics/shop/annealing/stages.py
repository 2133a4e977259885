"""Annealing over the order in which jobs enter a hybrid flow shop. Later stages serve them as they come.

A stage's machines are taken to be alike, and setups and stops are left to the builder. In return an order
is evaluated some twenty times faster than by booking it.
"""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NONE, Floats, Ints, copy_into, ints
from heuristics.compiling import inline, kernel, routine
from heuristics.records import record
from heuristics.shop.annealing.cooling import (
    BEST,
    CURRENT,
    Cooling,
    accepts,
    draw_allowance,
    new_cooling,
)
from heuristics.shop.annealing.job_moves import move_jobs
from heuristics.shop.annealing.surrogate import Surrogate, job_cost, new_surrogate
from heuristics.shop.data import MAKESPAN, MAX_TARDINESS, Sequencing, ShopArrays
from heuristics.shop.dispatch import in_order
from heuristics.shop.flow.stages import Stages


@record
class StageAnnealing(NamedTuple):
    """`duration` and `end` are by stage and job; NONE marks a skip. `size` counts a stage's machines.

    If `backwards`, time runs from the makespan to 0: stages are in reverse, and arrival and delivery swapped.
    """

    duration: Ints
    size: Ints
    arrival: Ints
    delivery: Ints
    backwards: bool
    current: Ints
    trial: Ints
    best: Ints
    end: Ints
    best_end: Ints
    values: Floats
    surrogate: Surrogate
    cooling: Cooling
    # Working memory: the jobs by their arrival at a stage, when each is ready, and each machine free.
    queue: Ints
    ready: Ints
    free_at: Ints


def new_stage_annealing(
    shop: ShopArrays, stages: Stages, order: Ints, seed: int, backwards: bool
) -> StageAnnealing:
    tasks, jobs, step = shop.tasks, shop.jobs, -1 if backwards else 1
    duration = ints(len(stages.size), len(order), fill=NONE)
    duration[stages.of_task, tasks.job] = np.add.reduceat(
        tasks.mode_duration, tasks.first_mode[:-1]
    ) // np.diff(tasks.first_mode)
    arrival, delivery = (jobs.arrival, jobs.delivery)[::step]
    surrogate = new_surrogate(shop)
    return StageAnnealing(
        duration=duration[::step].flatten(),
        size=stages.size[::step].copy(),
        arrival=arrival,
        delivery=delivery,
        backwards=backwards,
        current=order[::step].copy(),
        trial=order[::step].copy(),
        best=order[::step].copy(),
        end=ints(duration.size),
        best_end=ints(duration.size),
        values=np.array([np.inf, 0, np.inf]),
        # The last stage's machines give the slope here.
        surrogate=surrogate._replace(completion=surrogate.completion - surrogate.completion_slope),
        cooling=new_cooling(seed),
        queue=ints(len(order)),
        ready=ints(len(order)),
        free_at=ints(stages.size.max()),
    )


def best_sequencing(shop: ShopArrays, stages: Stages, state: StageAnnealing) -> Sequencing:
    """Stage by stage, the tasks in the order of their starts."""
    step = -1 if state.backwards else 1
    end, duration = (
        each.reshape(len(stages.size), -1)[::step][stages.of_task, shop.tasks.job]
        for each in (state.best_end, state.duration)
    )
    return in_order(shop, np.lexsort((-end if state.backwards else end - duration, stages.of_task)))


@kernel
def anneal_stages(shop: ShopArrays, state: StageAnnealing, moves: int) -> None:
    values = state.values
    for attempt in range(moves + 1):
        copy_into(state.trial, state.current)
        if attempt > 0:
            move_jobs(shop, state.trial, state.cooling.rng)
        cost, slope = _evaluate(shop, state)
        if cost < values[BEST]:
            values[BEST] = cost
            copy_into(state.best, state.trial)
            copy_into(state.best_end, state.end)
        if attempt == 0 or accepts(
            state.cooling, cost + slope - values[CURRENT], draw_allowance(state.cooling)
        ):
            values[CURRENT] = cost + slope
            copy_into(state.current, state.trial)


@routine
def _evaluate(shop: ShopArrays, state: StageAnnealing) -> tuple[float, float]:
    """The trial order's cost, and a slope for its maxima: the mean finish of the last stage's machines."""
    copy_into(state.queue, state.trial)
    copy_into(state.ready, state.arrival)
    for stage in range(len(state.size)):
        if stage > 0:
            _sort_by_readiness(state)
        _serve(state, stage)
    cost, longest, latest, weight = 0.0, 0, 0, shop.costs.weight
    for job in range(len(state.ready)):
        cost += job_cost(state.surrogate, job, state.ready[job])
        longest = max(longest, state.ready[job] + state.delivery[job])
        latest = max(latest, state.ready[job] - state.surrogate.due[job])
    machines, finish = state.size[len(state.size) - 1], 0
    for machine in range(machines):
        finish += state.free_at[machine]
    cost += weight[MAKESPAN] * longest + weight[MAX_TARDINESS] * latest
    return cost, (weight[MAKESPAN] + weight[MAX_TARDINESS]) * finish / machines


@inline
def _serve(state: StageAnnealing, stage: int) -> None:
    """Each job takes the machine that is free first. `free_at` stays in ascending order."""
    free_at, machines, row = state.free_at, state.size[stage], stage * len(state.queue)
    for machine in range(machines):
        free_at[machine] = 0
    for job in state.queue:
        if state.duration[row + job] != NONE:
            end = max(free_at[0], state.ready[job]) + state.duration[row + job]
            state.ready[job] = state.end[row + job] = end
            for machine in range(1, machines):
                free_at[machine - 1], end = min(free_at[machine], end), max(free_at[machine], end)
            free_at[machines - 1] = end


@inline
def _sort_by_readiness(state: StageAnnealing) -> None:
    """By insertion, since few jobs overtake others in one stage."""
    queue, ready = state.queue, state.ready
    for position in range(1, len(queue)):
        job = queue[position]
        while position > 0 and ready[queue[position - 1]] > ready[job]:
            queue[position], position = queue[position - 1], position - 1
        queue[position] = job
