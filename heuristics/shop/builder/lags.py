"""What the arcs, and its own limits, ask of a task's times."""

from heuristics.arrays import NEVER
from heuristics.compiling import inline
from heuristics.shop.builder.bookings import Bookings
from heuristics.shop.data import END, START, TAKEN, ShopArrays


@inline
def earliest_fit(shop: ShopArrays, bookings: Bookings, task: int, duration: int) -> tuple[int, int]:
    """How soon the task may be taken, and how soon it may start. Its predecessors are booked."""
    arcs, taken, start = shop.arcs, shop.tasks.earliest[task], 0
    if len(shop.limits.earliest_start):
        start = shop.limits.earliest_start[task]
    for arc in range(arcs.first_in[task], arcs.first_in[task + 1]):
        if arcs.chained:
            return max(taken, bookings.end[task - 1]), start
        before = arcs.before[arc]
        time = arcs.least[arc] + (bookings.end[before] if arcs.source[arc] == END else bookings.start[before])
        if arcs.target[arc] == TAKEN:
            taken = max(taken, time)
        else:
            start = max(start, time if arcs.target[arc] == START else time - duration)
    return taken, start


@inline
def slack(shop: ShopArrays, bookings: Bookings, task: int) -> int:
    """How much later the task could be before it holds up a successor or breaks a limit."""
    arcs, limits, room = shop.arcs, shop.limits, NEVER
    if len(limits.latest_end):
        room = min(
            limits.latest_start[task] - bookings.start[task], limits.latest_end[task] - bookings.end[task]
        )
    for arc in range(arcs.first_in[task], arcs.first_in[task + 1] if len(arcs.most) else 0):
        room = min(room, arcs.most[arc] - _lag(shop, bookings, arc))
    for index in range(arcs.first_out[task], arcs.first_out[task + 1]):
        arc = arcs.outgoing[index]
        room = min(room, _lag(shop, bookings, arc) - arcs.least[arc])
    return room


@inline
def excess(shop: ShopArrays, bookings: Bookings) -> float:
    """By how much greatest lags and latest times are broken, which no earliest fit can prevent."""
    limits, total = shop.limits, 0.0
    for arc in range(len(shop.arcs.most)):
        total += max(0, _lag(shop, bookings, arc) - shop.arcs.most[arc])
    for task in range(len(limits.latest_end)):
        total += max(
            0, bookings.start[task] - limits.latest_start[task], bookings.end[task] - limits.latest_end[task]
        )
    return total


@inline
def _lag(shop: ShopArrays, bookings: Bookings, arc: int) -> int:
    arcs = shop.arcs
    source = bookings.end[arcs.before[arc]] if arcs.source[arc] == END else bookings.start[arcs.before[arc]]
    return time_of(shop, bookings, arcs.after[arc], arcs.target[arc]) - source


@inline
def time_of(shop: ShopArrays, bookings: Bookings, task: int, event: int) -> int:
    if event == END:
        return bookings.end[task]
    return bookings.setup_start[task] if event == TAKEN and shop.attached else bookings.start[task]
