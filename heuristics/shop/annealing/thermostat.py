"""Steers annealing by the share of worse moves that it accepts, which needs no knowledge of the costs."""

import math
from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints, ints
from heuristics.compiling import inline
from heuristics.randomness import Rng, below, new_rng, uniform
from heuristics.records import record

WORSE, ACCEPTED = range(2)


@record
class Thermostat(NamedTuple):
    temperature: Floats
    counts: Ints
    rng: Rng


def new_thermostat(seed: int, cost: float) -> Thermostat:
    """It starts cold, so that a good first solution survives until the right temperature is found."""
    return Thermostat(np.array([max(cost, 1e-6) * 1e-5]), ints(2), new_rng(seed))


def regulate(thermostat: Thermostat, wanted_share: float) -> None:
    """Change the temperature towards the wanted share, once enough moves were seen to tell."""
    worse, accepted = thermostat.counts.tolist()
    expected = worse * wanted_share
    if max(expected, accepted) >= 5:
        error = (expected + 1) / (accepted + 1)
        thermostat.temperature[0] *= min(max(error**0.3, 0.7), 2.0)
        thermostat.counts[:] = 0


@inline
def accepts(thermostat: Thermostat, increase: float) -> bool:
    if increase <= 1e-9:
        return True
    thermostat.counts[WORSE] += 1
    heat = increase / thermostat.temperature[0]
    if heat > 20 or uniform(thermostat.rng) >= math.exp(-heat):
        return False
    thermostat.counts[ACCEPTED] += 1
    return True


@inline
def small_number(rng: Rng, limit: int) -> int:
    """From 1 to `limit`, with each order of magnitude as likely as the next."""
    bits = 1
    while limit >> bits:
        bits += 1
    least = 1 << below(rng, bits)
    return least + below(rng, min(least, limit + 1 - least))
