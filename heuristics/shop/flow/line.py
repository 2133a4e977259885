"""A permutation shop as a line: matrices by job and stage."""

from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from heuristics.arrays import NONE, Floats, Ints, ints
from heuristics.records import record
from heuristics.shop.data import Jobs, Sequencing, ShopArrays, new_sequencing

# 32 bits where times allow it, which doubles the width of vector instructions.
Matrix: TypeAlias = NDArray[np.signedinteger[Any]]

BYPASS = -1
SMALL_TABLE = 4_000_000


@record
class Line(NamedTuple):
    """`duration` is BYPASS where a job has no task. `setup[a, b]` is by stage, between two kinds of job.

    The last kind is that of no job, so `kind[NONE]` gives the initial setups, and none after the last job.
    """

    duration: Matrix
    setup: Matrix
    kind: Ints
    ready: Matrix
    jobs: Jobs
    weight: Floats
    attached: bool


def to_line(shop: ShopArrays) -> Line | None:
    """None if the routes have no common direction, or the setups do not fit a table by pairs of jobs."""
    stages = _stages(shop)
    jobs = len(shop.jobs.due)
    if stages is None or jobs * len(stages) > max(SMALL_TABLE, 8 * len(shop.tasks.job)):
        return None
    dtype = np.int32 if shop.horizon + shop.jobs.delivery.max() < 2**29 else np.int64
    cells = (shop.tasks.job, np.argsort(stages)[shop.tasks.mode_machine])
    duration = np.full((jobs, len(stages)), BYPASS, dtype)
    duration[cells] = shop.tasks.mode_duration
    family = ints(jobs, len(stages))
    family[cells] = shop.tasks.family
    kinds, kind = np.unique(family, axis=0, return_inverse=True)
    if shop.setups.families:
        too_large = len(kinds) ** 2 * len(stages) > max(SMALL_TABLE, 8 * len(shop.setups.time))
        if too_large or (duration == BYPASS).any():
            return None
    return Line(
        duration=duration,
        setup=_setup_table(shop, stages, kinds).astype(dtype),
        kind=np.append(kind.ravel(), len(kinds)),
        ready=shop.machines.ready[stages].astype(dtype),
        jobs=shop.jobs,
        weight=shop.costs.weight,
        attached=shop.attached and shop.setups.families > 0,
    )


def sequencing_of(shop: ShopArrays, job_order: Ints) -> Sequencing:
    sequencing = new_sequencing(shop)
    sequencing.order[:] = np.argsort(np.argsort(job_order)[shop.tasks.job], kind="stable")
    return sequencing


def job_order_of(shop: ShopArrays, order: Ints) -> Ints:
    jobs = shop.tasks.job[order]
    return jobs[order == shop.jobs.first_task[jobs]]


def _stages(shop: ShopArrays) -> Ints | None:
    """The machines, in an order that every route follows."""
    machine, job = shop.tasks.mode_machine, shop.tasks.job
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(len(shop.machines.ready)), ()))
    steps = np.stack([machine[:-1], machine[1:]], axis=1)[job[:-1] == job[1:]]
    for before, after in np.unique(steps, axis=0).tolist():
        sorter.add(after, before)
    try:
        return np.array(list(sorter.static_order()), np.int64)
    except CycleError:
        return None


def _setup_table(shop: ShopArrays, stages: Ints, kinds: Ints) -> Ints:
    setups = shop.setups
    table = ints(len(kinds) + 1, len(kinds) + 1, len(stages))
    if setups.families == 0:
        return table
    for stage, machine in enumerate(stages):
        families = kinds[:, stage]
        for kind, family in enumerate([*families, NONE]):
            index = machine * (setups.families + 1) + family + 1
            entries = slice(setups.first_entry[index], setups.first_entry[index + 1])
            row = ints(setups.families)
            row[setups.column[entries]] = setups.time[entries]
            table[kind, :-1, stage] = row[families]
    return table
