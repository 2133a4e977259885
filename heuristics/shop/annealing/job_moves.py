"""Random changes to an order of the jobs."""

from heuristics.arrays import NONE, Ints, shift
from heuristics.compiling import for_plants, inline, routine
from heuristics.randomness import Rng, below, small_number, uniform
from heuristics.shop.data import ShopArrays

# The shares of moves that swap two jobs, that move several, and that bring a job to one of its family.
SWAPS, BLOCKS, TO_FAMILY = 0.3, 0.15, 0.2
LONGEST_BLOCK = 7
# The share of moves after which an assembly has its parts directly before it.
GATHERING = 0.5


@routine
def move_jobs(shop: ShopArrays, order: Ints, rng: Rng) -> tuple[int, int]:
    """Change the order at random, and return the first and the last position that may have changed."""
    fixed = len(shop.leading)
    if len(order) - fixed < 2:
        return 0, 0
    distance = small_number(rng, len(order) - fixed - 1)
    first = fixed + below(rng, len(order) - fixed - distance)
    return move_between(shop, order, rng, first, first + distance)


@routine
def move_between(shop: ShopArrays, order: Ints, rng: Rng, first: int, last: int) -> tuple[int, int]:
    """As `move_jobs`, with a job at one of these positions going to about the other."""
    draw, forward = uniform(rng), below(rng, 2) == 0
    if draw < SWAPS:
        order[first], order[last] = order[last], order[first]
        return first, last
    if draw < SWAPS + TO_FAMILY and shop.setups.families:
        first, last = _up_to_family(shop, order, first, last, forward)
    count = min(small_number(rng, LONGEST_BLOCK), last - first) if draw > 1 - BLOCKS else 1
    for _ in range(count):
        shift(order, first if forward else last, last if forward else first)
    return first, last


@inline
def _up_to_family(shop: ShopArrays, order: Ints, first: int, last: int, forward: bool) -> tuple[int, int]:
    """Lengthen the move until the job lands beside one of its family."""
    family, first_task = shop.tasks.family, shop.jobs.first_task
    own = family[first_task[order[first if forward else last]]]
    if forward:
        while last + 1 < len(order) and family[first_task[order[last + 1]]] != own:
            last += 1
    else:
        while first > len(shop.leading) and family[first_task[order[first - 1]]] != own:
            first -= 1
    return first, last


@for_plants(otherwise=0)
def keep_parts_first(shop: ShopArrays, order: Ints, position: Ints, rng: Rng, first: int, last: int) -> int:
    """After a change from `first` to `last`. Return the first position that has changed by then."""
    if below(rng, 2):
        follow_arcs(shop, order, position, first, last, 1)
    else:
        follow_arcs(shop, order, position, last, first, -1)
    if uniform(rng) < GATHERING:
        first = min(first, _gather_parts(shop, order, last if below(rng, 2) else first))
        follow_arcs(shop, order, position, first, last, 1)
    return first


@for_plants()
def follow_arcs(shop: ShopArrays, order: Ints, position: Ints, first: int, last: int, step: int) -> None:
    """Going forward, pull each job's parts ahead of it. Going back, push its assemblies behind it."""
    arcs = shop.job_arcs
    firsts, others = (arcs.first_part, arcs.parts) if step > 0 else (arcs.first_assembly, arcs.assemblies)
    for at in range(first, last + step, step):
        position[order[at]] = at
    at = first
    while at != last + step:
        astray = NONE
        for index in range(firsts[order[at]], firsts[order[at] + 1]):
            there = position[others[index]]
            # Only the positions from `first` to `last` are up to date.
            if (there - at) * step > 0 and (last - there) * step >= 0 and order[there] == others[index]:
                astray = there
        if astray == NONE:
            at += step
            continue
        shift(order, astray, at)
        for moved in range(at, astray + step, step):
            position[order[moved]] = moved


@inline
def _gather_parts(shop: ShopArrays, order: Ints, at: int) -> int:
    """Move the parts of the job at this position up to it. Return the first position that has changed."""
    arcs, first = shop.job_arcs, at
    for index in range(arcs.first_part[order[at]], arcs.first_part[order[at] + 1]):
        for there in range(at - 1, len(shop.leading) - 1, -1):
            if order[there] == arcs.parts[index]:
                shift(order, there, at - 1)
                first = min(first, there)
                break
    return first
