"""A furniture maker's machining centre with a small feed buffer (Toncovich)."""

import numpy as np

from cpmodels.shop.data import Shop
from cpmodels.variants._sampling import chances, draw, draw_setups, require_between, seeded
from cpmodels.variants._tables import (
    Numbers,
    Table,
    assemble,
    job_fields,
    machine_fields,
    series_operations,
    setup_fields,
    table,
)

__all__ = ["build", "generate"]

MEASURES = ("makespan", "tardy_jobs", "tardiness", "early_jobs", "earliness")


def build(
    processing: Table,
    due: Table,
    *,
    arrival: Table | None = None,
    volume: Table | None = None,
    buffer: float | None = None,
    initial_setups: Table = 0,
    setups: Table = 0,
    weights: Table = 0.2,
    name: str = "furniture",
) -> Shop:
    """Machines in series, each with its own order, that minimise the deviation from five ideals.

    `processing` and `initial_setups` are jobs by machines, and a job bypasses a machine where its time is 0.
    `setups[machine][before][after]` is a changeover. `weights` are for makespan, tardy jobs, tardiness,
    early jobs and earliness, in that order.
    """
    times = table("processing", processing, jobs=None, machines=None)
    n, m = times.shape
    initial = table("initial_setups", initial_setups, jobs=n, machines=m)
    between = table("setups", setups, machines=m, jobs=n, successors=n)
    shares = table("weights", weights, measures=len(MEASURES))
    return assemble(
        job_fields(n, due=("due", due), release=("arrival", arrival), volume=("volume", volume)),
        series_operations(times, keep_zeros=False),
        [
            row | {"setups": setup_fields(initial[:, k], between[k])}
            for k, row in enumerate(machine_fields(m))
        ],
        name=name,
        setup_mode="attached",
        feed_buffer=buffer,
        objective={"combine": "deviation", "weights": dict(zip(MEASURES, shares.tolist(), strict=True))},
    )


def generate(jobs: int = 6, machines: int = 3, *, skip_chance: float = 0.25, seed: int = 0) -> Shop:
    """A random machining centre whose buffer just holds the jobs if they are served as they arrive."""
    random = seeded(seed, jobs=jobs, machines=machines)
    require_between("skip_chance", skip_chance, 0, 1)
    setups = draw_setups(random, 9, machines, jobs)
    draws = chances(random, jobs, machines)
    visits = (draws >= skip_chance) | (draws == draws.max(axis=1, keepdims=True))
    processing = draw(random, 3, 8, jobs, machines) * visits
    arrival, volume = np.cumsum(draw(random, 1, 14, jobs)), draw(random, 2, 7, jobs)
    taken, done = _serve_in_order(processing, setups, arrival)
    peak = max(volume[(arrival <= moment) & (moment < taken)].sum() for moment in arrival)
    return build(
        processing,
        due=arrival + np.round((done - arrival) * (0.7 + 0.6 * chances(random, jobs))),
        arrival=arrival,
        volume=volume,
        buffer=max(peak, volume.max()),
        initial_setups=setups[:, 0].T,
        setups=setups[:, 1:],
        name=f"furniture {jobs}x{machines}, seed {seed}",
    )


def _serve_in_order(processing: Numbers, setups: Numbers, arrival: Numbers) -> tuple[Numbers, Numbers]:
    """When each job leaves the buffer, and when it is done."""
    taken, done = arrival.copy(), arrival.copy()
    free_at, setup_row = np.zeros(len(setups)), np.zeros(len(setups), dtype=int)
    for job, times in enumerate(processing):
        route = np.flatnonzero(times)
        taken[job] = max(arrival[job], free_at[route[0]])
        for m in route:
            done[job] = free_at[m] = max(done[job], free_at[m]) + setups[m, setup_row[m], job] + times[m]
            setup_row[m] = job + 1
    return taken, done
