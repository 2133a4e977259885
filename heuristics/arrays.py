"""Array types and the few helpers that kernels use in place of NumPy's allocating ones."""

from collections.abc import Iterable
from itertools import accumulate
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from heuristics.compiling import inline

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Singles: TypeAlias = NDArray[np.float32]

Numbers = TypeVar("Numbers", Ints, Floats)

NONE = -1
# Later than any time, and small enough that a few can be added up.
NEVER = 2**60


def ints(*shape: int, fill: int = 0) -> Ints:
    return np.full(shape, fill, dtype=np.int64)


def as_ints(values: Iterable[int]) -> Ints:
    return np.array(values if isinstance(values, list | np.ndarray) else list(values), dtype=np.int64)


def offsets(lengths: Iterable[int]) -> Ints:
    """Where each of some lists begins when they are laid end to end, and where the last one ends."""
    return as_ints(accumulate(lengths, initial=0))


def singles(*shape: int) -> Singles:
    return np.zeros(shape, np.float32)


def padded(count: int) -> int:
    """Loops over jobs are padded, so that they run as whole vectors."""
    return -(-count // 16) * 16


@inline
def copy_into(target: Numbers, source: Numbers) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inline
def shift(items: Ints, source: int, target: int) -> None:
    """Move one item to another position; those between close ranks."""
    item = items[source]
    for index in range(source, target):
        items[index] = items[index + 1]
    for index in range(source, target, -1):
        items[index] = items[index - 1]
    items[target] = item


@inline
def first_at_least(ascending: Ints, low: int, high: int, value: int) -> int:
    """The first index from `low` whose item is at least `value`, or `high` if there is none."""
    while low < high:
        middle = (low + high) >> 1
        if ascending[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low
