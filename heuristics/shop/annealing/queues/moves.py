"""Random moves of a few neighbouring jobs: within their queue, to another, or in exchange for others."""

from heuristics.arrays import NEVER, NONE, first_at_least
from heuristics.compiling import inline, routine
from heuristics.randomness import Rng, below, small_number
from heuristics.shop.annealing.queues.queues import Queues, add_run, first_slot, stop_slot
from heuristics.shop.data import ShopArrays, setup_time

LONGEST_BLOCK = 31
# Of up to this many random machines, the quickest is taken; of this many places, that with the least setup.
MACHINES_COMPARED = 6
PLACES_COMPARED = 63


@routine
def propose(shop: ShopArrays, queues: Queues, rng: Rng) -> tuple[int, int]:
    """Describe a move in the queues' runs. Return its two machines, the same twice, or NONE twice."""
    machine = below(rng, queues.machines)
    if queues.length[machine] == 0:
        return NONE, NONE
    first = first_slot(queues, machine) + below(rng, queues.length[machine])
    other = machine
    if queues.machines > 1 and below(rng, 4):
        other = _quick_machine(queues, rng, queues.job[first], machine)
    stop = _block_end(shop, queues, rng, machine, first, other == machine)
    queues.run_count[0] = queues.run_count[1] = 0
    if other == machine:
        return (machine, machine) if _within(shop, queues, rng, machine, first, stop) else (NONE, NONE)
    other_first = other_stop = _slot_near(queues, rng, other, queues.free_at[first])
    if other_first < stop_slot(queues, other) and below(rng, 3):
        other_first = _quick_job(queues, rng, other, other_first, machine)
        other_stop = _block_end(shop, queues, rng, other, other_first, False)
    if below(rng, 32) == 0:
        stop, other_stop = stop_slot(queues, machine), stop_slot(queues, other)
    _replace(shop, queues, rng, 0, machine, first, stop, other_first, other_stop)
    _replace(shop, queues, rng, 1, other, other_first, other_stop, first, stop)
    return machine, other


@routine
def _block_end(shop: ShopArrays, queues: Queues, rng: Rng, machine: int, first: int, often_long: bool) -> int:
    """Of a few ends for a block that begins here, the one whose removal saves the most setup."""
    high, family = stop_slot(queues, machine), shop.tasks.family
    if below(rng, 4) >= (3 if often_long else 1):
        return first + 1
    longest = min(small_number(rng, LONGEST_BLOCK), high - first)
    if shop.setups.families == 0:
        return first + longest
    before = family[queues.job[first - 1]] if first > first_slot(queues, machine) else NONE
    best, least = first + longest, NEVER
    for stop in range(first + 1 + below(rng, longest), min(first + longest + 1, high)):
        last, after = family[queues.job[stop - 1]], family[queues.job[stop]]
        added = setup_time(shop.setups, machine, before, after) - setup_time(
            shop.setups, machine, last, after
        )
        if added < least:
            best, least = stop, added
    return best


@inline
def _quick_machine(queues: Queues, rng: Rng, job: int, own: int) -> int:
    """Another machine for the job, or its own if none of those that were drawn can run it."""
    best, least = own, NEVER
    for _ in range(1 + below(rng, MACHINES_COMPARED)):
        machine = below(rng, queues.machines)
        if machine != own and queues.duration[job * queues.machines + machine] < least:
            best, least = machine, queues.duration[job * queues.machines + machine]
    return best


@inline
def _quick_job(queues: Queues, rng: Rng, source: int, slot: int, target: int) -> int:
    """Of a few jobs around this slot, the one that loses least by moving to the target."""
    best, least = slot, NEVER
    for _ in range(1 + below(rng, MACHINES_COMPARED)):
        cells = queues.job[slot] * queues.machines
        if queues.duration[cells + target] - queues.duration[cells + source] < least:
            best, least = slot, queues.duration[cells + target] - queues.duration[cells + source]
        slot = slot + 1 if slot + 1 < stop_slot(queues, source) else first_slot(queues, source)
    return best


@inline
def _slot_near(queues: Queues, rng: Rng, machine: int, time: int) -> int:
    """Mostly one at about this time, which is where a job with a due date belongs."""
    first, stop = first_slot(queues, machine), stop_slot(queues, machine)
    slot = first_at_least(queues.free_at, first, stop, time)
    slot += (small_number(rng, stop - first + 1) - 1) * (1 - 2 * below(rng, 2))
    return slot if first <= slot <= stop else first + below(rng, stop - first + 1)


@inline
def _within(shop: ShopArrays, queues: Queues, rng: Rng, machine: int, first: int, stop: int) -> bool:
    low, high = first_slot(queues, machine), stop_slot(queues, machine)
    distance = small_number(rng, high - low)
    place = stop + distance if below(rng, 2) else first - distance
    if not low <= place <= high:
        place = low + below(rng, high - low + 1)
    if below(rng, 8 if shop.setups.families else 2):
        place = _best_place(shop, queues, rng, machine, first, stop, first, stop, place)
        _rebuild(queues, 0, machine, first, stop, first, stop, place)
        return not first <= place <= stop
    if place == high:
        return False
    end = _block_end(shop, queues, rng, machine, place, True)
    if place < first:
        first, stop, place, end = place, end, first, stop
    add_run(queues, 0, low, first)
    add_run(queues, 0, place, end)
    add_run(queues, 0, stop, place)
    add_run(queues, 0, first, stop)
    add_run(queues, 0, end, high)
    return stop <= place


@routine
def _replace(
    shop: ShopArrays,
    queues: Queues,
    rng: Rng,
    side: int,
    machine: int,
    out: int,
    out_stop: int,
    new: int,
    new_stop: int,
) -> None:
    place = _best_place(shop, queues, rng, machine, out, out_stop, new, new_stop, out)
    _rebuild(queues, side, machine, out, out_stop, new, new_stop, place)


@routine
def _best_place(
    shop: ShopArrays,
    queues: Queues,
    rng: Rng,
    machine: int,
    out: int,
    out_stop: int,
    new: int,
    new_stop: int,
    near: int,
) -> int:
    """The slot around `near` before which the new jobs add the least setup, once others are out."""
    if shop.setups.families == 0 or new == new_stop:
        return near
    low, high, family = first_slot(queues, machine), stop_slot(queues, machine), shop.tasks.family
    count = small_number(rng, PLACES_COMPARED) + below(rng, 8)
    begin = max(low, min(near - below(rng, count), high + 1 - count))
    head, tail, best, least = family[queues.job[new]], family[queues.job[new_stop - 1]], near, NEVER
    for place in range(begin, min(begin + count, high + 1)):
        if out < place <= out_stop or place == out == new:
            continue
        before = family[queues.job[place - 1]] if place > low else NONE
        following = out_stop if place == out else place
        added = setup_time(shop.setups, machine, before, head)
        if following < high:
            after = family[queues.job[following]]
            added += setup_time(shop.setups, machine, tail, after) - setup_time(
                shop.setups, machine, before, after
            )
        if added < least:
            best, least = place, added
    return best


@routine
def _rebuild(
    queues: Queues, side: int, machine: int, out: int, out_stop: int, new: int, new_stop: int, place: int
) -> None:
    """The machine's queue without some jobs, and with new ones before the slot `place`."""
    add_run(queues, side, first_slot(queues, machine), min(place, out))
    if place <= out:
        add_run(queues, side, new, new_stop)
        add_run(queues, side, place, out)
    else:
        add_run(queues, side, out_stop, place)
        add_run(queues, side, new, new_stop)
    add_run(queues, side, max(place, out_stop), stop_slot(queues, machine))
