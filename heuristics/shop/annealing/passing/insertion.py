"""Inserts a job into every stage's sequence, letting it pass other jobs on the way.

A dynamic programme over stages and places lets it pass a few at each stage. No job passes the new one, so
no path leaves it and returns, and the heads and tails of the schedule without it give the exact makespan.
"""

from typing import NamedTuple

from heuristics.arrays import NEVER, NONE, Ints, ints
from heuristics.compiling import inline, routine
from heuristics.randomness import Rng, below
from heuristics.records import record

# How many jobs the new one may pass between two stages.
MOST_PASSED = 6


@record
class FreeLine(NamedTuple):
    """`duration` is by stage and job, `arrival` and `delivery` by job, and `ready` by stage."""

    duration: Ints
    arrival: Ints
    delivery: Ints
    ready: Ints


@record
class Insertion(NamedTuple):
    """The matrices are by stage and place. Place k lies after the first k jobs of a stage's sequence.

    `head` and `tail` are the time that the jobs before and after a place need. A job in it can take up to
    `next_place` at the next stage without being passed. There, the new job has its earliest `end`, the
    `longest` path through it so far, and the place that it `came_from`. `chosen` is its place by stage.
    """

    head: Ints
    tail: Ints
    next_place: Ints
    end: Ints
    longest: Ints
    came_from: Ints
    chosen: Ints
    # Working memory: the places that are still possible at each stage, and a number for each job.
    possible: Ints
    by_job: Ints


def new_insertion(stages: int, jobs: int) -> Insertion:
    matrices = (ints(stages, jobs + 1) for _ in range(6))
    head, tail, next_place, end, longest, came_from = matrices
    return Insertion(
        head, tail, next_place, end, longest, came_from, ints(stages), ints(stages, jobs + 1), ints(jobs)
    )


@routine
def insert(line: FreeLine, insertion: Insertion, sequences: Ints, count: int, job: int, rng: Rng) -> int:
    """Add the job to the first `count` jobs of each sequence, and return the new makespan."""
    without = find_heads(line, insertion, sequences, count)
    _find_tails(line, insertion, sequences, count)
    _find_next_places(insertion, sequences, count)
    # The job passes others only where that pays, since passing leaves fewer places for later jobs.
    longest = _choose_places(line, insertion, count, job, NEVER, 0, rng)
    while longest > without:
        shorter = _choose_places(line, insertion, count, job, longest - 1, MOST_PASSED, rng)
        if shorter == NONE:
            break
        longest = shorter
    for stage in range(len(line.ready)):
        for place in range(count, insertion.chosen[stage], -1):
            sequences[stage, place] = sequences[stage, place - 1]
        sequences[stage, insertion.chosen[stage]] = job
    return max(longest, without)


@routine
def find_heads(line: FreeLine, insertion: Insertion, sequences: Ints, count: int) -> int:
    """Return the makespan of the first `count` jobs of the sequences."""
    job_end, makespan = insertion.by_job, 0
    for job in range(len(job_end)):
        job_end[job] = line.arrival[job]
    for stage in range(len(line.ready)):
        time = insertion.head[stage, 0] = line.ready[stage]
        for place in range(count):
            job = sequences[stage, place]
            time = max(time, job_end[job]) + line.duration[stage, job]
            insertion.head[stage, place + 1] = job_end[job] = time
    for place in range(count):
        job = sequences[0, place]
        makespan = max(makespan, job_end[job] + line.delivery[job])
    return makespan


@inline
def _find_tails(line: FreeLine, insertion: Insertion, sequences: Ints, count: int) -> None:
    job_tail = insertion.by_job
    for job in range(len(job_tail)):
        job_tail[job] = line.delivery[job]
    for stage in range(len(line.ready) - 1, -1, -1):
        time = insertion.tail[stage, count] = 0
        for place in range(count - 1, -1, -1):
            job = sequences[stage, place]
            time = max(time, job_tail[job]) + line.duration[stage, job]
            insertion.tail[stage, place] = job_tail[job] = time


@inline
def _find_next_places(insertion: Insertion, sequences: Ints, count: int) -> None:
    position = insertion.by_job
    for stage in range(len(insertion.chosen) - 1):
        for place in range(count):
            position[sequences[stage, place]] = place
        following = 0
        for place in range(count + 1):
            while following < count and position[sequences[stage + 1, following]] < place:
                following += 1
            insertion.next_place[stage, place] = following


@routine
def _choose_places(
    line: FreeLine, insertion: Insertion, count: int, job: int, limit: int, most_passed: int, rng: Rng
) -> int:
    """Return the longest path through the job, or NONE, and choose nothing, if that must exceed the limit."""
    last, options = len(line.ready) - 1, 0
    for place in range(count + 1):
        end = max(insertion.head[0, place], line.arrival[job]) + line.duration[0, job]
        if end + insertion.tail[0, place] <= limit:
            insertion.end[0, place], insertion.longest[0, place] = end, end + insertion.tail[0, place]
            insertion.possible[0, options], options = place, options + 1
    for stage in range(1, last + 1):
        if options:
            options = _advance(
                insertion, stage, line.duration[stage, job], count, options, limit, most_passed
            )
    best, least, ties = NONE, limit, 0
    for option in range(options):
        place = insertion.possible[last, option]
        longest = max(insertion.longest[last, place], insertion.end[last, place] + line.delivery[job])
        if longest <= least:
            ties = ties + 1 if longest == least else 1
            if below(rng, ties) == 0:
                best, least = place, longest
    if best == NONE:
        return NONE
    for stage in range(last, -1, -1):
        insertion.chosen[stage], best = best, insertion.came_from[stage, best]
    return least


@inline
def _advance(
    insertion: Insertion, stage: int, duration: int, count: int, options: int, limit: int, most_passed: int
) -> int:
    """From the places that are possible at the stage before to those at this one. Return their number."""
    found = 0
    for place in range(count + 1):
        insertion.end[stage, place] = NEVER
    for option in range(options):
        before = insertion.possible[stage - 1, option]
        ready, furthest = insertion.end[stage - 1, before], insertion.next_place[stage - 1, before]
        for place in range(furthest, max(0, furthest - most_passed) - 1, -1):
            end, earliest = max(ready, insertion.head[stage, place]) + duration, insertion.end[stage, place]
            path = end + insertion.tail[stage, place]
            if path <= limit and (end < earliest or (end == earliest and place == before)):
                if earliest == NEVER:
                    insertion.possible[stage, found], found = place, found + 1
                insertion.end[stage, place], insertion.came_from[stage, place] = end, before
                insertion.longest[stage, place] = max(path, insertion.longest[stage - 1, before])
            # Once the job does not wait, passing more gains it nothing.
            if insertion.head[stage, place] <= ready:
                break
    return found
