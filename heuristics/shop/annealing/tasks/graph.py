"""The machines' sequences as a graph with a topological order, which moves change and can take back."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.arrays import NONE, Ints, ints
from heuristics.compiling import for_plants, inline, routine
from heuristics.records import record
from heuristics.shop.builder.bookings import Bookings
from heuristics.shop.data import Sequencing, ShopArrays

# The relocations of the move so far, and the span of the order that they have touched.
RELOCATIONS, LOW, HIGH = range(3)
MOST_RELOCATIONS = 64
# The columns of a relocation.
TASK, OLD_MODE, OLD_BEFORE, OLD_AFTER = range(4)


@record
class Graph(NamedTuple):
    """The machines' rings are those of `bookings`, and their nodes have the `position` 0.

    `settled_order` is the order before the move.
    """

    sequencing: Sequencing
    # The same arrays as in the sequencing, where kernels reach them faster.
    order: Ints
    mode: Ints
    bookings: Bookings
    position: Ints
    settled_order: Ints
    relocations: Ints
    counters: Ints
    # Working memory of `relocate`.
    marked: NDArray[np.bool_]
    set_aside: Ints


def new_graph(sequencing: Sequencing, bookings: Bookings) -> Graph:
    count = len(sequencing.order)
    return Graph(
        sequencing=sequencing,
        order=sequencing.order,
        mode=sequencing.mode,
        bookings=bookings,
        position=ints(len(bookings.before)),
        settled_order=ints(count),
        relocations=ints(MOST_RELOCATIONS, 4),
        counters=ints(3),
        marked=np.zeros(len(bookings.before), np.bool_),
        set_aside=ints(count),
    )


@inline
def is_task(graph: Graph, node: int) -> bool:
    return 0 <= node < len(graph.set_aside)


@inline
def machine_of(shop: ShopArrays, graph: Graph, task: int) -> int:
    return shop.tasks.mode_machine[graph.mode[task]]


@routine
def relocate(shop: ShopArrays, graph: Graph, task: int, mode: int, previous: int) -> bool:
    """Put the task, in this mode, directly after the node `previous`. False if that would close a cycle."""
    bookings, counters, position = graph.bookings, graph.counters, graph.position
    if previous == task or counters[RELOCATIONS] == MOST_RELOCATIONS:
        return False
    relocation = graph.relocations[counters[RELOCATIONS]]
    relocation[TASK], relocation[OLD_MODE] = task, graph.mode[task]
    relocation[OLD_BEFORE], relocation[OLD_AFTER] = bookings.before[task], bookings.after[task]
    counters[RELOCATIONS] += 1
    _relink(graph, task, mode, previous)
    following = bookings.after[task]
    if is_task(graph, previous) and position[previous] > position[task]:
        return _carry(shop, graph, task, previous, 1)
    if is_task(graph, following) and position[following] < position[task]:
        return _carry(shop, graph, task, following, -1)
    return True


@for_plants(otherwise=False)
def overtake(shop: ShopArrays, graph: Graph, task: int, other: int) -> bool:
    """Move the task past another in the order alone, which decides who gets a resource first."""
    step = 1 if graph.position[other] > graph.position[task] else -1
    stays = relocate(shop, graph, task, graph.mode[task], graph.bookings.before[task])
    return stays and _carry(shop, graph, task, other, step)


@inline
def keep_move(graph: Graph) -> None:
    for position in range(graph.counters[LOW], graph.counters[HIGH] + 1):
        graph.settled_order[position] = graph.order[position]
    forget_move(graph)


@routine
def undo_move(graph: Graph) -> None:
    for index in range(graph.counters[RELOCATIONS] - 1, -1, -1):
        relocation = graph.relocations[index]
        _relink(graph, relocation[TASK], relocation[OLD_MODE], relocation[OLD_BEFORE])
    for position in range(graph.counters[LOW], graph.counters[HIGH] + 1):
        task = graph.order[position] = graph.settled_order[position]
        graph.position[task] = position
    forget_move(graph)


@inline
def forget_move(graph: Graph) -> None:
    graph.counters[RELOCATIONS], graph.counters[LOW], graph.counters[HIGH] = 0, len(graph.set_aside), NONE


@inline
def _relink(graph: Graph, task: int, mode: int, previous: int) -> None:
    before, after = graph.bookings.before, graph.bookings.after
    after[before[task]], before[after[task]] = after[task], before[task]
    before[task], after[task] = previous, after[previous]
    before[after[task]] = after[previous] = task
    graph.mode[task] = graph.bookings.mode[task] = mode


@inline
def _carry(shop: ShopArrays, graph: Graph, task: int, past: int, step: int) -> bool:
    """Carry the task past another in the order, with all between that depend on it in that direction."""
    order, marked, arcs = graph.order, graph.marked, shop.arcs
    first, last = graph.position[task], graph.position[past]
    graph.counters[LOW], graph.counters[HIGH] = (
        min(graph.counters[LOW], first, last),
        max(graph.counters[HIGH], first, last),
    )
    behind = graph.bookings.before if step > 0 else graph.bookings.after
    target, carried = first, 0
    for position in range(first, last + step, step):
        node = order[position]
        if node == task or marked[node] or marked[behind[node]]:
            marked[node] = True
            graph.set_aside[carried] = node
            carried += 1
            ends = arcs.first_out if step > 0 else arcs.first_in
            for index in range(ends[node], ends[node + 1]):
                other = arcs.after[arcs.outgoing[index]] if step > 0 else arcs.before[index]
                if (last - graph.position[other]) * step >= 0:
                    marked[other] = True
        else:
            order[target], graph.position[node] = node, target
            target += step
    acyclic = not marked[past]
    for index in range(carried):
        node = graph.set_aside[index]
        marked[node] = False
        order[target], graph.position[node] = node, target
        target += step
    return acyclic
