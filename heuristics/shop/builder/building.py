"""From a sequencing to times: each task in turn takes the earliest slot that everything agrees on."""

from heuristics.arrays import NEVER, NONE
from heuristics.compiling import inline, kernel, routine
from heuristics.shop.builder import lags, machines, resources
from heuristics.shop.builder.bookings import Bookings
from heuristics.shop.builder.idling import HOLD_BACK, postpone
from heuristics.shop.builder.machines import Slot, node_of
from heuristics.shop.builder.measures import measure
from heuristics.shop.data import Sequencing, ShopArrays


@kernel
def compiled_build(shop: ShopArrays, sequencing: Sequencing, bookings: Bookings) -> float:
    return build(shop, sequencing, bookings)


@routine
def build(shop: ShopArrays, sequencing: Sequencing, bookings: Bookings) -> float:
    """Book and measure all tasks. Return by how much they break windows, deadlines, the buffer and caps."""
    clear(shop, bookings)
    for task in sequencing.order:
        if not append(shop, sequencing, bookings, task):
            return float(NEVER)
    return finish(shop, sequencing, bookings)


@routine
def finish(shop: ShopArrays, sequencing: Sequencing, bookings: Bookings) -> float:
    """With all tasks booked: book the windows that are left, idle where that pays, and measure."""
    for machine in range(len(shop.machines.ready)):
        if shop.machines.maintained[machine]:
            machines.book_last_windows(shop, bookings, machine)
    if not shop.costs.regular:
        postpone(shop, sequencing, bookings)
    return measure(shop, bookings)


@inline
def clear(shop: ShopArrays, bookings: Bookings) -> None:
    for node in range(len(shop.tasks.job), len(bookings.before)):
        bookings.before[node] = bookings.after[node] = node
    resources.clear(shop.resources, bookings.profiles)


@inline
def append(shop: ShopArrays, sequencing: Sequencing, bookings: Bookings, task: int) -> bool:
    """Book a task after the last one on its machine. False if its resources never suffice."""
    jobs, job, mode = shop.jobs, shop.tasks.job[task], sequencing.mode[task]
    machine, duration = shop.tasks.mode_machine[mode], shop.tasks.mode_duration[mode]
    previous = NONE if machine == NONE else bookings.before[node_of(shop, machine)]
    taken, start = lags.earliest_fit(shop, bookings, task, duration)
    if sequencing.waiting[job] == HOLD_BACK and task + 1 == jobs.first_task[job + 1]:
        start = max(start, jobs.due[job] - jobs.delivery[job] - duration)
    slot = earliest_fit(shop, bookings, previous, task, mode, taken, start)
    if slot.start < NEVER:
        book(shop, bookings, previous, task, mode, slot)
    return slot.start < NEVER


@inline
def earliest_fit(
    shop: ShopArrays, bookings: Bookings, previous: int, task: int, mode: int, taken: int, start: int
) -> Slot:
    """The machine and the resources take turns to put the task off, until they agree or it is NEVER."""
    while True:
        if previous == NONE:
            slot = Slot(max(taken, start), max(taken, start), NONE, 0, 0)
        else:
            slot = machines.earliest_fit(shop, bookings, previous, task, mode, taken, start)
        if not resources.has_needs(shop.resources, mode):
            return slot
        duration = shop.tasks.mode_duration[mode]
        start = resources.earliest_fit(shop.resources, bookings.profiles, mode, slot.start, duration)
        if start == slot.start:
            return slot
        if start == NEVER:
            return Slot(NEVER, NEVER, NONE, 0, 0)


@inline
def book(shop: ShopArrays, bookings: Bookings, previous: int, task: int, mode: int, slot: Slot) -> None:
    end = slot.start + shop.tasks.mode_duration[mode]
    bookings.setup_start[task], bookings.start[task], bookings.end[task] = slot.setup_start, slot.start, end
    bookings.service_start[task] = slot.service_start
    if previous != NONE:
        machines.book(shop, bookings, previous, task, mode, slot)
    if resources.has_needs(shop.resources, mode):
        resources.book(shop.resources, bookings.profiles, mode, slot.start, end)
