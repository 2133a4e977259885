"""The queues of parallel machines, and the exchanges between them that are worth a try."""

from typing import NamedTuple

from heuristics.arrays import NEVER, NONE, Floats, Ints, first_at_least
from heuristics.compiling import inline
from heuristics.randomness import Rng, below
from heuristics.shop.annealing.thermostat import small_number
from heuristics.shop.data import (
    ShopArrays,
    setup_time,
)

LONGEST_RUN = 2
TOURNAMENT = 12


class Queues(NamedTuple):
    """Row m is machine m's jobs; the last two rows hold a move's trial.

    Column k of the other tables is the state after k jobs: the time, the sum of the costs that add up, and
    the worst completion and tardiness.
    """

    job: Ints
    length: Ints
    free_at: Ints
    spent: Floats
    longest: Ints
    latest: Ints


class Exchange(NamedTuple):
    """`taken` jobs of one machine, from slot `at`, change places with `given` of another, from slot `to`."""

    one: int
    at: int
    taken: int
    other: int
    to: int
    given: int


@inline
def promising_exchange(shop: ShopArrays, queues: Queues, rng: Rng) -> Exchange:
    """Of a few random exchanges, the one that adds the least setup time, which is quick to tell."""
    best, least = _random_exchange(queues, rng), NEVER
    for _ in range(below(rng, TOURNAMENT) if shop.setups.families else 0):
        one, at, taken, other, to, given = rival = best if least == NEVER else _random_exchange(queues, rng)
        added = _added_setup(shop, queues, one, at, taken, other, to, given)
        added += _added_setup(shop, queues, other, to, given, one, at, taken)
        if added < least and taken + given:
            best, least = rival, added
    return best


@inline
def _random_exchange(queues: Queues, rng: Rng) -> Exchange:
    machines = len(queues.length) - 2
    one, other = below(rng, machines), below(rng, machines)
    at = below(rng, queues.length[one])
    # Partners mostly run at about the same time, which is where a job with a due date belongs.
    to = first_at_least(queues.free_at[other], 0, queues.length[other], queues.free_at[one, at])
    to += (small_number(rng, queues.length[other] + 1) - (one != other)) * (2 * below(rng, 2) - 1)
    if not 0 <= to <= queues.length[other]:
        to = below(rng, queues.length[other] + 1)
    longest = queues.length[one] if below(rng, 4) == 0 else LONGEST_RUN
    taken = min(small_number(rng, longest + 1), queues.length[one] - at)
    given = min(below(rng, 2) * small_number(rng, longest + 1), queues.length[other] - to)
    if one == other:
        if to < at:
            at, taken, to, given = to, given, at, taken
        return (
            Exchange(one, at, taken, other, to, given)
            if at + taken < to + (taken * given > 0)
            else Exchange(one, 0, 0, one, 0, 0)
        )
    if below(rng, 16) == 0:
        taken, given = queues.length[one] - at, queues.length[other] - to
    return Exchange(one, at, taken, other, to, given)


@inline
def _added_setup(
    shop: ShopArrays, queues: Queues, machine: int, at: int, out: int, source: int, first: int, count: int
) -> int:
    """The change at the joints when `out` jobs of a machine make way for `count` of another."""
    before, after = _family(shop, queues, machine, at - 1), _family(shop, queues, machine, at + out)
    old = _joints(shop, queues, machine, before, after, machine, at, out)
    return _joints(shop, queues, machine, before, after, source, first, count) - old


@inline
def _joints(
    shop: ShopArrays,
    queues: Queues,
    machine: int,
    before: int,
    after: int,
    source: int,
    first: int,
    count: int,
) -> int:
    total = 0
    if count:
        total = setup_time(shop.setups, machine, before, _family(shop, queues, source, first))
        before = _family(shop, queues, source, first + count - 1)
    return total if after == NONE else total + setup_time(shop.setups, machine, before, after)


@inline
def _family(shop: ShopArrays, queues: Queues, machine: int, slot: int) -> int:
    return shop.tasks.family[queues.job[machine, slot]] if 0 <= slot < queues.length[machine] else NONE
