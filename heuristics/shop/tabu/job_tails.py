"""For sums over jobs: each task's longest path to every job's end, from which a move's cost is estimated.

A job's new completion is the longest path through the tasks that move. If its critical path passes none of
them, it also stays at least what it is. This is the estimate of González, González-Rodríguez, Vela and
Varela (2012). It works in single precision, so that loops over the jobs run as vectors.
"""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import Singles, padded, singles
from heuristics.compiling import inline, vectorised
from heuristics.records import record
from heuristics.shop.annealing.surrogate import Surrogate
from heuristics.shop.tabu.graph import Graph

NO_PATH = -1e30


@record
class JobTails(NamedTuple):
    """`tail[node * lanes + job]` is from the node's beginning to that job's last end. The rest is by job.

    `through` is working memory: the longest paths through the tasks of the move in hand.
    """

    lanes: int
    tail: Singles
    end: Singles
    due: Singles
    completion_rate: Singles
    tardiness_rate: Singles
    tardy_fine: Singles
    through: Singles


def new_job_tails(graph: Graph, surrogate: Surrogate) -> JobTails:
    jobs, tasks = len(surrogate.due), len(graph.order)
    lanes = padded(jobs)
    tail = np.full((len(graph.end), lanes), NO_PATH, np.float32)
    tail[tasks + np.arange(jobs), np.arange(jobs)] = 0
    due, completion, tardiness, fine = singles(4, lanes)
    due[:jobs], completion[:jobs] = surrogate.due, surrogate.completion
    tardiness[:jobs], fine[:jobs] = surrogate.tardiness, surrogate.tardy_job
    return JobTails(lanes, tail.ravel(), singles(lanes), due, completion, tardiness, fine, singles(lanes))


@vectorised
def update_tails(graph: Graph, tails: JobTails, high: int) -> None:
    """They can only have changed up to position `high`."""
    tail, lanes = tails.tail, tails.lanes
    for job in range(len(graph.last_tasks)):
        tails.end[job] = graph.end[graph.last_tasks[job]]
    for position in range(high, -1, -1):
        task = graph.order[position]
        row, by_job, by_machine = (
            task * lanes,
            graph.job_after[task] * lanes,
            graph.machine_after[task] * lanes,
        )
        length, lag = np.float32(graph.length[task]), np.float32(graph.lag[graph.machine_after[task]])
        for job in range(lanes):
            tail[row + job] = max(tail[by_job + job], tail[by_machine + job] + lag) + length


@vectorised
def begin_estimate(tails: JobTails, first: int, begin: int) -> None:
    """For a move of tasks that follow on from `first`, which now begins at `begin`."""
    row, start = first * tails.lanes, np.float32(begin + 0.5)
    for job in range(tails.lanes):
        is_critical = start + tails.tail[row + job] >= tails.end[job]
        tails.through[job] = np.float32(0) if is_critical else tails.end[job]


@vectorised
def add_paths(tails: JobTails, node: int, begin: int) -> None:
    """The paths from a node that would begin then."""
    row, start = node * tails.lanes, np.float32(begin)
    for job in range(tails.lanes):
        tails.through[job] = max(tails.through[job], start + tails.tail[row + job])


@vectorised
def estimate(tails: JobTails) -> float:
    total = np.float32(0)
    for job in range(tails.lanes):
        total += cost_at(tails, job, tails.through[job])
    return np.float64(total)


@inline
def cost_at(tails: JobTails, job: int, end: np.float32) -> np.float32:
    late = max(np.float32(0), end - tails.due[job])
    fine = tails.tardy_fine[job] if late > 0 else np.float32(0)
    return tails.completion_rate[job] * end + tails.tardiness_rate[job] * late + fine
