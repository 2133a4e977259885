"""What the arcs ask of a task's times."""

from heuristics.arrays import NEVER
from heuristics.compiling import inline
from heuristics.shop.builder.bookings import Bookings
from heuristics.shop.data import END, START, TAKEN, ShopArrays


@inline
def earliest_fit(shop: ShopArrays, bookings: Bookings, task: int, duration: int) -> tuple[int, int]:
    """How soon the task may be taken, and how soon it may start. Its predecessors are booked."""
    arcs, taken, start = shop.arcs, shop.tasks.earliest[task], 0
    for arc in range(arcs.first_in[task], arcs.first_in[task + 1]):
        if arcs.chained:
            return bookings.end[task - 1], 0
        before = arcs.before[arc]
        time = arcs.least[arc] + (bookings.end[before] if arcs.source[arc] == END else bookings.start[before])
        if arcs.target[arc] == TAKEN:
            taken = max(taken, time)
        else:
            start = max(start, time if arcs.target[arc] == START else time - duration)
    return taken, start


@inline
def slack(shop: ShopArrays, bookings: Bookings, task: int) -> int:
    """How much later the task could be before it holds up a successor."""
    arcs, room = shop.arcs, NEVER
    for index in range(arcs.first_out[task], arcs.first_out[task + 1]):
        arc = arcs.outgoing[index]
        source = bookings.end[task] if arcs.source[arc] == END else bookings.start[task]
        room = min(
            room, time_of(shop, bookings, arcs.after[arc], arcs.target[arc]) - arcs.least[arc] - source
        )
    return room


@inline
def time_of(shop: ShopArrays, bookings: Bookings, task: int, event: int) -> int:
    if event == END:
        return bookings.end[task]
    return bookings.setup_start[task] if event == TAKEN and shop.attached else bookings.start[task]
