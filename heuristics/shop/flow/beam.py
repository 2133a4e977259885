"""Beam search for the makespan of a plain flow shop, building the order from both ends.

The branching and the guide, which trusts idle time at first and the bound later, follow Libralesso, Focke,
Secardin and Jost (2022). Single precision is enough: it only ranks, and decoding gives the true times.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from heuristics.arrays import Ints, ints
from heuristics.compiling import inline, kernel

Singles: TypeAlias = NDArray[np.float32]
FRONT, BACK = range(2)
LANES = 16
TUNE = [1.0, 1.0]


class Beam(NamedTuple):
    """Partial orders. `free` and `idle` are by node, end and stage; from the back, stages count backwards.

    A node's `order` has `in_front` jobs placed at its start, the open ones next, then those at the back.
    """

    order: NDArray[np.int16]
    in_front: Ints
    free: Singles
    idle: Singles
    work_left: Singles


class Children(NamedTuple):
    """For each node the end that it grows at, and a guide for each open job. The rest is working memory."""

    end: Ints
    guide: Singles
    reached: Singles
    bound: Singles
    waste: Singles


def beam_search(duration: NDArray[np.integer], width: int, cutoff: float) -> Iterator[Ints | None]:
    """Yield None after each level, and at last the best order found below `cutoff`, if there is one."""
    jobs, stages = duration.shape
    lanes = -(-jobs // LANES) * LANES
    times = np.ones((2, stages, lanes), np.float32)
    times[FRONT, :, :jobs], times[BACK, :, :jobs] = duration.T, duration.T[::-1]
    beam, following = _new_beam(width, jobs, stages), _new_beam(width, jobs, stages)
    beam.order[0], beam.work_left[0] = np.arange(jobs), duration.sum(axis=0)
    memory = (np.zeros(shape, np.float32) for shape in (width * jobs, lanes, (2, lanes), (2, lanes)))
    children, nodes = Children(ints(width), *memory), 1
    for open_jobs in range(jobs, 0, -1):
        trust = ((jobs - open_jobs + 1) / jobs) ** TUNE[1]
        _price_children(times, beam, nodes, open_jobs, cutoff, trust, (1 - trust) * TUNE[0], children)
        guide = children.guide[: nodes * open_jobs]
        chosen = np.flatnonzero(guide < np.inf)
        if len(chosen) > width:
            chosen = np.sort(chosen[np.argpartition(guide[chosen], width)[:width]])
        if not len(chosen):
            return
        best = np.argmin(guide[chosen]) if open_jobs == 1 else 0
        _grow(times, beam, open_jobs, children, chosen, following)
        beam, following, nodes = following, beam, len(chosen)
        yield None
    yield beam.order[best].astype(np.int64)


def _new_beam(width: int, jobs: int, stages: int) -> Beam:
    free, idle, work_left = (np.zeros((width, *shape), np.float32) for shape in ((2, stages), (2, stages), (stages,)))
    return Beam(np.zeros((width, jobs), np.int16), ints(width), free, idle, work_left)


@kernel
def _price_children(
    times: Singles, beam: Beam, nodes: int, open_jobs: int, cutoff: float, trust: float, doubt: float, children: Children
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

        other_waste = 0.0
        for stage in range(times.shape[1]):
            other_waste += beam.idle[node, 1 - end, stage] / max(beam.free[node, 1 - end, stage], 1)
        for index in range(open_jobs):
            bound = children.bound[end, np.uint16(jobs[index])]
            waste = (children.waste[end, np.uint16(jobs[index])] + other_waste) / times.shape[1]
            guide = bound * (trust + doubt * waste)
            children.guide[node * open_jobs + index] = guide if bound < cutoff else np.inf


@inline
def _bound_all_jobs(times: Singles, beam: Beam, node: int, end: int, children: Children) -> None:
    """For every job, placed or not, so that the loops run as vectors."""
    reached, bound, waste = children.reached, children.bound[end], children.waste[end]
    stages, lanes = times.shape
    for job in range(lanes):
        reached[job] = bound[job] = waste[job] = 0
    for stage in range(stages):
        free, idle = beam.free[node, end, stage], beam.idle[node, end, stage]
        rest = beam.work_left[node, stages - 1 - stage if end else stage] + beam.free[node, 1 - end, stages - 1 - stage]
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
