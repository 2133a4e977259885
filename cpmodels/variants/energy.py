"""A flexible job shop with setups, maintenance and energy (Jones et al. 2023)."""

import numpy as np

from cpmodels.base.errors import InputError
from cpmodels.shop.data import Shop
from cpmodels.variants._sampling import chances, draw, draw_flexible, draw_setups, seeded
from cpmodels.variants._tables import (
    Table,
    assemble,
    flexible_operations,
    job_fields,
    machine_fields,
    setup_fields,
    table,
)

__all__ = ["build", "generate"]


def build(
    processing: Table,
    due: Table,
    *,
    power: Table,
    setups: Table = 0,
    earliness_penalty: Table | None = None,
    tardiness_penalty: Table | None = None,
    maintenance_after: Table | None = None,
    maintenance_duration: Table | None = None,
    name: str = "energy",
) -> Shop:
    """A shop that minimises the distance of (flow time, penalties, energy) from the origin.

    `processing[job][operation][machine]` is a time, or None or NaN where the machine cannot do it.
    `setups[machine]` has a column a job: a row of initial setups, then a row a job.
    """
    routes, m = flexible_operations(processing)
    n = len(routes)
    machines = machine_fields(m, power=("power", power))
    for machine, matrix in zip(
        machines, table("setups", setups, machines=m, rows=n + 1, jobs=n), strict=True
    ):
        machine["setups"] = setup_fields(matrix[0], matrix[1:])
    if maintenance_after is not None and maintenance_duration is not None:
        after = table("maintenance_after", maintenance_after, machines=m)
        duration = table("maintenance_duration", maintenance_duration, machines=m)
        for k, machine in enumerate(machines):
            machine["usage_maintenance"] = {"after": after[k], "duration": duration[k]}
    elif maintenance_after is not None or maintenance_duration is not None:
        raise InputError("maintenance_after and maintenance_duration: give both, or neither")
    jobs = job_fields(
        n,
        due=("due", due),
        earliness_weight=("earliness_penalty", earliness_penalty),
        tardiness_weight=("tardiness_penalty", tardiness_penalty),
    )
    objective = {"combine": "distance", "weights": {"flow_time": 1, "earliness_tardiness": 1, "energy": 1}}
    return assemble(jobs, routes, machines, name=name, setup_mode="attached", objective=objective)


def generate(
    jobs: int = 4, machines: int = 3, *, operations: int = 3, flexibility: float = 0.6, seed: int = 0
) -> Shop:
    """A random shop in the manner of the paper's example, with due dates spread over its workload."""
    random = seeded(seed, jobs=jobs, machines=machines, operations=operations)
    setups = draw_setups(random, 4, machines, jobs)
    processing = draw_flexible(random, 8, flexibility, jobs, operations, machines) + 1
    work = (np.nanmin(processing, axis=2) + 3).sum(axis=1)
    return build(
        processing,
        due=np.round(work + chances(random, jobs) * work.sum() / machines),
        power=draw(random, 1, 4, machines),
        setups=setups,
        earliness_penalty=draw(random, 1, 8, jobs),
        tardiness_penalty=draw(random, 5, 20, jobs),
        maintenance_after=draw(random, 8, 20, machines),
        maintenance_duration=draw(random, 2, 4, machines),
        name=f"energy {jobs}x{machines}, seed {seed}",
    )
