"""Chooses the next move for a sum over jobs: of a task on the critical path of a job that costs something.

The job is drawn at random in each iteration, which was better than searching the paths of several. Two
neighbours on a machine swap places, or a task goes to another machine.
"""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NONE
from heuristics.compiling import inline, routine
from heuristics.randomness import below
from heuristics.shop.tabu.chains import gap_between
from heuristics.shop.tabu.graph import (
    Graph,
    is_task,
    last_ending_by,
    machine_of,
    may_lead_to,
    setup_between,
    signed,
)
from heuristics.shop.tabu.job_tails import JobTails, add_paths, begin_estimate, cost_at, estimate
from heuristics.shop.tabu.moves import WORKLOAD_WEIGHT, TabuMemory, order_key

# How many places on another machine are tried.
PLACES = 3


class Move(NamedTuple):
    """The task goes, in this mode, directly after the node `before`."""

    task: int
    mode: int
    before: int
    cost: float


@routine
def choose_move(graph: Graph, tails: JobTails, memory: TabuMemory, record: float, iteration: int) -> Move:
    """The best move that is not tabu, or is estimated to beat the record."""
    best, task = Move(NONE, NONE, NONE, np.inf), signed(graph.last_tasks[_costly_job(graph, tails, memory)])
    while is_task(graph, task):
        best = _to_other_machines(graph, tails, memory, best, task, record, iteration)
        before = signed(graph.machine_before[task])
        if (
            not is_task(graph, before)
            or graph.end[before] + graph.lag[task] <= graph.end[graph.job_before[task]]
        ):
            task = signed(graph.job_before[task])
            continue
        is_tabu = memory.order_until[order_key(memory, task, before)] > iteration
        if not may_lead_to(graph, before, graph.job_before[task]):
            to_beat = min(best.cost, record) if is_tabu else best.cost
            cost = _swapped(graph, tails, before, task, to_beat)
            if cost < to_beat:
                best = Move(task, graph.mode[task], signed(graph.machine_before[before]), cost)
        task = before
    return best


@inline
def _costly_job(graph: Graph, tails: JobTails, memory: TabuMemory) -> int:
    chosen, costly = 0, 0
    for job in range(len(graph.last_tasks)):
        costly += int(cost_at(tails, job, tails.end[job]) > 0)
    skipped = below(memory.rng, costly)
    for job in range(len(graph.last_tasks)):
        if skipped >= 0 and cost_at(tails, job, tails.end[job]) > 0:
            chosen, skipped = job, skipped - 1
    return chosen


@inline
def _swapped(graph: Graph, tails: JobTails, early: int, late: int, to_beat: float) -> float:
    machine, before, after = (
        machine_of(graph, late),
        signed(graph.machine_before[early]),
        signed(graph.machine_after[late]),
    )
    free_at = graph.end[before] + gap_between(graph, machine, before, late)
    late_end = max(free_at, graph.end[graph.job_before[late]]) + graph.length[late]
    free_at = late_end + gap_between(graph, machine, late, early)
    early_end = max(free_at, graph.end[graph.job_before[early]]) + graph.length[early]
    begin_estimate(tails, early, graph.end[early] - graph.length[early])
    add_paths(tails, signed(graph.job_after[late]), late_end)
    add_paths(tails, signed(graph.job_after[early]), early_end)
    add_paths(tails, after, early_end + gap_between(graph, machine, early, after))
    return _refined(graph, tails, machine, machine, graph.end[late] - graph.length[late], to_beat)


@routine
def _refined(graph: Graph, tails: JobTails, one: int, other: int, moment: int, to_beat: float) -> float:
    """The estimate and, if that is promising, with the paths through the other machines at that moment.

    They are nearly critical in a busy shop, and leave little of what the move seems to gain.
    """
    cost = estimate(tails)
    if cost >= to_beat:
        return cost
    for machine in range(len(graph.first_slot)):
        before = last_ending_by(graph, machine, moment)
        task = signed(graph.machine_after[before])
        if machine != one and machine != other and is_task(graph, task):
            begin = graph.end[task] - graph.length[task]
            add_paths(tails, task, begin if begin < moment else graph.end[before] + graph.lag[task])
    return estimate(tails)


@inline
def _to_other_machines(
    graph: Graph, tails: JobTails, memory: TabuMemory, best: Move, task: int, record: float, iteration: int
) -> Move:
    tasks = graph.tasks
    for mode in range(tasks.first_mode[task], tasks.first_mode[task + 1]):
        if mode != graph.mode[task]:
            move = _to_mode(graph, tails, memory, task, mode, best.cost)
            if move.cost < best.cost and (move.cost < record or memory.mode_until[mode] <= iteration):
                best = move
    return best


@routine
def _to_mode(graph: Graph, tails: JobTails, memory: TabuMemory, task: int, mode: int, to_beat: float) -> Move:
    """The best of the first places on that machine from where the task could begin."""
    machine, duration = graph.tasks.mode_machine[mode], graph.tasks.mode_duration[mode]
    job_before, job_after = signed(graph.job_before[task]), signed(graph.job_after[task])
    old_before, old_after = signed(graph.machine_before[task]), signed(graph.machine_after[task])
    closed_up = graph.end[old_before] + gap_between(graph, machine_of(graph, task), old_before, old_after)
    # Extra work is likely to delay some other job, which the estimate does not see.
    surcharge = (duration - graph.tasks.mode_duration[graph.mode[task]]) * memory.settings[WORKLOAD_WEIGHT]
    head, begin = graph.end[job_before], graph.end[task] - graph.length[task]
    before = last_ending_by(graph, machine, head)
    best = Move(NONE, NONE, NONE, np.inf)
    for _ in range(PLACES):
        after = signed(graph.machine_after[before])
        if not may_lead_to(graph, job_after, before) and not may_lead_to(graph, after, job_before):
            setup = setup_between(graph, machine, before, task)
            end = max(head + setup * graph.attached, graph.end[before] + setup) + duration
            begin_estimate(tails, task, begin)
            add_paths(tails, old_after, closed_up)
            add_paths(tails, job_after, end)
            add_paths(tails, after, end + gap_between(graph, machine, task, after))
            cost = surcharge + _refined(
                graph, tails, machine_of(graph, task), machine, begin, min(to_beat, best.cost) - surcharge
            )
            if cost < best.cost:
                best = Move(task, mode, before, cost)
        if not is_task(graph, after):
            break
        before = after
    return best
