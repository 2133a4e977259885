"""Beam search for the makespan of a plain flow shop, building the order from both ends.

The branching, and a surrogate objective that trusts idle time at first and the bound later, are the ideas
of the iterative beam search of Libralesso, Focke, Secardin and Jost.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints, Singles, ints, padded, singles
from heuristics.compiling import inline, kernel
from heuristics.shop.flow.beams import (
    BeamSearch,
    Found,
    Incumbent,
    Orders,
    most_promising,
)
from heuristics.shop.flow.line import Line

FRONT, BACK = range(2)


class Beam(NamedTuple):
    """Partial orders. `free` and `idle` are by node, end and stage; from the back, stages count backwards.

    A node's `order` has `in_front` jobs placed at its start, the open ones next, then those at the back.
    """

    order: Orders
    in_front: Ints
    free: Singles
    idle: Singles
    work_left: Singles


class Children(NamedTuple):
    """For each node, the end that it grows at and each open job's surrogate. The rest is working memory."""

    end: Ints
    surrogate: Singles
    reached: Singles
    bound: Singles
    waste: Singles


def two_ended_beam(line: Line, incumbent: Incumbent, weights: Floats, width: int) -> Iterator[Found | None]:
    jobs, stages = line.duration.shape
    lanes = padded(jobs)
    times = singles(2, stages, lanes)
    times[FRONT, :, :jobs], times[BACK, :, :jobs] = line.duration.T, line.duration.T[::-1]
    beam, following = _new_beam(width, jobs, stages), _new_beam(width, jobs, stages)
    beam.order[0], beam.work_left[0] = np.arange(jobs), line.duration.sum(axis=0)
    children = Children(
        ints(width), singles(width * jobs), singles(lanes), singles(2, lanes), singles(2, lanes)
    )
    nodes = 1
    for open_jobs in range(jobs, 0, -1):
        trust = (jobs - open_jobs + 1) / jobs
        _price_children(
            times, beam, nodes, open_jobs, incumbent.cutoff, trust, (1 - trust) * weights[0], children
        )
        chosen = most_promising(children.surrogate[: nodes * open_jobs], width)
        if not len(chosen):
            return
        _grow(times, beam, open_jobs, children, chosen, following)
        beam, following, nodes = following, beam, len(chosen)
        yield None
    best = np.argmin(children.surrogate[chosen])
    yield Found(float(children.surrogate[chosen[best]]), beam.order[best].astype(np.int64))


TWO_ENDED = BeamSearch(two_ended_beam, least=(0.006,), most=(0.12,))


def _new_beam(width: int, jobs: int, stages: int) -> Beam:
    order = np.zeros((width, jobs), np.int16)
    return Beam(
        order, ints(width), singles(width, 2, stages), singles(width, 2, stages), singles(width, stages)
    )


@kernel
def _price_children(
    times: Singles,
    beam: Beam,
    nodes: int,
    open_jobs: int,
    cutoff: float,
    trust: float,
    doubt: float,
    children: Children,
) -> None:
    """Each node grows at the end with fewer children below the cutoff or, failing that, higher bounds."""
    for node in range(nodes):
        jobs = beam.order[node, beam.in_front[node] : beam.in_front[node] + open_jobs]
        surplus, margin = 0, 0.0
        for end in (FRONT, BACK):
            _bound_all_jobs(times[end], beam, node, end, children)
            count, total = 0, 0.0
            for job in jobs:
                bound = children.bound[end, np.uint16(job)]
                count += bound < cutoff
                total += bound * (bound < cutoff)
            surplus, margin = count - surplus, total - margin
        end = children.end[node] = FRONT if surplus > 0 or (surplus == 0 and margin <= 0) else BACK
        if open_jobs + 2 > beam.order.shape[1]:
            end = children.end[node] = beam.order.shape[1] - open_jobs

        other_waste = 0.0
        for stage in range(times.shape[1]):
            other_waste += (beam.idle[node, 1 - end, stage] + 1e-3) / (beam.free[node, 1 - end, stage] + 1e-3)
        for index in range(open_jobs):
            bound = children.bound[end, np.uint16(jobs[index])]
            waste = children.waste[end, np.uint16(jobs[index])] + other_waste
            surrogate = bound * (trust + doubt * waste)
            children.surrogate[node * open_jobs + index] = surrogate if bound < cutoff else np.inf


@inline
def _bound_all_jobs(times: Singles, beam: Beam, node: int, end: int, children: Children) -> None:
    """For every job, placed or not, so that the loops run as vectors."""
    reached, bound, waste = children.reached, children.bound[end], children.waste[end]
    stages, lanes = times.shape
    for job in range(lanes):
        reached[job] = bound[job] = waste[job] = 0
    for stage in range(stages):
        free, idle = beam.free[node, end, stage], beam.idle[node, end, stage]
        rest = (
            beam.work_left[node, stages - 1 - stage if end else stage]
            + beam.free[node, 1 - end, stages - 1 - stage]
        )
        durations = times[stage]
        for job in range(lanes):
            start = reached[job] if reached[job] > free else free
            reached[job] = start + durations[job]
            bound[job] = bound[job] if bound[job] > start + rest else start + rest
            waste[job] += (idle - free + start) / (start + durations[job] + np.float32(1e-3))


@kernel
def _grow(times: Singles, beam: Beam, open_jobs: int, children: Children, chosen: Ints, grown: Beam) -> None:
    stages = times.shape[1]
    for child in range(len(chosen)):
        node, index = divmod(chosen[child], open_jobs)
        end, first = children.end[node], beam.in_front[node]
        order, job = grown.order[child], beam.order[node, first + index]
        for position in range(len(order)):
            order[position] = beam.order[node, position]
        target = first if end == FRONT else first + open_jobs - 1
        order[first + index], order[target] = order[target], job
        grown.in_front[child] = first + (end == FRONT)
        reached = np.float32(0)
        for stage in range(stages):
            start = max(reached, beam.free[node, end, stage])
            reached = start + times[end, stage, job]
            grown.idle[child, end, stage] = beam.idle[node, end, stage] + start - beam.free[node, end, stage]
            grown.free[child, end, stage] = reached
            grown.idle[child, 1 - end, stage] = beam.idle[node, 1 - end, stage]
            grown.free[child, 1 - end, stage] = beam.free[node, 1 - end, stage]
            grown.work_left[child, stage] = beam.work_left[node, stage] - times[FRONT, stage, job]
