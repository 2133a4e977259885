"""Prices putting one job at every position of a partial order."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NONE, Floats, Ints, ints
from heuristics.compiling import inline, routine
from heuristics.shop.data import (
    COMPLETION_TIME,
    FLOW_TIME,
    MAKESPAN,
    MAX_TARDINESS,
    SETUP_TIME,
    TARDINESS,
    TARDY_JOBS,
)
from heuristics.shop.flow.line import BYPASS, Line, Matrix

# Loops over positions are padded to a multiple of this, so that they run as whole vectors.
LANES = 16


class Tables(NamedTuple):
    """`head[k]` is when each stage is free after k jobs; `tail[k]` is how long the last k take from each.

    Rows stay valid while the order keeps the jobs that they were made for, in `head_job` and `tail_job`.
    `front[stage, k]` is when a stage is free if the job went to position k, and `price[k]` is the result.
    """

    head: Matrix
    tail: Matrix
    head_job: Ints
    tail_job: Ints
    head_longest: Ints
    tail_longest: Ints
    front: Matrix
    reached: Matrix
    longest: Matrix
    latest: Matrix
    spare: Matrix
    price: Floats


def new_tables(line: Line) -> Tables:
    (jobs, stages), dtype = line.duration.shape, line.duration.dtype
    width = jobs + 2 * LANES
    head = np.zeros((jobs + 2, stages), dtype)
    head[0] = line.ready
    return Tables(
        head=head,
        tail=np.full((jobs + 2, stages), -np.iinfo(dtype).max // 2, dtype),
        head_job=ints(jobs + 1, fill=NONE),
        tail_job=ints(jobs + 1, fill=NONE),
        head_longest=ints(jobs + 2),
        tail_longest=ints(jobs + 2),
        front=np.zeros((stages, width), dtype),
        reached=np.zeros(width, dtype),
        longest=np.zeros(width, dtype),
        latest=np.zeros(width, dtype),
        spare=np.zeros((2, stages), dtype),
        price=np.zeros(width),
    )


@routine
def price_makespans(line: Line, tables: Tables, order: Ints, count: int, job: int) -> None:
    """Taillard's acceleration: each position costs one pass over the stages."""
    _refresh_heads(line, tables, order, count)
    _refresh_tails(line, tables, order, count)
    for position in range(count + 1):
        before = line.kind[order[position - 1] if position else NONE]
        after = line.kind[order[position] if position < count else NONE]
        head, tail = tables.head[position], tables.tail[count - position]
        setup_in, setup_out = line.setup[before, line.kind[job]], line.setup[line.kind[job], after]
        durations = line.duration[job]
        reached = line.jobs.arrival[job]
        longest = max(tables.head_longest[position], tables.tail_longest[count - position])
        for stage in range(len(durations)):
            free = head[stage] + setup_in[stage]
            if durations[stage] != BYPASS:
                free = reached = max(reached, free) + durations[stage]
            longest = max(longest, free + setup_out[stage] + tail[stage])
        tables.price[position] = max(longest, reached + line.jobs.delivery[job])


@routine
def price_costs(line: Line, tables: Tables, order: Ints, count: int, job: int) -> None:
    """Any regular objective. All positions are simulated side by side, as the lanes of vectors."""
    _refresh_heads(line, tables, order, count)
    spent, latest = 0.0, 0
    for position in range(count + 1):
        before = order[position - 1] if position else NONE
        following = order[position] if position < count else NONE
        if following != NONE:
            _append_to_lanes(line, tables, before, following, position)

        done = _append(line, tables.head[position], tables.spare[0], before, job)
        price, late = spent + _job_cost(line, before, job, done), max(latest, _lateness(line, job, done))
        longest = max(tables.head_longest[position], done)
        if following != NONE:
            done = _append(line, tables.spare[0], tables.spare[0], job, following)
            price += _job_cost(line, job, following, done)
            longest, late = max(longest, done), max(late, _lateness(line, following, done))
            done = _completion_in_head(line, tables, position, following)
            spent += _job_cost(line, before, following, done)
            latest = max(latest, _lateness(line, following, done))
        for stage in range(len(line.ready)):
            tables.front[stage, position] = tables.spare[0, stage]
        tables.price[position], tables.longest[position], tables.latest[position] = price, longest, late
    for position in range(count + 1):
        tables.price[position] += line.weight[MAKESPAN] * tables.longest[position]
        tables.price[position] += line.weight[MAX_TARDINESS] * tables.latest[position]


@inline
def _append_to_lanes(line: Line, tables: Tables, before: int, job: int, lanes: int) -> None:
    lanes = (lanes + LANES - 1) // LANES * LANES
    reached, setups, jobs = tables.reached, line.setup[line.kind[before], line.kind[job]], line.jobs
    number = reached.dtype.type
    arrival = number(jobs.arrival[job])
    for lane in range(lanes):
        reached[lane] = arrival
    for stage in range(len(setups)):
        if line.duration[job, stage] != BYPASS:
            ahead = number(0 if line.attached else setups[stage])
            length = number(line.duration[job, stage] + setups[stage] - ahead)
            free = tables.front[stage]
            for lane in range(lanes):
                free[lane] = reached[lane] = max(reached[lane], number(free[lane] + ahead)) + length

    weight, delivery = line.weight, number(jobs.delivery[job])
    if weight[MAKESPAN]:
        for lane in range(lanes):
            tables.longest[lane] = max(tables.longest[lane], number(reached[lane] + delivery))
    if weight[COMPLETION_TIME] or weight[FLOW_TIME] or weight[SETUP_TIME]:
        rate = (weight[COMPLETION_TIME] + weight[FLOW_TIME]) * jobs.weight[job]
        fixed = rate * delivery + _setup_cost(line, before, job)
        for lane in range(lanes):
            tables.price[lane] += rate * reached[lane] + fixed
    if jobs.due[job] != NONE:
        due, rate, fine = (
            jobs.due[job] - delivery,
            weight[TARDINESS] * jobs.tardiness_weight[job],
            weight[TARDY_JOBS] * jobs.weight[job],
        )
        limit = number(due)
        for lane in range(lanes):
            late = max(number(0), number(reached[lane] - limit))
            tables.price[lane] += rate * late + (fine if late > 0 else 0.0)
        if weight[MAX_TARDINESS]:
            for lane in range(lanes):
                tables.latest[lane] = max(tables.latest[lane], number(reached[lane] - limit))


@inline
def _append(line: Line, free: Matrix, then_free: Matrix, before: int, job: int) -> int:
    """Run a job through stages that are free at these times, and return its completion."""
    setups, durations = line.setup[line.kind[before], line.kind[job]], line.duration[job]
    reached = line.jobs.arrival[job]
    for stage in range(len(durations)):
        if durations[stage] == BYPASS:
            then_free[stage] = free[stage]
        else:
            ahead = 0 if line.attached else setups[stage]
            reached = max(reached, free[stage] + ahead) + (setups[stage] - ahead + durations[stage])
            then_free[stage] = reached
    return reached + line.jobs.delivery[job]


@inline
def _completion_in_head(line: Line, tables: Tables, position: int, job: int) -> int:
    stage = len(line.ready) - 1
    while line.duration[job, stage] == BYPASS:
        stage -= 1
    return tables.head[position + 1, stage] + line.jobs.delivery[job]


@inline
def _lateness(line: Line, job: int, completion: int) -> int:
    return 0 if line.jobs.due[job] == NONE else max(0, completion - line.jobs.due[job])


@inline
def _job_cost(line: Line, before: int, job: int, completion: int) -> float:
    weight, late = line.weight, _lateness(line, job, completion)
    tardiness = weight[TARDINESS] * line.jobs.tardiness_weight[job] * late
    return (
        line.jobs.weight[job]
        * ((weight[COMPLETION_TIME] + weight[FLOW_TIME]) * completion + weight[TARDY_JOBS] * (late > 0))
        + tardiness
        + _setup_cost(line, before, job)
    )


@inline
def _setup_cost(line: Line, before: int, job: int) -> float:
    total = 0
    if line.weight[SETUP_TIME]:
        for stage in range(len(line.ready)):
            total += line.setup[line.kind[before], line.kind[job], stage]
    return line.weight[SETUP_TIME] * total


@inline
def _refresh_heads(line: Line, tables: Tables, order: Ints, count: int) -> None:
    valid = 0
    while valid < count and tables.head_job[valid] == order[valid]:
        valid += 1
    for k in range(valid, count):
        done = _append(line, tables.head[k], tables.head[k + 1], order[k - 1] if k else NONE, order[k])
        tables.head_longest[k + 1] = max(tables.head_longest[k], done)
        tables.head_job[k], tables.head_job[k + 1] = order[k], NONE


@inline
def _refresh_tails(line: Line, tables: Tables, order: Ints, count: int) -> None:
    valid = 0
    while valid < count and tables.tail_job[valid] == order[count - 1 - valid]:
        valid += 1
    for k in range(valid, count):
        job = order[count - 1 - k]
        setups = line.setup[line.kind[job], line.kind[order[count - k] if k else NONE]]
        durations, later, tail = line.duration[job], tables.tail[k], tables.tail[k + 1]
        remaining = line.jobs.delivery[job]
        for back in range(len(durations)):
            stage = np.uint32(len(durations) - 1 - back)
            if durations[stage] == BYPASS:
                tail[stage] = later[stage]
            else:
                remaining = max(remaining, later[stage] + setups[stage]) + durations[stage]
                tail[stage] = remaining
        tables.tail_longest[k + 1] = max(tables.tail_longest[k], line.jobs.arrival[job] + remaining)
        tables.tail_job[k], tables.tail_job[k + 1] = job, NONE
