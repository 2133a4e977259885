"""Algorithm 1 of the thesis, but for its calls to an exact solver, which the caller makes."""

import math
from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints, copy_into, ints
from heuristics.compiling import kernel, routine
from heuristics.papers.alns.operators import (
    OPERATORS,
    RULES,
    Board,
    destroy_and_repair,
    place_next,
    sort_by_start,
)
from heuristics.papers.solutions import assign
from heuristics.randomness import Rng, new_rng, uniform
from heuristics.records import record
from heuristics.shop.data import MAKESPAN, Sequencing, ShopArrays

ITERATIONS = 1000
SEGMENT = 100
FIRST_TEMPERATURE, LAST_TEMPERATURE = 20_000.0, 0.01
REACTION = 0.7
NEW_BEST, BETTER, ACCEPTED = 10.0, 5.0, 2.0
DESTROY, REPAIR = range(2)


@record
class Alns(NamedTuple):
    """`weights`, `scores` and `uses` have a row for DESTROY and one for REPAIR.

    `scale` steps make one unit of the user's time, which is the temperature's unit.
    """

    current: Board
    candidate: Board
    weights: Floats
    scores: Floats
    uses: Ints
    iteration: Ints
    temperature: Floats
    scale: int
    rng: Rng


def new_alns(shop: ShopArrays, start: Sequencing, scale: int, seed: int, afresh: bool = False) -> Alns:
    """A search from this sequencing or, `afresh`, from a random schedule that is built in its order."""
    tasks, machines = len(start.order), len(shop.machines.ready)

    def board() -> Board:
        placed = ints(1, fill=tasks)
        return Board(start.copy(), ints(tasks), ints(tasks), placed, ints(RULES, machines), ints(machines))

    state = Alns(
        current=board(),
        candidate=board(),
        weights=np.ones((2, OPERATORS)),
        scores=np.zeros((2, OPERATORS)),
        uses=ints(2, OPERATORS),
        iteration=ints(1),
        temperature=np.full(1, FIRST_TEMPERATURE),
        scale=scale,
        rng=new_rng(seed),
    )
    if afresh:
        state.current.placed[0] = 0
    else:
        _start_early(shop, state.current)
        order = state.current.sequencing.order
        order[:] = order[np.argsort(state.current.start[order], kind="stable")]
    return state


@kernel
def iterate(shop: ShopArrays, state: Alns, record: int, iterations: int) -> bool:
    """Stop early at the end of a segment, or with True when the makespan `record` is beaten."""
    current, candidate, rng = state.current, state.candidate, state.rng
    for _ in range(iterations):
        if current.placed[0] < len(current.start):
            place_next(shop, current, rng)
            if current.placed[0] == len(current.start) and _makespan(shop, current) < record:
                return True
            continue
        _copy(candidate, current)
        destroy, repair = _roulette(state.weights[DESTROY], rng), _roulette(state.weights[REPAIR], rng)
        destroy_and_repair(shop, candidate, rng, destroy, repair)
        _start_early(shop, candidate)
        sort_by_start(candidate)

        makespan = _makespan(shop, candidate)
        rise, reward = (makespan - _makespan(shop, current)) / state.scale, 0.0
        if rise < 0:
            reward = NEW_BEST if makespan < record else BETTER
        elif uniform(rng) < math.exp(-rise / state.temperature[0]):
            reward = ACCEPTED
        if reward:
            _copy(current, candidate)
        for kind, operator in enumerate((destroy, repair)):
            state.scores[kind, operator] += reward
            state.uses[kind, operator] += 1

        state.temperature[0] *= (LAST_TEMPERATURE / state.temperature[0]) ** (1 / ITERATIONS)
        state.iteration[0] += 1
        segment_ends = state.iteration[0] % SEGMENT == 0
        if segment_ends:
            _adapt_weights(state)
        if segment_ends or reward == NEW_BEST:
            return reward == NEW_BEST
    return False


@routine
def _start_early(shop: ShopArrays, board: Board) -> None:
    """Compaction: every task starts as soon as its job and its machine are free."""
    tasks, free_at = shop.tasks, board.merit
    copy_into(free_at, shop.machines.ready)
    for task in board.sequencing.order:
        job, mode = tasks.job[task], board.sequencing.mode[task]
        ready = shop.jobs.arrival[job] if task == shop.jobs.first_task[job] else board.end[task - 1]
        board.start[task] = max(ready, free_at[tasks.mode_machine[mode]])
        board.end[task] = board.start[task] + tasks.mode_duration[mode]
        free_at[tasks.mode_machine[mode]] = board.end[task]


@routine
def _makespan(shop: ShopArrays, board: Board) -> int:
    makespan = shop.costs.settled[MAKESPAN]
    for job in range(len(shop.jobs.due)):
        makespan = max(makespan, board.end[shop.jobs.first_task[job + 1] - 1] + shop.jobs.delivery[job])
    return makespan


@routine
def _copy(target: Board, source: Board) -> None:
    assign(target.sequencing, source.sequencing)
    copy_into(target.start, source.start)
    copy_into(target.end, source.end)


@routine
def _roulette(weights: Floats, rng: Rng) -> int:
    total = 0.0
    for weight in weights:
        total += weight
    ball = uniform(rng) * total
    for operator in range(OPERATORS - 1):
        ball -= weights[operator]
        if ball < 0:
            return operator
    return OPERATORS - 1


@routine
def _adapt_weights(state: Alns) -> None:
    for kind in range(2):
        for operator in range(OPERATORS):
            if state.uses[kind, operator]:
                performance = state.scores[kind, operator] / state.uses[kind, operator]
                state.weights[kind, operator] += REACTION * (performance - state.weights[kind, operator])
            state.scores[kind, operator], state.uses[kind, operator] = 0.0, 0
