"""What the beam searches share. They rank in single precision; decoding gives the true times."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from heuristics.arrays import Floats, Ints, Singles
from heuristics.shop.flow.line import Line

Orders: TypeAlias = NDArray[np.int16]
MAX_JOBS = 2**15 - 1


class Incumbent(NamedTuple):
    """The best order so far, its jobs' completions in that order, and the makespan that is worth beating."""

    order: Ints
    completions: Ints
    cutoff: float


class Found(NamedTuple):
    cost: float
    order: Ints


class BeamSearch(NamedTuple):
    """`run(line, incumbent, weights, width)` yields None after each level, and at last what it found.

    Partial orders are ranked by a surrogate objective, each of whose weights is worth trying between its
    `least` and `most`.
    """

    run: Callable[[Line, Incumbent, Floats, int], Iterator[Found | None]]
    least: tuple[float, ...]
    most: tuple[float, ...]

    def random_weights(self, count: int, random: np.random.Generator) -> Floats:
        """A Latin hypercube, on a logarithmic scale."""
        strata = np.stack([random.permutation(count) for _ in self.least], axis=1)
        shares = (strata + random.random(strata.shape)) / count
        return np.array(self.least) ** (1 - shares) * np.array(self.most) ** shares


def most_promising(surrogate: Singles, width: int) -> Ints:
    """The indices of the lowest finite surrogate values, in ascending order of index."""
    limit = np.partition(surrogate, width)[width] if len(surrogate) > width else np.inf
    chosen = np.flatnonzero(surrogate < limit)
    if len(chosen) < width and limit < np.inf:
        chosen = np.sort(np.concatenate([chosen, np.flatnonzero(surrogate == limit)[: width - len(chosen)]]))
    return chosen
