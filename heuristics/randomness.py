"""A xorshift generator whose state is an array, so that each search owns its random numbers."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from heuristics.arrays import Ints
from heuristics.compiling import inline

Rng: TypeAlias = NDArray[np.uint64]


def new_rng(seed: int) -> Rng:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64) | np.uint64(1)


@inline
def uniform(rng: Rng) -> float:
    """A number in [0, 1)."""
    state = rng[0]
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    state ^= state << np.uint64(17)
    rng[0] = state
    return float(np.int64(state >> np.uint64(11))) * 2.0**-53


@inline
def below(rng: Rng, limit: int) -> int:
    """A whole number in [0, limit)."""
    return int(uniform(rng) * limit)


@inline
def shuffle(rng: Rng, items: Ints, count: int) -> None:
    """Shuffle the first `count` items."""
    for index in range(count - 1, 0, -1):
        other = below(rng, index + 1)
        items[index], items[other] = items[other], items[index]


@inline
def small_number(rng: Rng, limit: int) -> int:
    """From 1 to `limit`, with each order of magnitude as likely as the next."""
    bits = 1
    while limit >> bits:
        bits += 1
    least = 1 << below(rng, bits)
    return least + below(rng, min(least, limit + 1 - least))
