"""Beam search from the front, for any line and any of its objectives.

A partial order is judged by its cost so far, the idle time that it has caused, and a forecast of what the
open jobs will cost if they follow in the order of the best schedule known, at that schedule's pace.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from heuristics.arrays import NONE, Floats, Ints, Singles, padded, shift, singles
from heuristics.compiling import inline, kernel
from heuristics.shop.data import (
    COMPLETION_TIME,
    FLOW_TIME,
    MAKESPAN,
    MAX_TARDINESS,
    SETUP_TIME,
    TARDINESS,
    TARDY_JOBS,
)
from heuristics.shop.flow.beams import (
    BeamSearch,
    Found,
    Incumbent,
    Orders,
    most_promising,
)
from heuristics.shop.flow.line import BYPASS, Line

# What a node has added up, and the weights of the surrogate objective.
SPENT, LONGEST, LATEST, IDLE, SURPLUS = range(5)
IDLE_WEIGHT, WORK_WEIGHT, FORECAST_WEIGHT, FRONT_BIAS = range(4)


class Beam(NamedTuple):
    """A node's `order` has its placed jobs first. `free` is by node and stage."""

    order: Orders
    free: Singles
    totals: Singles


class Lanes(NamedTuple):
    """The line with jobs along the last axis, and working memory of that shape.

    A job's `surplus` is how much more than the average job it is expected to delay those after it.
    """

    duration: Singles
    setup: Singles
    arrival: Singles
    stage_weight: Singles
    reached: Singles
    idle: Singles
    surplus: Singles
    forecast: Floats
    set_up: Singles


class Level(NamedTuple):
    """An average job placed now completes at `clock`, and each one after it `pace` later."""

    placed: int
    clock: float
    pace: float
    idle_rate: float
    forecast_weight: float


def forward_beam(line: Line, incumbent: Incumbent, weights: Floats, width: int) -> Iterator[Found | None]:
    (jobs, stages), lanes, weight = line.duration.shape, _lanes(line, weights), line.weight
    beam, following = (
        Beam(np.zeros((width, jobs), np.int16), singles(width, stages), singles(width, 5)) for _ in range(2)
    )
    beam.order[0], beam.free[0] = incumbent.order, line.ready
    pace, first = np.polyfit(
        np.arange(jobs), incumbent.completions - np.cumsum(lanes.surplus[incumbent.order]), 1
    )
    rate = weight[COMPLETION_TIME] + weight[FLOW_TIME] + weight[TARDY_JOBS] / max(1, jobs * pace)
    rate = rate * line.jobs.weight.mean() + weight[TARDINESS] * line.jobs.tardiness_weight.mean()
    surrogate, nodes = singles(width * jobs), 1
    for placed in range(jobs):
        left = jobs - placed - 1
        # What one unit of delay can cost the open jobs.
        delay = rate * left + (weight[MAKESPAN] + weight[MAX_TARDINESS] + weight[SETUP_TIME]) * (left > 0)
        level = Level(
            placed,
            first + placed * pace,
            max(pace, 1.0),
            weights[IDLE_WEIGHT] * delay,
            weights[FORECAST_WEIGHT],
        )
        _price_children(line, lanes, beam, nodes, level, surrogate)
        chosen = most_promising(surrogate[: nodes * (left + 1)], width)
        _grow(line, lanes, beam, placed, chosen, following)
        beam, following, nodes = following, beam, len(chosen)
        yield None
    best = np.argmin(surrogate[chosen])
    yield Found(float(surrogate[chosen[best]]), beam.order[best].astype(np.int64))


FORWARD = BeamSearch(forward_beam, least=(0.2, 0.2, 0.7, 0.02), most=(3, 1.2, 1.1, 3))


def _lanes(line: Line, weights: Floats) -> Lanes:
    (jobs, stages), width = line.duration.shape, padded(len(line.duration))
    duration, setup, arrival = singles(stages, width), singles(len(line.setup), stages, width), singles(width)
    duration[:, :jobs], arrival[:jobs] = line.duration.T, line.jobs.arrival
    setup[:, :, :jobs] = line.setup[:, line.kind[:-1]].transpose(0, 2, 1)
    stage_weight = np.exp(-weights[FRONT_BIAS] * np.arange(stages) / stages).astype(np.float32)
    stage_weight /= stage_weight.sum()
    work = (np.maximum(line.duration, 0) * stage_weight).sum(axis=1)
    surplus = (weights[WORK_WEIGHT] * (work - work.mean())).astype(np.float32)
    return Lanes(
        duration,
        setup,
        arrival,
        stage_weight,
        singles(width),
        singles(width),
        surplus,
        np.zeros(jobs),
        singles(width),
    )


@kernel
def _price_children(
    line: Line, lanes: Lanes, beam: Beam, nodes: int, level: Level, surrogate: Singles
) -> None:
    open_jobs = beam.order.shape[1] - level.placed
    for node in range(nodes):
        # Every job is tried, placed or not, so that the loops run as vectors.
        setups = lanes.setup[line.kind[beam.order[node, level.placed - 1] if level.placed else NONE]]
        _clear(lanes, 0, len(lanes.reached))
        for stage in range(len(line.ready)):
            _pass_stage(line, lanes, setups, stage, beam.free[node, stage], 0, len(lanes.reached))
        jobs = beam.order[node, level.placed :]
        common = _forecast(line, lanes, jobs, level.clock + beam.totals[node, SURPLUS], level.pace)
        for index in range(open_jobs):
            totals = _totals(line, lanes, beam.totals[node], np.uint16(jobs[index]))
            surrogate[node * open_jobs + index] = (
                totals[SPENT]
                + line.weight[MAKESPAN] * totals[LONGEST] * (open_jobs == 1)
                + line.weight[MAX_TARDINESS] * totals[LATEST]
                + level.idle_rate * totals[IDLE]
                + level.forecast_weight * (common + lanes.forecast[index])
            )


@inline
def _forecast(line: Line, lanes: Lanes, jobs: Orders, clock: float, pace: float) -> float:
    """What the open jobs cost in their order, and for each, how that changes if it goes first."""
    total, slope = 0.0, 0.0
    for index in range(len(jobs)):
        job = np.uint16(jobs[index])
        clock += lanes.surplus[job]
        cost = _cost_at(line, job, clock)
        lanes.forecast[index] = slope * (pace + lanes.surplus[job]) - cost
        slope += (_cost_at(line, job, clock + pace) - cost) * (1 / pace)
        total += cost
        clock += pace
    return total


@inline
def _cost_at(line: Line, job: int | np.uint16, completion: float) -> float:
    jobs, weight = line.jobs, line.weight
    late = 0.0 if jobs.due[job] == NONE else max(completion - jobs.due[job], 0.0)
    tardiness = weight[TARDINESS] * jobs.tardiness_weight[job] * late
    counted = (weight[COMPLETION_TIME] + weight[FLOW_TIME]) * completion + weight[TARDY_JOBS] * (late > 0)
    return jobs.weight[job] * counted + tardiness


@kernel
def _grow(line: Line, lanes: Lanes, beam: Beam, placed: int, chosen: Ints, grown: Beam) -> None:
    for child in range(len(chosen)):
        node, index = divmod(chosen[child], beam.order.shape[1] - placed)
        order, job = grown.order[child], beam.order[node, placed + index]
        for position in range(len(order)):
            order[position] = beam.order[node, position]
        shift(order, placed + index, placed)
        setups = lanes.setup[line.kind[order[placed - 1] if placed else NONE]]
        _clear(lanes, job, job + 1)
        for stage in range(len(line.ready)):
            _pass_stage(line, lanes, setups, stage, beam.free[node, stage], job, job + 1)
            bypasses = line.duration[job, stage] == BYPASS
            grown.free[child, stage] = beam.free[node, stage] if bypasses else lanes.reached[job]
        for term, total in enumerate(_totals(line, lanes, beam.totals[node], job)):
            grown.totals[child, term] = total


@inline
def _clear(lanes: Lanes, first: int, stop: int) -> None:
    for job in range(first, stop):
        lanes.reached[job] = lanes.arrival[job]
        lanes.idle[job] = lanes.set_up[job] = 0


@inline
def _pass_stage(
    line: Line, lanes: Lanes, setups: Singles, stage: int, free: float, first: int, stop: int
) -> None:
    weight, attached, zero = lanes.stage_weight[stage], np.float32(line.attached), np.float32(0)
    for index in range(first, stop):
        job = np.uint64(index)
        setup, duration = setups[stage, job], lanes.duration[stage, job]
        ready = lanes.reached[job] + attached * setup
        start = ready if ready > free + setup else free + setup
        visits = duration >= zero
        lanes.reached[job] = start + duration if visits else lanes.reached[job]
        lanes.idle[job] += weight * (start - free) if visits else zero
        lanes.set_up[job] += setup


@inline
def _totals(
    line: Line, lanes: Lanes, before: Singles, job: int | np.uint16
) -> tuple[float, float, float, float, float]:
    completion, due = np.float64(lanes.reached[job]) + line.jobs.delivery[job], line.jobs.due[job]
    return (
        before[SPENT] + _cost_at(line, job, completion) + line.weight[SETUP_TIME] * lanes.set_up[job],
        max(np.float64(before[LONGEST]), completion),
        max(np.float64(before[LATEST]), 0.0 if due == NONE else completion - due),
        before[IDLE] + np.float64(lanes.idle[job]),
        before[SURPLUS] + np.float64(lanes.surplus[job]),
    )
