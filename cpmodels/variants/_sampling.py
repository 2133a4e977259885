"""Random tables for the generators."""

import math
from numbers import Integral, Real
from random import Random

import numpy as np

from cpmodels.base.errors import InputError
from cpmodels.variants._tables import Numbers

# Drawing this many numbers takes about as long as a user would wait.
MAX_NUMBERS = 5_000_000


def seeded(seed: int, **sizes: int) -> Random:
    """The source of random numbers, once the seed and the sizes are known to be sound."""
    for name, value, least in (("seed", seed, 0), *((name, size, 1) for name, size in sizes.items())):
        if not isinstance(value, Integral) or value < least:
            raise InputError(f"{name}: must be a whole number, {least} or more, not {value!r}")
    return Random(int(seed))


def require_between(name: str, value: float, least: float, most: float) -> None:
    if not isinstance(value, Real) or not least <= value <= most:
        raise InputError(f"{name}: must be from {least} to {most:,}, not {value!r}")


def require_drawable(*shape: int) -> None:
    if (count := math.prod(shape)) > MAX_NUMBERS:
        raise InputError(
            f"a problem of this size has a table of {count:,} numbers, above the limit of {MAX_NUMBERS:,}; "
            "ask for fewer jobs or machines"
        )


def draw(random: Random, least: int, most: int, *shape: int) -> Numbers:
    """Uniform whole numbers. They rest on `random()` alone, which Python keeps the same in every version."""
    require_drawable(*shape)
    shares: Numbers = np.array([random.random() for _ in range(math.prod(shape))]).reshape(shape)
    return np.floor(shares * (most - least + 1), dtype=np.float64) + least


def chances(random: Random, *shape: int) -> Numbers:
    """Uniform numbers in [0, 1)."""
    return draw(random, 0, 2**30 - 1, *shape) / 2**30


def draw_setups(random: Random, most: int, machines: int, jobs: int) -> Numbers:
    """A table a machine. Its first row is the initial setups, and no job needs a setup after itself."""
    setups = draw(random, 1, most, machines, jobs + 1, jobs)
    setups[:, np.arange(1, jobs + 1), np.arange(jobs)] = 0
    return setups


def draw_flexible(random: Random, most: int, flexibility: float, *shape: int) -> Numbers:
    """Times by job, operation and machine. One machine can do each operation, and the others may."""
    require_between("flexibility", flexibility, 0, 1)
    times, draws = draw(random, 1, most, *shape), chances(random, *shape)
    able = (draws < flexibility) | (draws == draws.min(axis=-1, keepdims=True))
    return np.where(able, times, np.nan)
