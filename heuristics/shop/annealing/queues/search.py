"""The annealing loop over queues."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from heuristics.arrays import NEVER, NONE, Floats, Ints, ints
from heuristics.compiling import inline, kernel, routine
from heuristics.records import record
from heuristics.shop.annealing.cooling import (
    BEST,
    CURRENT,
    TIE,
    VIOLATION,
    Cooling,
    accepts,
    draw_allowance,
    new_cooling,
)
from heuristics.shop.annealing.queues.moves import propose
from heuristics.shop.annealing.queues.pricing import State, can_run, price_queue, price_runs, state_at
from heuristics.shop.annealing.queues.queues import (
    MOST_RUNS,
    Queues,
    adopt,
    first_slot,
    new_queues,
    spell_out,
    stop_slot,
)
from heuristics.shop.annealing.queues.timing import Timing, new_timing
from heuristics.shop.annealing.surrogate import Surrogate, new_surrogate, without_slope
from heuristics.shop.data import MAKESPAN, MAX_TARDINESS, Sequencing, ShopArrays, new_sequencing, setup_before

# A further entry of `values`: the makespan to get below.
TARGET = 3
# For the makespan alone, the weight of each machine's load beside that of its load beyond the target.
LOAD_WEIGHT = 0.3
# Where a maximum is one of several measures, the root mean square over machines replaces this share of it.
SPREAD = 0.75


@record
class QueueAnnealing(NamedTuple):
    """`best_end` is by job. If the makespan is all that counts and no job ever waits, `only_loads` matter."""

    queues: Queues
    timing: Timing
    best: Sequencing
    best_end: Ints
    values: Floats
    surrogate: Surrogate
    cooling: Cooling
    makespan_only: bool
    only_loads: bool


def new_queue_annealing(shop: ShopArrays, start: Sequencing, seed: int) -> QueueAnnealing:
    jobs, surrogate = shop.jobs, new_surrogate(shop)
    makespan_only = np.flatnonzero(shop.costs.weight).tolist() == [MAKESPAN] and bool(
        (jobs.deadline == NEVER).all()
    )
    waits = shop.tasks.earliest.any() or jobs.delivery.any() or (shop.stops.downtime_start < NEVER).any()
    return QueueAnnealing(
        queues=new_queues(shop, start),
        timing=new_timing(len(jobs.due)),
        best=new_sequencing(shop),
        best_end=ints(len(jobs.due)),
        values=np.array([np.inf, 0, np.inf, np.inf]),
        # The machines' own loads give the slope here.
        surrogate=without_slope(shop, surrogate),
        cooling=new_cooling(seed),
        makespan_only=makespan_only,
        only_loads=makespan_only and not waits,
    )


def best_taken(shop: ShopArrays, state: QueueAnnealing) -> Ints:
    """When each job is taken in the best solution, with its deliberate delays."""
    order, mode, _ = state.best
    taken = state.best_end - shop.tasks.mode_duration[mode]
    if shop.attached:
        machine, family = shop.tasks.mode_machine[mode], shop.tasks.family
        for previous, job in pairwise([NONE, *order.tolist()]):
            before = family[previous] if previous != NONE and machine[previous] == machine[job] else NONE
            taken[job] -= setup_before(shop.setups, shop.tasks, machine[job], before, job)
    return taken


@kernel
def anneal_queues(shop: ShopArrays, state: QueueAnnealing, work: int) -> None:
    """Try moves until about `work` jobs have been timed."""
    queues, values = state.queues, state.values
    for machine in range(queues.machines):
        price_queue(shop, queues, state.surrogate, state.timing, machine, machine, 0)
    _take_stock(shop, state)
    while work > 0:
        one, other = propose(shop, queues, state.cooling.rng)
        work -= 10
        if one == NONE or not (one == other or (can_run(queues, 0, one) and can_run(queues, 1, other))):
            continue
        allowance = draw_allowance(state.cooling)
        first, timed = _price_side(shop, state, 0, one, allowance if one == other else np.inf)
        second, work = first, work - timed
        if one != other:
            second, timed = _price_side(
                shop, state, 1, other, allowance + queues.spent[stop_slot(queues, one)] - first.spent
            )
            work -= timed
        if accepts(
            state.cooling, _surrogate(shop, state, one, first, other, second) - values[CURRENT], allowance
        ):
            work -= _make_move(shop, state, one, other)
            _take_stock(shop, state)
    values[VIOLATION] = _misses_a_deadline(state)


@inline
def _price_side(
    shop: ShopArrays, state: QueueAnnealing, side: int, machine: int, allowance: float
) -> tuple[State, int]:
    queues, surrogate = state.queues, state.surrogate
    if shop.costs.regular:
        limit = allowance if surrogate.additive else np.inf
        return price_runs(shop, queues, surrogate, side, machine, limit, state.only_loads)
    trial = queues.machines + side
    spell_out(queues, side)
    price_queue(shop, queues, surrogate, state.timing, trial, machine, 0)
    return state_at(shop, queues, trial, stop_slot(queues, trial)), 2 * queues.length[trial]


@routine
def _make_move(shop: ShopArrays, state: QueueAnnealing, one: int, other: int) -> int:
    """Return how many jobs were timed again."""
    queues, sides, timed = state.queues, 1 if one == other else 2, 0
    for side in range(sides):
        spell_out(queues, side)
    for side in range(sides):
        machine = other if side else one
        unchanged = queues.run_stop[side * MOST_RUNS] - first_slot(queues, machine)
        adopt(queues, side, machine)
        price_queue(shop, queues, state.surrogate, state.timing, machine, machine, unchanged)
        timed += queues.length[machine] - unchanged
    return timed


@routine
def _surrogate(
    shop: ShopArrays, state: QueueAnnealing, one: int, first: State, other: int, second: State
) -> float:
    """With these two machines in these states."""
    queues, weight = state.queues, shop.costs.weight
    if one != NONE and (state.makespan_only or state.surrogate.additive):
        change = _share(state, first.spent, first.longest) - _present_share(state, one)
        if one != other:
            change += _share(state, second.spent, second.longest) - _present_share(state, other)
        return state.values[CURRENT] + change
    shares, longest, latest, squares = 0.0, 0, 0, 0.0
    for machine in range(queues.machines):
        end = (
            first
            if machine == one
            else second
            if machine == other
            else state_at(shop, queues, machine, stop_slot(queues, machine))
        )
        shares += _share(state, end.spent, end.longest)
        longest, latest = max(longest, end.longest), max(latest, end.latest)
        squares += (weight[MAKESPAN] * end.longest + weight[MAX_TARDINESS] * end.latest) ** 2
    if state.makespan_only:
        return shares
    maxima = weight[MAKESPAN] * longest + weight[MAX_TARDINESS] * latest
    return shares + (1 - SPREAD) * maxima + SPREAD * (squares / queues.machines) ** 0.5


@inline
def _share(state: QueueAnnealing, spent: float, longest: int) -> float:
    """A machine's part of the surrogate. For the makespan: its load, plus its excess over the target."""
    if state.makespan_only:
        return LOAD_WEIGHT * longest + max(0.0, longest - state.values[TARGET])
    return spent


@inline
def _present_share(state: QueueAnnealing, machine: int) -> float:
    slot = stop_slot(state.queues, machine)
    return _share(state, state.queues.spent[slot], state.queues.longest[slot])


@routine
def _take_stock(shop: ShopArrays, state: QueueAnnealing) -> None:
    """Keep the queues if they are the best so far, and work out their surrogate cost."""
    queues, values, weight = state.queues, state.values, shop.costs.weight
    spent, longest, latest = 0.0, 0, 0
    for machine in range(queues.machines):
        slot = stop_slot(queues, machine)
        spent, longest, latest = (
            spent + queues.spent[slot],
            max(longest, queues.longest[slot]),
            max(latest, queues.latest[slot]),
        )
    cost = spent + weight[MAKESPAN] * longest + weight[MAX_TARDINESS] * latest
    if cost < values[BEST] - TIE and not _misses_a_deadline(state):
        values[BEST], values[TARGET], position = cost, longest - 1, 0
        for machine in range(queues.machines):
            for slot in range(first_slot(queues, machine), stop_slot(queues, machine)):
                job = state.best.order[position] = queues.job[slot]
                state.best.mode[job] = queues.mode[job * queues.machines + machine]
                state.best_end[job], position = queues.free_at[slot + 1], position + 1
    nothing = State(0, 0, 0.0, 0, 0, NONE)
    values[CURRENT] = _surrogate(shop, state, NONE, nothing, NONE, nothing)


@routine
def _misses_a_deadline(state: QueueAnnealing) -> bool:
    queues = state.queues
    for machine in range(queues.machines):
        for slot in range(first_slot(queues, machine), stop_slot(queues, machine)):
            if queues.free_at[slot + 1] > state.surrogate.deadline[queues.job[slot]]:
                return True
    return False
