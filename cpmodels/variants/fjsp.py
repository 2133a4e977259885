"""The flexible job shop (Sáenz Alanís 2015, chapter 3)."""

from cpmodels.shop.data import Shop
from cpmodels.variants._sampling import draw_flexible, seeded
from cpmodels.variants._tables import Table, assemble, flexible_operations, job_fields, machine_fields

__all__ = ["build", "generate"]


def build(processing: Table, *, name: str = "flexible job shop") -> Shop:
    """A flexible job shop that minimises makespan.

    `processing[job][operation][machine]` is a time, or None or NaN where the machine cannot do it.
    """
    routes, machines = flexible_operations(processing)
    return assemble(job_fields(len(routes)), routes, machine_fields(machines), name=name)


def generate(
    jobs: int = 10, machines: int = 5, *, operations: int = 4, flexibility: float = 0.4, seed: int = 0
) -> Shop:
    """A random flexible job shop. `flexibility` is the chance that a machine can do an operation."""
    random = seeded(seed, jobs=jobs, machines=machines, operations=operations)
    processing = draw_flexible(random, 20, flexibility, jobs, operations, machines)
    return build(processing, name=f"flexible job shop {jobs}x{machines}, seed {seed}")
