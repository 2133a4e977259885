"""Annealing over the order in which jobs enter a hybrid flow shop. Later stages serve them as they come.

A stage's machines are taken to be alike, and setups and stops are left to the builder. In return an order
is evaluated some twenty times faster than by booking it.

A short makespan needs a quick start and a quick finish. Scheduled from the start alone, any early change
would upset the finish. So for the makespan, the back half of the order is scheduled in reverse, from the
end of the plan, and the halves meet in the middle.
"""

import math
from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints, copy_into, ints, shift
from heuristics.compiling import inline, kernel, routine
from heuristics.randomness import Rng, below, small_number, uniform
from heuristics.records import record
from heuristics.shop.annealing.cooling import BEST, CURRENT, Cooling, accepts, draw_allowance, new_cooling
from heuristics.shop.annealing.job_moves import SWAPS, move_jobs
from heuristics.shop.annealing.pools import Half, Pools, copy_half, new_half, new_pools, schedule_half
from heuristics.shop.annealing.surrogate import Surrogate, job_cost, new_surrogate, without_slope
from heuristics.shop.data import MAKESPAN, MAX_TARDINESS, Sequencing, ShopArrays
from heuristics.shop.dispatch import in_order
from heuristics.shop.flow.stages import Stages

# Stages whose length is within this many mean durations of the longest count as bottlenecks too.
SOFTNESS = 0.2
# The weight of all stages' mean length, beside the bottleneck's.
ALL_STAGES = 0.1


@record
class StageAnnealing(NamedTuple):
    """`placed` is how many jobs the front and the back of the order have. Those between wait for a place.

    While `joining[0]`, the search also counts how well the halves' machines fit together.
    """

    pools: Pools
    current: Ints
    trial: Ints
    best: Ints
    front: Half
    back: Half
    trial_front: Half
    trial_back: Half
    placed: Ints
    joining: Ints
    from_both_ends: bool
    softness: float
    values: Floats
    surrogate: Surrogate
    cooling: Cooling


def new_stage_annealing(shop: ShopArrays, stages: Stages, order: Ints, seed: int) -> StageAnnealing:
    pools, surrogate = new_pools(shop, stages), new_surrogate(shop)
    from_both_ends = np.flatnonzero(shop.costs.weight).tolist() == [MAKESPAN] and bool(
        shop.jobs.deadline.min() > shop.horizon
    )
    behind = len(order) // 2 if from_both_ends else 0
    return StageAnnealing(
        pools=pools,
        current=order.copy(),
        trial=order.copy(),
        best=order.copy(),
        front=new_half(pools),
        back=new_half(pools),
        trial_front=new_half(pools),
        trial_back=new_half(pools),
        placed=np.array([len(order) - behind, behind]),
        joining=ints(1),
        from_both_ends=from_both_ends,
        softness=SOFTNESS * max(1.0, float(shop.tasks.mode_duration.mean())),
        values=np.array([np.inf, 0, np.inf]),
        # The last stage's machines give the slope here.
        surrogate=without_slope(shop, surrogate),
        cooling=new_cooling(seed),
    )


def best_sequencing(shop: ShopArrays, stages: Stages, best: Ints) -> Sequencing:
    """Stage by stage, the tasks in the order of their starts when the jobs enter in this order."""
    state = new_stage_annealing(shop, stages, best, 0)
    anneal_stages(shop, state, 0)
    cells = stages.of_task * len(best) + shop.tasks.job
    end = state.pools.end[cells]
    start = end - state.pools.duration[cells]
    if state.from_both_ends:
        in_back = np.isin(shop.tasks.job, best[state.placed[0] :])
        start[in_back] = int(state.values[BEST]) - end[in_back]
    return in_order(shop, np.lexsort((start, stages.of_task)))


@kernel
def anneal_stages(shop: ShopArrays, state: StageAnnealing, moves: int) -> None:
    values, jobs, rng = state.values, len(state.current), state.cooling.rng
    in_front, in_back = state.placed[0], state.placed[1]
    is_whole = in_front + in_back == jobs
    for attempt in range(moves + 1):
        copy_into(state.trial, state.current)
        first, last = 0, jobs - 1
        if attempt > 0 and is_whole and not (state.joining[0] and below(rng, 2)):
            first, last = move_jobs(shop, state.trial, rng)
        elif attempt > 0:
            first, last = _move_at_an_inner_end(state, rng)
        front, back = state.front, state.back
        if attempt == 0 or first < in_front:
            front = state.trial_front
            schedule_half(state.pools, front, state.trial, in_front, False)
        if attempt == 0 or last >= jobs - in_back:
            back = state.trial_back
            schedule_half(state.pools, back, state.trial, in_back, True)
        cost, guide = _join(state, front, back) if state.from_both_ends else _price(shop, state, front)
        if is_whole and cost < values[BEST]:
            values[BEST] = cost
            copy_into(state.best, state.trial)
        if attempt == 0 or accepts(state.cooling, guide - values[CURRENT], draw_allowance(state.cooling)):
            values[CURRENT] = guide
            copy_into(state.current, state.trial)
            copy_half(state.front, front)
            copy_half(state.back, back)


@routine
def _move_at_an_inner_end(state: StageAnnealing, rng: Rng) -> tuple[int, int]:
    """Move or swap a placed job, mostly one of the latest to be placed. Return the span that changed."""
    order, jobs, placed = state.trial, len(state.trial), state.placed[0]
    one = placed - small_number(rng, placed) if below(rng, 2) else below(rng, placed)
    near = min(max(one + (1 - 2 * below(rng, 2)) * small_number(rng, placed), 0), jobs - 1)
    other = near if below(rng, 2) else below(rng, jobs)
    if below(rng, 2):
        one, other = jobs - 1 - one, jobs - 1 - other
    if uniform(rng) < SWAPS:
        order[one], order[other] = order[other], order[one]
    elif below(rng, 2):
        shift(order, one, other)
    else:
        shift(order, other, one)
    return min(one, other), max(one, other)


@routine
def _join(state: StageAnnealing, front: Half, back: Half) -> tuple[float, float]:
    """The makespan, and a guide to it: a soft maximum over stages of their work and idle time per machine.

    A stage's machine that is free first for the back is the one that the back needs first.
    """
    pools, stages = state.pools, len(state.pools.size)
    makespan, longest, total = max(front.longest[0], back.longest[0]), 0.0, 0.0
    for stage in range(stages):
        first, last = pools.first_machine[stage], pools.first_machine[stage + 1] - 1
        for machine in range(pools.size[stage]):
            makespan = max(makespan, front.free_at[first + machine] + back.free_at[last - machine])
        length = _length(pools, front, back, stage)
        longest, total = max(longest, length), total + length
    bottlenecks = 0.0
    for stage in range(stages):
        bottlenecks += math.exp((_length(pools, front, back, stage) - longest) / state.softness)
    longest = max(longest + state.softness * math.log(bottlenecks), front.longest[0], back.longest[0])
    return makespan, longest + ALL_STAGES * total / stages + state.joining[0] * makespan


@inline
def _length(pools: Pools, front: Half, back: Half, stage: int) -> float:
    return (pools.load[stage] + front.idle[stage] + back.idle[stage]) / pools.size[stage]


@routine
def _price(shop: ShopArrays, state: StageAnnealing, whole: Half) -> tuple[float, float]:
    """The cost, and that plus a slope for its maxima: the mean finish of the last stage's machines."""
    pools, weight = state.pools, shop.costs.weight
    cost, latest, last = 0.0, 0, len(pools.size) - 1
    for job in range(len(pools.ready)):
        cost += job_cost(state.surrogate, job, pools.ready[job])
        latest = max(latest, pools.ready[job] - state.surrogate.due[job])
    cost += weight[MAKESPAN] * whole.longest[0] + weight[MAX_TARDINESS] * latest
    finish = (pools.load[last] + whole.idle[last]) / pools.size[last]
    return cost, cost + (weight[MAKESPAN] + weight[MAX_TARDINESS]) * finish
