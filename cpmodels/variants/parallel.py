"""Identical parallel machines with setups and two criteria (Ribas, Companys and Mateo 2009)."""

import numpy as np

from cpmodels.base.errors import InputError
from cpmodels.base.limits import MAX_MACHINES
from cpmodels.shop.data import Shop
from cpmodels.variants._sampling import chances, draw, draw_setups, require_between, require_drawable, seeded
from cpmodels.variants._tables import (
    Numbers,
    Table,
    assemble,
    job_fields,
    machine_fields,
    setup_fields,
    table,
)

__all__ = ["build", "generate"]


def build(
    processing: Table,
    due: Table,
    machines: int,
    *,
    setups: Table = 0,
    alpha: float = 0.5,
    release: Table | None = None,
    available_from: Table | None = None,
    name: str = "parallel machines",
) -> Shop:
    """Jobs of one operation that minimise `alpha` tardiness + (1 - `alpha`) flow time.

    `setups` is the paper's matrix S, with a column a job: a row of initial setups, then a row a job.
    """
    require_between("alpha", alpha, 0, 1)
    require_between("machines", machines, 1, MAX_MACHINES)
    if machines != int(machines):
        raise InputError(f"machines: must be a whole number, not {machines}")
    times = table("processing", processing, jobs=None)
    matrix = table("setups", setups, rows=len(times) + 1, jobs=len(times))
    rows = machine_fields(int(machines), available_from=("available_from", available_from))
    shared = {"setups": setup_fields(matrix[0], matrix[1:])}
    return assemble(
        job_fields(len(times), due=("due", due), release=("release", release)),
        [[{"durations": {row["name"]: time for row in rows}}] for time in times.tolist()],
        [row | shared for row in rows],
        name=name,
        objective={"weights": {"flow_time": round(1 - alpha, 3), "tardiness": alpha}},
    )


def generate(
    jobs: int = 15,
    machines: int = 2,
    *,
    max_processing: int = 100,
    setup_ratio: float = 0.5,
    tardiness_factor: float = 0.6,
    due_range: float = 0.4,
    alpha: float = 0.5,
    seed: int = 0,
) -> Shop:
    """A random problem, drawn as in section 5 of the paper.

    Its P_max, lambda, T and R are `max_processing`, `setup_ratio`, `tardiness_factor` and `due_range`.
    """
    random = seeded(seed, jobs=jobs, machines=machines, max_processing=max_processing)
    require_between("setup_ratio", setup_ratio, 0, 100)
    require_between("tardiness_factor", tardiness_factor, 0, 1)
    require_between("due_range", due_range, 0, 2)
    require_between("max_processing", max_processing, 1, 100_000)
    require_drawable(machines, jobs + 1, jobs)
    longest = max(1, round(setup_ratio * max_processing))
    processing = draw(random, 1, max_processing, jobs)
    setups = draw_setups(random, longest, 1, jobs)[0]
    setups[0] = draw(random, 1, max(1, longest // 2), jobs)
    load = jobs / machines * (2 + max_processing + longest) / 2 - (1 + longest) / 4
    due = load * (1 - tardiness_factor + due_range * (chances(random, jobs) - 0.5))
    return build(
        processing,
        np.maximum(0, np.round(due)),
        machines,
        setups=_without_shortcuts(setups) if setup_ratio else 0,
        alpha=alpha,
        name=f"parallel machines {jobs}x{machines}, seed {seed}",
    )


def _without_shortcuts(setups: Numbers) -> Numbers:
    """Cut each setup to the shortest chain of setups, so that the triangle inequality holds."""
    for job in range(setups.shape[1]):
        np.minimum(setups, setups[:, [job]] + setups[job + 1], out=setups)
    return setups
