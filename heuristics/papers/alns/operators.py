"""The eight ways to destroy a schedule and the eight to repair it.

Operations keep their times while others are taken out and put back into idle gaps.
"""

import math
from typing import NamedTuple

from heuristics.arrays import NEVER, NONE, Ints, shift
from heuristics.compiling import inline, routine
from heuristics.randomness import Rng, below
from heuristics.records import record
from heuristics.shop.data import Sequencing, ShopArrays

OPERATORS = 8
# The share of the machines in a restricted candidate list: the thesis's delta.
SHORTLIST = 0.3
# What machines are ranked by. An operator is one of these, plus RULES for its second form.
ANY, FINISH, WORK, IDLE = range(4)
RULES = 4


@record
class Board(NamedTuple):
    """A schedule under repair. The first `placed[0]` tasks of the order are in it, sorted by start.

    `totals` has a row for each of ANY, FINISH, WORK and IDLE, and `merit` ranks the machines.
    """

    sequencing: Sequencing
    start: Ints
    end: Ints
    placed: Ints
    totals: Ints
    merit: Ints


@routine
def destroy_and_repair(shop: ShopArrays, board: Board, rng: Rng, destroy: int, repair: int) -> None:
    """Take out one operation: massively, with the rest of its job, or simply, with those it then upsets."""
    task = _victim(shop, board, rng, destroy % RULES)
    job_end, massive = shop.jobs.first_task[shop.tasks.job[task] + 1], destroy < RULES
    for removed in range(task, job_end if massive else task + 1):
        _remove(board, removed)
    while True:
        _insert(shop, board, rng, task, repair)
        task += 1
        if task == job_end:
            return
        if not massive:
            if board.start[task] >= board.end[task - 1] and board.start[task] > board.start[task - 1]:
                return
            _remove(board, task)


@routine
def place_next(shop: ShopArrays, board: Board, rng: Rng) -> None:
    """Extend a first schedule: the next task of the order goes into the first gap of a random machine."""
    _insert(shop, board, rng, board.sequencing.order[board.placed[0]], ANY)


@routine
def sort_by_start(board: Board) -> None:
    """Tasks that start together keep their order, so that empty ones never form a cycle."""
    for position in range(board.placed[0]):
        _sink(board, position)


@routine
def _victim(shop: ShopArrays, board: Board, rng: Rng, rule: int) -> int:
    """A random task of a random machine, or of one with the latest finish, most work or most idle time."""
    _add_up(shop, board)
    for machine in range(len(board.merit)):
        count = board.totals[ANY, machine]
        board.merit[machine] = board.totals[rule, machine] if count else NONE
    machine = _from_shortlist(board.merit, rng, 1.0 if rule == ANY else SHORTLIST)
    skipped = below(rng, board.totals[ANY, machine])
    for task in board.sequencing.order:
        if _machine_of(shop, board, task) == machine:
            if skipped == 0:
                return task
            skipped -= 1
    return NONE


@routine
def _insert(shop: ShopArrays, board: Board, rng: Rng, task: int, repair: int) -> None:
    """On a random machine, or one with the earliest finish, the shortest time or the most idle time."""
    tasks, rule = shop.tasks, repair % RULES
    _add_up(shop, board)
    first = tasks.first_mode[task]
    merit = board.merit[: tasks.first_mode[task + 1] - first]
    for index in range(len(merit)):
        machine = tasks.mode_machine[first + index]
        if rule == IDLE:
            merit[index] = board.totals[IDLE, machine]
        elif rule == FINISH:
            merit[index] = NEVER - board.totals[FINISH, machine]
        else:
            merit[index] = NEVER - tasks.mode_duration[first + index]
    mode = first + _from_shortlist(merit, rng, 1.0 if rule == ANY else SHORTLIST)

    board.sequencing.mode[task] = mode
    board.start[task] = _gap(shop, board, rng, task, repair < RULES)
    board.end[task] = board.start[task] + tasks.mode_duration[mode]
    board.sequencing.order[board.placed[0]] = task
    _sink(board, board.placed[0])
    board.placed[0] += 1


@inline
def _gap(shop: ShopArrays, board: Board, rng: Rng, task: int, first_fit: bool) -> int:
    """The task's start in the first, or in a random, idle gap of its machine that it fits in."""
    job, machine = shop.tasks.job[task], _machine_of(shop, board, task)
    duration = shop.tasks.mode_duration[board.sequencing.mode[task]]
    ready = shop.jobs.arrival[job] if task == shop.jobs.first_task[job] else board.end[task - 1]
    start, chosen, gaps = max(ready, shop.machines.ready[machine]), 0, 0
    for position in range(board.placed[0]):
        other = board.sequencing.order[position]
        if _machine_of(shop, board, other) == machine:
            if start + duration <= board.start[other]:
                if first_fit:
                    return start
                gaps += 1
                chosen = start if below(rng, gaps) == 0 else chosen
            start = max(start, board.end[other])
    return start if below(rng, gaps + 1) == 0 else chosen


@routine
def _add_up(shop: ShopArrays, board: Board) -> None:
    """By machine: its number of tasks, when it finishes, its work, and its idle time between tasks."""
    totals = board.totals
    for machine in range(len(board.merit)):
        totals[ANY, machine] = totals[WORK, machine] = totals[IDLE, machine] = 0
        totals[FINISH, machine] = shop.machines.ready[machine]
    for position in range(board.placed[0]):
        task = board.sequencing.order[position]
        machine = _machine_of(shop, board, task)
        if totals[ANY, machine]:
            totals[IDLE, machine] += max(0, board.start[task] - totals[FINISH, machine])
        totals[ANY, machine] += 1
        totals[WORK, machine] += board.end[task] - board.start[task]
        totals[FINISH, machine] = max(totals[FINISH, machine], board.end[task])


@routine
def _from_shortlist(merit: Ints, rng: Rng, share: float) -> int:
    """A random index among this share of those with the most merit. NONE is no candidate."""
    candidates, best = 0, 0
    for value in merit:
        candidates += value != NONE
    for _ in range(1 + below(rng, math.ceil(share * candidates))):
        for index in range(len(merit)):
            if merit[index] > merit[best]:
                best = index
        merit[best] = NONE
    return best


@routine
def _remove(board: Board, task: int) -> None:
    order, position = board.sequencing.order, 0
    while order[position] != task:
        position += 1
    board.placed[0] -= 1
    shift(order, position, board.placed[0])


@inline
def _sink(board: Board, position: int) -> None:
    order, target = board.sequencing.order, position
    while target > 0 and board.start[order[target - 1]] > board.start[order[position]]:
        target -= 1
    shift(order, position, target)


@inline
def _machine_of(shop: ShopArrays, board: Board, task: int) -> int:
    return shop.tasks.mode_machine[board.sequencing.mode[task]]
