"""Books a task in the earliest gap of the best of its machines, and takes it out again."""

from typing import NamedTuple

from heuristics.arrays import NEVER, NONE
from heuristics.compiling import inline
from heuristics.shop.builder import lags, resources
from heuristics.shop.builder.bookings import Bookings
from heuristics.shop.builder.building import book, earliest_fit
from heuristics.shop.builder.machines import Slot, clear_of_downtime, node_of, setup_between
from heuristics.shop.data import ShopArrays

# Gaps are looked for before this many of a machine's last tasks.
LOOK_BACK = 60
# Among modes that end together, the one that leaves the least idle time before it is best.
IDLE_WEIGHT = 1e-3


class Preference(NamedTuple):
    """A mode is chosen by its end plus these weights on the setup time that it adds, and on its duration."""

    setup: float
    duration: float


@inline
def insert(shop: ShopArrays, bookings: Bookings, task: int, preference: Preference) -> int:
    """Book the task where it is best, and return its mode, or NONE if its resources never suffice."""
    tasks = shop.tasks
    best_mode, best_previous, best_slot, least = NONE, NONE, Slot(0, 0, 0, 0, 0), float(NEVER)
    for mode in range(tasks.first_mode[task], tasks.first_mode[task + 1]):
        duration = tasks.mode_duration[mode]
        taken, start = lags.earliest_fit(shop, bookings, task, duration)
        if max(taken, start) + duration * (1 + preference.duration) > least:
            continue
        previous, slot, added_setup = _first_gap(shop, bookings, task, mode, taken, start)
        value = slot.start + duration * (1 + preference.duration) + preference.setup * max(0, added_setup)
        if previous != NONE:
            value += IDLE_WEIGHT * min(slot.setup_start - bookings.end[previous], 999)
        if value < least:
            best_mode, best_previous, best_slot, least = mode, previous, slot, value
    if best_mode != NONE:
        book(shop, bookings, best_previous, task, best_mode, best_slot)
        if best_previous != NONE:
            _renew_setup(shop, bookings, tasks.mode_machine[best_mode], bookings.after[task])
    return best_mode


@inline
def remove(shop: ShopArrays, bookings: Bookings, task: int, mode: int) -> None:
    """Undo the latest insertion. The task keeps its times, and its link to the node before it."""
    machine = shop.tasks.mode_machine[mode]
    if machine != NONE:
        previous, following = bookings.before[task], bookings.after[task]
        bookings.after[previous], bookings.before[following] = following, previous
        _renew_setup(shop, bookings, machine, following)
    if resources.has_needs(shop.resources, mode):
        resources.release(shop.resources, bookings.profiles, mode, bookings.start[task], bookings.end[task])


@inline
def _first_gap(
    shop: ShopArrays, bookings: Bookings, task: int, mode: int, taken: int, start: int
) -> tuple[int, Slot, int]:
    """The node to follow, the slot after it, and how much setup time the machine gains."""
    machine, duration = shop.tasks.mode_machine[mode], shop.tasks.mode_duration[mode]
    node = previous = NONE
    soonest_end = max(taken, start) + duration
    if machine != NONE:
        node = node_of(shop, machine)
        previous = bookings.before[node]
        # Work in a gap would change when services fall due, and empty work would have no order in time.
        if duration > 0 and not (shop.permutation or shop.machines.maintained[machine]):
            previous = _before_first_gap(bookings, node, soonest_end, duration)
    while True:
        slot = earliest_fit(shop, bookings, previous, task, mode, taken, start)
        setup = slot.start - slot.setup_start
        if previous == NONE or bookings.after[previous] == node:
            return previous, slot, setup
        following = bookings.after[previous]
        old_setup = bookings.start[following] - bookings.setup_start[following]
        new_setup = setup_between(shop, bookings, machine, task, following)
        begin = bookings.start[following] - new_setup
        if slot.start + duration <= begin:
            clear, _ = clear_of_downtime(shop.stops, slot.next_downtime, begin, new_setup)
            if new_setup <= old_setup or (clear == begin and not shop.attached):
                return previous, slot, setup + new_setup - old_setup
        previous = following
        while bookings.after[previous] != node and _gap_after(bookings, previous) < duration:
            previous = bookings.after[previous]


@inline
def _before_first_gap(bookings: Bookings, node: int, soonest_end: int, duration: int) -> int:
    """The earliest node with room for the duration before the next one's start, or else the last node."""
    first = following = bookings.before[node]
    for _ in range(LOOK_BACK):
        if following == node or bookings.start[following] < soonest_end:
            break
        previous = bookings.before[following]
        if bookings.start[following] - bookings.end[previous] >= duration:
            first = previous
        following = previous
    return first


@inline
def _gap_after(bookings: Bookings, node: int) -> int:
    return bookings.start[bookings.after[node]] - bookings.end[node]


@inline
def _renew_setup(shop: ShopArrays, bookings: Bookings, machine: int, node: int) -> None:
    if shop.setups.families and node < len(shop.tasks.job):
        setup = setup_between(shop, bookings, machine, bookings.before[node], node)
        bookings.setup_start[node] = bookings.start[node] - setup
