"""Lower bounds that need no search: the model's relaxation to single jobs and to pools of machines."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple

from cpmodels.core.shop.instance import Instance
from cpmodels.shop.data import MEASURES, Measure

# Pools are compared with every set of machines that occurs, so only the busiest are tried.
MAX_POOLS = 30


class _Piece(NamedTuple):
    """A task's margins, and its job."""

    head: int
    duration: int
    tail: int
    job: int


def lower_bound(instance: Instance) -> int:
    """A score that no schedule can beat."""
    return instance.goal.score(least_measures(instance))


def least_measures(instance: Instance) -> dict[Measure, int]:
    pieces = [
        _Piece(*margins, task.job) for margins, task in zip(instance.margins, instance.tasks, strict=True)
    ]
    least = dict.fromkeys(MEASURES, 0) | dict(instance.settled)
    earliest = [sum(pieces[job.tasks[-1]][:3]) for job in instance.jobs]
    by_machines: dict[frozenset[int], list[_Piece]] = defaultdict(list)
    for task, piece in zip(instance.tasks, pieces, strict=True):
        by_machines[frozenset(task.durations)].append(piece)
    pools = list(_pools(by_machines))

    least["makespan"] = max([least["makespan"], *earliest, *(_pool_makespan(*pool) for pool in pools)])
    completions = earliest
    if not instance.goal.makespan_only:
        completions = _kth_completions(earliest, pools)
    least["completion_time"] += sum(completions)
    least["flow_time"] += sum(completions) - sum(job.release for job in instance.jobs)
    _add_lateness(instance, earliest, completions, least)
    for task in instance.tasks if "energy" in instance.goal.measures else ():
        least["energy"] += min(instance.machines[m].power * time for m, time in task.durations.items())
    return least


def _pools(by_machines: dict[frozenset[int], list[_Piece]]) -> Iterator[tuple[list[_Piece], int]]:
    """Sets of tasks that are confined to some machines, and how many machines those are."""
    shared = [machines for machines in by_machines if len(machines) > 1]
    yield from ((pieces, 1) for machines, pieces in by_machines.items() if len(machines) == 1)
    busiest = sorted(shared, key=lambda machines: -len(by_machines[machines]) / len(machines))[:MAX_POOLS]
    for pool in {*busiest, frozenset().union(*shared)} if shared else ():
        yield [p for machines, pieces in by_machines.items() if machines <= pool for p in pieces], len(pool)


def _pool_makespan(pieces: Sequence[_Piece], machines: int) -> int:
    if machines == 1:
        return _preemptive_makespan(pieces)
    # Each machine that works has a first and a last task, and any number of the machines may work.
    heads = accumulate(sorted(piece.head for piece in pieces)[:machines])
    tails = accumulate(sorted(piece.tail for piece in pieces)[:machines])
    work = sum(piece.duration for piece in pieces)
    margins = enumerate(zip(heads, tails, strict=True), 1)
    return min(-(-(head + work + tail) // used) for used, (head, tail) in margins)


def _preemptive_makespan(pieces: Sequence[_Piece]) -> int:
    """Jackson's rule: one machine, always working on the released piece with the longest tail."""
    unreleased = sorted(pieces, reverse=True)
    released: list[tuple[int, int]] = []
    now = makespan = 0
    while unreleased or released:
        if not released:
            now = max(now, unreleased[-1].head)
        while unreleased and unreleased[-1].head <= now:
            piece = unreleased.pop()
            heappush(released, (-piece.tail, piece.duration))
        urgency, left = heappop(released)
        worked = min(left, unreleased[-1].head - now) if unreleased else left
        now += worked
        if worked < left:
            heappush(released, (urgency, left - worked))
        else:
            makespan = max(makespan, now - urgency)
    return makespan


def _kth_completions(earliest: list[int], pools: Sequence[tuple[list[_Piece], int]]) -> list[int]:
    """For each k, a time before which no k jobs can be complete, given the work that they bring."""
    completions = sorted(earliest)
    for pieces, machines in pools:
        work: dict[int, int] = defaultdict(int)
        for piece in pieces:
            work[piece.job] += piece.duration
        margin = min(piece.head for piece in pieces) + min(piece.tail for piece in pieces)
        for k, done in enumerate(accumulate(sorted(work.values())), len(earliest) - len(work)):
            completions[k] = max(completions[k], margin - (-done // machines))
    return completions


def _add_lateness(
    instance: Instance, earliest: list[int], completions: list[int], least: dict[Measure, int]
) -> None:
    dated = [
        (job, job.due, time) for job, time in zip(instance.jobs, earliest, strict=True) if job.due is not None
    ]
    if not dated or instance.goal.makespan_only:
        return
    alone = [max(0, time - due) for _, due, time in dated]
    # Tardiness is least when the k-th completion goes with the k-th due date.
    paired = [
        max(0, c - due) for c, due in zip(completions, sorted(due for _, due, _ in dated), strict=False)
    ]
    weights = [job.tardiness_weight for job, _, _ in dated]
    tardiness = max(sum(map(int.__mul__, weights, alone)), min(weights) * sum(paired))
    least["tardiness"] += tardiness
    least["earliness_tardiness"] += tardiness
    least["max_tardiness"] = max(least["max_tardiness"], *alone, *paired)
    least["tardy_jobs"] += sum(late > 0 for late in alone)
