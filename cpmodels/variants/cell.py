"""A manufacturing cell between two warehouses (Toncovich, Rossit and Frutos)."""

from typing import Literal

import numpy as np

from cpmodels.base.errors import InputError
from cpmodels.shop.data import Shop
from cpmodels.variants._sampling import chances, draw, require_between, seeded
from cpmodels.variants._tables import Table, assemble, job_fields, machine_fields, series_operations, table

__all__ = ["build", "generate"]


def build(
    processing: Table,
    due: Table,
    *,
    release: Table | None = None,
    supply: Table | None = None,
    delivery: Table | None = None,
    skips: Literal["wait", "bypass"] = "wait",
    name: str = "cell",
) -> Shop:
    """A permutation flow shop that minimises makespan plus total tardiness.

    `processing` is jobs by machines; the other tables have a number a job. A time of 0 skips the machine:
    the job waits for its turn there, as in the paper, or with `skips="bypass"` goes past it.
    """
    if skips not in ("wait", "bypass"):
        raise InputError(f"skips: must be 'wait' or 'bypass', not {skips!r}")
    times = table("processing", processing, jobs=None, machines=None)
    jobs = job_fields(
        len(times),
        due=("due", due),
        release=("release", release),
        supply_time=("supply", supply),
        delivery_time=("delivery", delivery),
    )
    return assemble(
        jobs,
        series_operations(times, keep_zeros=skips == "wait"),
        machine_fields(times.shape[1]),
        name=name,
        permutation=True,
        objective={"weights": {"makespan": 1, "tardiness": 1}},
    )


def generate(jobs: int = 10, machines: int = 5, *, skip_chance: float = 0.03, seed: int = 0) -> Shop:
    """A random cell, drawn as in section V.A of the paper."""
    random = seeded(seed, jobs=jobs, machines=machines)
    require_between("skip_chance", skip_chance, 0, 1)
    processing = draw(random, 1, 100, jobs, machines) * (chances(random, jobs, machines) >= skip_chance)
    supply, delivery = draw(random, 10, 20, 2, jobs)
    release = draw(random, 1, 100, jobs)
    allowance = np.round(processing.sum(axis=1) * (1 + 0.3 * chances(random, jobs)))
    return build(
        processing,
        due=release + supply + delivery + allowance,
        release=release,
        supply=supply,
        delivery=delivery,
        name=f"cell {jobs}x{machines}, seed {seed}",
    )
