"""A machine's work: one block after another, each with its setup, and clear of downtime and maintenance."""

from typing import NamedTuple

from heuristics.arrays import NONE
from heuristics.compiling import inline, routine
from heuristics.shop.builder.bookings import Bookings
from heuristics.shop.data import ShopArrays, Stops, setup_time


class Slot(NamedTuple):
    """Where a task fits, any service before it, and the machine's next downtime and window after it."""

    setup_start: int
    start: int
    service_start: int
    next_downtime: int
    next_window: int


@inline
def node_of(shop: ShopArrays, machine: int) -> int:
    return len(shop.tasks.job) + machine


@inline
def setup_between(shop: ShopArrays, bookings: Bookings, machine: int, previous: int, task: int) -> int:
    return setup_time(shop.setups, machine, bookings.family[previous], bookings.family[task])


@inline
def earliest_fit(
    shop: ShopArrays, bookings: Bookings, previous: int, task: int, mode: int, taken: int, start: int
) -> Slot:
    """The task's first slot directly after the node `previous`, taken and started no sooner than given."""
    machine, duration = shop.tasks.mode_machine[mode], shop.tasks.mode_duration[mode]
    setup = setup_between(shop, bookings, machine, previous, task)
    earliest = max(start - setup, taken if shop.attached else taken - setup, bookings.end[previous])
    if shop.machines.maintained[machine]:
        return _fit_around_maintenance(shop, bookings, previous, machine, earliest, setup, duration)
    begin, stop = clear_of_downtime(shop.stops, bookings.next_downtime[previous], earliest, setup + duration)
    return Slot(begin, begin + setup, NONE, stop, 0)


@inline
def book(shop: ShopArrays, bookings: Bookings, previous: int, task: int, mode: int, slot: Slot) -> None:
    """Put the task in its slot, directly after the node `previous`."""
    following = bookings.after[previous]
    bookings.before[task], bookings.after[task] = previous, following
    bookings.after[previous] = bookings.before[following] = task
    carry_state(shop, bookings, previous, task, mode, slot)


@inline
def carry_state(
    shop: ShopArrays, bookings: Bookings, previous: int, task: int, mode: int, slot: Slot
) -> bool:
    """Store with the task what the next one needs to know. Return whether that changed for maintenance."""
    bookings.next_downtime[task] = slot.next_downtime
    if not shop.machines.maintained[shop.tasks.mode_machine[mode]]:
        return False
    used = shop.tasks.mode_duration[mode] + (bookings.used[previous] if slot.service_start == NONE else 0)
    changed = used != bookings.used[task] or slot.next_window != bookings.next_window[task]
    bookings.used[task], bookings.next_window[task] = used, slot.next_window
    return changed


@routine
def book_last_windows(shop: ShopArrays, bookings: Bookings, machine: int) -> None:
    """The maintenance windows that are left after the machine's last task."""
    stops, last = shop.stops, bookings.before[node_of(shop, machine)]
    free_at, stop = _free_for_windows(shop, bookings, last), bookings.next_downtime[last]
    for window in range(bookings.next_window[last], stops.first_window[machine + 1]):
        length = stops.window_duration[window]
        start, stop = clear_of_downtime(stops, stop, max(free_at, stops.window_earliest[window]), length)
        bookings.window_start[window], free_at = start, start + length


@inline
def clear_of_downtime(stops: Stops, stop: int, begin: int, length: int) -> tuple[int, int]:
    """The first begin for a block that overlaps no downtime from `stop` on, and the next downtime."""
    while stops.downtime_start[stop] < begin + length:
        begin = max(begin, stops.downtime_end[stop])
        stop += 1
    return begin, stop


@routine
def _fit_around_maintenance(
    shop: ShopArrays,
    bookings: Bookings,
    previous: int,
    machine: int,
    earliest: int,
    setup: int,
    duration: int,
) -> Slot:
    free_at, service_start = _free_for_windows(shop, bookings, previous), NONE
    stop, window = bookings.next_downtime[previous], bookings.next_window[previous]
    if bookings.used[previous] >= shop.machines.service_after[machine]:
        length = shop.machines.service_duration[machine]
        service_start, stop, window = _fit_around_windows(
            shop.stops, bookings, machine, free_at, bookings.end[previous], length, stop, window
        )
        free_at = service_start + length
    begin, stop, window = _fit_around_windows(
        shop.stops, bookings, machine, free_at, max(earliest, free_at), setup + duration, stop, window
    )
    return Slot(begin, begin + setup, service_start, stop, window)


@routine
def _fit_around_windows(
    stops: Stops,
    bookings: Bookings,
    machine: int,
    free_at: int,
    earliest: int,
    length: int,
    stop: int,
    window: int,
) -> tuple[int, int, int]:
    """A block's begin, and the downtime and window after it. Windows that go first get their starts.

    A window goes first if it fits in the idle time before the block, or cannot wait until after it.
    """
    begin, stop_after = clear_of_downtime(stops, stop, earliest, length)
    while window < stops.first_window[machine + 1]:
        window_length = stops.window_duration[window]
        start, stop = clear_of_downtime(
            stops, stop, max(free_at, stops.window_earliest[window]), window_length
        )
        if start + window_length > begin and begin + length <= stops.window_latest[window]:
            break
        bookings.window_start[window], free_at = start, start + window_length
        begin, stop_after = clear_of_downtime(stops, stop, max(begin, free_at), length)
        window += 1
    return begin, stop_after, window


@inline
def _free_for_windows(shop: ShopArrays, bookings: Bookings, node: int) -> int:
    """Maintenance may take place before a machine is ready for work."""
    return bookings.end[node] if node < len(shop.tasks.job) else 0
