"""Chooses the next move: a critical task is taken out, and goes to the best places in one of its modes.

On each unit it goes after all that end before it is ready. From there, the neighbour ahead with the longest
tail goes behind it, one after another, for as long as that tail is longer than the task's own. This carries
the insertion of Mastrolilli and Gambardella (2000) over to several units, and never closes a cycle.
"""

from typing import NamedTuple

from heuristics.arrays import NEVER, NONE, Ints, copy_into, ints
from heuristics.compiling import inline, routine
from heuristics.randomness import below, small_number
from heuristics.records import record
from heuristics.shop.network.graph import (
    Network,
    bypass,
    earliest_end,
    is_task,
    last_ending_by,
    link,
    longest_tail,
    nobody,
)
from heuristics.shop.tabu.moves import WORKLOAD_WEIGHT, TabuMemory, order_key

# How many neighbours on each side get new ends and tails for a task's absence.
REACH = 8
# Of a task with more modes, this many are drawn, the quicker ones more often.
MODES_TRIED = 12


@record
class Choosing(NamedTuple):
    """`befores` are the nodes that the chosen task is to follow, and `trial` those of the move in hand.

    `by_duration` has each task's modes, the quickest first. `log` has nodes with their old ends and tails.
    """

    befores: Ints
    trial: Ints
    by_duration: Ints
    log: Ints


class Choice(NamedTuple):
    """The best move so far, how many were as good, and what a move must beat to override its tabu."""

    task: int
    mode: int
    price: int
    ties: int
    iteration: int
    record: int


def new_choosing(network: Network, by_duration: Ints) -> Choosing:
    return Choosing(ints(network.layers), ints(network.layers), by_duration, ints(6 * REACH * network.layers))


@inline
def choose_move(
    network: Network, memory: TabuMemory, choosing: Choosing, last: int, record: int, iteration: int
) -> Choice:
    """Along a random longest path to the task `last`."""
    choice, task = Choice(NONE, NONE, NEVER, 0, iteration, record), last
    while task != NONE:
        logged = _take_out(network, choosing, task)
        first, count = network.first_mode[task], network.first_mode[task + 1] - network.first_mode[task]
        for index in range(min(count, MODES_TRIED)):
            mode = first + index
            if count > MODES_TRIED:
                drawn = small_number(memory.rng, count) - 1
                mode = choosing.by_duration[first + drawn] if index else network.mode[task]
            choice = _best_place(network, memory, choosing, choice, task, mode)
        _put_back(network, choosing, task, logged)
        task = _critical_before(network, memory, task)
    return choice


@inline
def _critical_before(network: Network, memory: TabuMemory, task: int) -> int:
    arcs, start, chosen, seen = network.arcs, network.end[task] - network.length[task], NONE, 0
    for index in range(-network.layers, arcs.first_in[task + 1] - arcs.first_in[task]):
        arc = arcs.first_in[task] + index
        node = network.before[(task + 1) * network.layers + index] if index < 0 else arcs.before[arc]
        if is_task(network, node) and network.end[node] + (0 if index < 0 else arcs.least[arc]) == start:
            seen += 1
            if seen == 1 or below(memory.rng, seen) == 0:
                chosen = node
    return chosen


@inline
def _take_out(network: Network, choosing: Choosing, task: int) -> int:
    """Its neighbours close up. Return how much of the log their old values take."""
    layers, log, logged = network.layers, choosing.log, 0
    bypass(network, task)
    for side in range(2 * layers):
        layer, ahead = side >> 1, side & 1
        neighbours = network.after if ahead else network.before
        node = neighbours[task * layers + layer]
        for _ in range(REACH):
            if not is_task(network, node):
                break
            end, tail = network.end[node], network.tail[node]
            log[logged], log[logged + 1], log[logged + 2], logged = node, end, tail, logged + 3
            if ahead:
                network.end[node] = earliest_end(network, node)
            else:
                network.tail[node] = longest_tail(network, node)
            if network.end[node] == end and network.tail[node] == tail:
                break
            node = neighbours[node * layers + layer]
    return logged


@inline
def _put_back(network: Network, choosing: Choosing, task: int, logged: int) -> None:
    log, layers = choosing.log, network.layers
    for row in range(logged - 3, -1, -3):
        network.end[log[row]], network.tail[log[row]] = log[row + 1], log[row + 2]
    for layer in range(layers):
        link(
            network, task, layer, network.before[task * layers + layer], network.after[task * layers + layer]
        )


@inline
def _best_place(
    network: Network, memory: TabuMemory, choosing: Choosing, choice: Choice, task: int, mode: int
) -> Choice:
    layers, trial, duration = network.layers, choosing.trial, network.duration[mode]
    start, rest = network.ready[task], network.rest[task]
    # Extra work is likely to lengthen some other path, which the price does not see.
    surcharge = round((duration - network.length[task]) * memory.settings[WORKLOAD_WEIGHT])
    limit = choice.price - surcharge
    if mode != network.mode[task] and memory.mode_until[task] > choice.iteration:
        limit = min(limit, choice.record - 1)
    if start + duration + rest > limit:
        return choice
    for layer in range(layers):
        trial[layer] = _first_place(network, task, layer, network.unit[mode * layers + layer])
        start = max(start, network.end[trial[layer]])
    while start + duration + rest <= limit:
        tail, longest = rest, NONE
        for layer in range(layers):
            if network.tail[_next(network, trial[layer], layer)] > tail:
                tail, longest = network.tail[_next(network, trial[layer], layer)], layer
        price = start + duration + tail
        if price <= limit and _is_allowed(network, memory, trial, choice, task, mode, price):
            choice, limit = _better(memory, choosing, choice, task, mode, price + surcharge), price
        if longest == NONE:
            break
        trial[longest] = _next(network, trial[longest], longest)
        start = max(start, network.end[trial[longest]])
    return choice


@inline
def _next(network: Network, node: int, layer: int) -> int:
    return node if node == nobody(network) else network.after[node * network.layers + layer]


@inline
def _first_place(network: Network, task: int, layer: int, unit: int) -> int:
    """The unit's last node that ends by the time that the task is ready."""
    layers, ready = network.layers, network.ready[task]
    if unit == NONE:
        return nobody(network)
    if unit != network.unit[network.mode[task] * layers + layer]:
        return last_ending_by(network, unit, ready)
    node = network.before[task * layers + layer]
    while is_task(network, node) and network.end[node] > ready:
        node = network.before[node * layers + layer]
    while is_task(network, _next(network, node, layer)) and network.end[_next(network, node, layer)] <= ready:
        node = _next(network, node, layer)
    return node


@routine
def _is_allowed(
    network: Network, memory: TabuMemory, trial: Ints, choice: Choice, task: int, mode: int, price: int
) -> bool:
    """Whether it changes anything, and sets a record or restores no order that was lately reversed."""
    layers, changes = network.layers, mode != network.mode[task]
    for layer in range(layers):
        old = network.before[task * layers + layer]
        if old == trial[layer]:
            continue
        changes = True
        stays = network.unit[mode * layers + layer] == network.unit[network.mode[task] * layers + layer]
        if stays and price >= choice.record:
            node, stop, forward = passed_by(network, task, layer, trial[layer])
            while node != stop:
                key = order_key(memory, node, task) if forward else order_key(memory, task, node)
                if memory.order_until[key] > choice.iteration:
                    return False
                node = network.before[node * layers + layer]
    return changes


@inline
def passed_by(network: Network, task: int, layer: int, before: int) -> tuple[int, int, bool]:
    """On its way to follow `before`, the task passes one node and those before it, down to but not the other.

    Also say whether that way is forward.
    """
    old = network.before[task * network.layers + layer]
    forward = is_task(network, before) and network.position[before] > network.position[task]
    return (before, old, True) if forward else (old, before, False)


@inline
def _better(
    memory: TabuMemory, choosing: Choosing, choice: Choice, task: int, mode: int, price: int
) -> Choice:
    """Take a move that is at least as good as the choice; among equals, each has the same chance."""
    ties = choice.ties + 1 if price == choice.price else 1
    if ties > 1 and below(memory.rng, ties):
        task, mode = choice.task, choice.mode
    else:
        copy_into(choosing.befores, choosing.trial)
    return Choice(task, mode, price, ties, choice.iteration, choice.record)
