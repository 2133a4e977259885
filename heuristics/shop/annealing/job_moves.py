"""Random changes to an order of the jobs."""

from heuristics.arrays import Ints, shift
from heuristics.compiling import inline, routine
from heuristics.randomness import Rng, below, small_number, uniform
from heuristics.shop.data import ShopArrays

# The shares of moves that swap two jobs, that move several, and that bring a job to one of its family.
SWAPS, BLOCKS, TO_FAMILY = 0.3, 0.15, 0.2
LONGEST_BLOCK = 7


@routine
def move_jobs(shop: ShopArrays, order: Ints, rng: Rng) -> tuple[int, int]:
    """Change the order at random, and return the first and the last position that may have changed."""
    fixed, draw = len(shop.leading), uniform(rng)
    if len(order) - fixed < 2:
        return 0, 0
    distance = small_number(rng, len(order) - fixed - 1)
    first = fixed + below(rng, len(order) - fixed - distance)
    last, forward = first + distance, below(rng, 2) == 0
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
