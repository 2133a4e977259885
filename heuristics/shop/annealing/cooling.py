"""A cooling schedule that sets the share of worse moves to accept, so it needs no knowledge of the costs."""

import math
from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints, ints
from heuristics.compiling import inline
from heuristics.randomness import Rng, new_rng, uniform
from heuristics.records import record

WORSE, ACCEPTED = range(2)
# Each search's `values`: the surrogate cost and the violation of where it is, and the least true cost so far.
CURRENT, VIOLATION, BEST = range(3)
# Differences in cost below this are rounding.
TIE = 1e-7


@record
class Cooling(NamedTuple):
    """`counts` are the worse moves that were tried and accepted since the temperature last changed."""

    temperature: Floats
    counts: Ints
    rng: Rng


def new_cooling(seed: int) -> Cooling:
    return Cooling(np.ones(1), ints(2), new_rng(seed))


def start_cold(cooling: Cooling, cost: float) -> None:
    """So that a good first solution survives until the right temperature is found."""
    cooling.temperature[0] = max(cost, 1e-6) * 1e-6


def regulate(cooling: Cooling, wanted_share: float) -> None:
    """Change the temperature towards the wanted share, once enough moves were seen to tell."""
    worse, accepted = cooling.counts.tolist()
    expected = worse * wanted_share
    if max(expected, accepted) >= 5:
        error = (expected + 1) / (accepted + 1)
        cooling.temperature[0] *= min(max(error**0.3, 0.7), 3.0)
        cooling.counts[:] = 0


@inline
def draw_allowance(cooling: Cooling) -> float:
    """The most that the next move may add to the cost. Knowing it first lets an evaluation stop early."""
    return TIE - cooling.temperature[0] * math.log(1 - uniform(cooling.rng))


@inline
def accepts(cooling: Cooling, increase: float, allowance: float) -> bool:
    if increase > TIE:
        cooling.counts[WORSE] += 1
        cooling.counts[ACCEPTED] += increase <= allowance
    return increase <= allowance
