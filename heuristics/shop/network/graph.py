"""The disjunctive graph of tasks that each hold a few things of which there is only one.

Machines, workers and the turns of a job in any order are all such units. Units that one mode holds together
lie in different layers, and in each layer a task has one neighbour on either side. Nodes are the tasks, then
one for each unit, which closes the ring of its tasks, and last one that stands for no neighbour at all.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.arrays import NONE, Ints, ints
from heuristics.compiling import inline, routine
from heuristics.records import record
from heuristics.shop.data import IN_WORK, Arcs, ShopArrays, only_waits_for_ends
from heuristics.shop.needs import capacities, needs_for

MAX_LAYERS = 6


@record
class Network(NamedTuple):
    """Mode k holds `unit[k * layers + layer]`, or NONE. `before` and `after` are by `node * layers + layer`.

    `end` is a node's earliest end, and `tail` the longest path from its start. `ready` and `rest` are the
    same by the arcs alone: the earliest start, and the longest path from the end. Unit u's tasks are
    `sequence[first_slot[u]:last_slot[u]]`. `order` is topological.
    """

    arcs: Arcs
    layers: int
    unit: Ints
    duration: Ints
    first_mode: Ints
    earliest: Ints
    delivery: Ints
    mode: Ints
    length: Ints
    before: Ints
    after: Ints
    end: Ints
    tail: Ints
    ready: Ints
    rest: Ints
    order: Ints
    position: Ints
    sequence: Ints
    first_slot: Ints
    last_slot: Ints
    marked: NDArray[np.bool_]
    set_aside: Ints


def units_of(shop: ShopArrays) -> Ints | None:
    """By mode and layer. None unless every arc waits for an end, and no two tasks can share a resource."""
    (mode, resource, amount), capacity = needs_for(shop, IN_WORK), capacities(shop)
    if not only_waits_for_ends(shop.arcs) or (2 * amount <= capacity[resource]).any():
        return None
    layer = _layers(mode, resource, len(capacity))
    if layer.max(initial=0) >= MAX_LAYERS:
        return None
    units = ints(len(shop.tasks.mode_machine), layer.max(initial=0) + 1, fill=NONE)
    units[:, 0], units[mode, layer[resource]] = shop.tasks.mode_machine, len(shop.machines.ready) + resource
    return units


def _layers(mode: Ints, resource: Ints, count: int) -> Ints:
    """For each resource, the first layer after the machines' that holds none with which a mode needs it."""
    layer = ints(count)
    if len(np.unique(mode)) == len(mode):
        layer[resource] = 1
        return layer
    for each in np.unique(resource):
        taken = layer[resource[np.isin(mode, mode[resource == each])]]
        layer[each] = np.setdiff1d(np.arange(1, taken.max() + 2), taken)[0]
    return layer


def new_network(shop: ShopArrays, units: Ints) -> Network:
    tasks, count, layers = shop.tasks, len(shop.tasks.job), units.shape[1]
    room = np.bincount(units[units != NONE], minlength=len(shop.machines.ready))
    nodes = count + len(room) + 1
    end = ints(nodes)
    end[count : count + len(shop.machines.ready)] = shop.machines.ready
    not_before = shop.limits.earliest_start if len(shop.limits.earliest_start) else 0
    return Network(
        arcs=shop.arcs,
        layers=layers,
        unit=units.ravel(),
        # The tests for cycles need ends to rise along every path.
        duration=np.maximum(1, tasks.mode_duration),
        first_mode=tasks.first_mode,
        earliest=np.maximum(tasks.earliest, not_before),
        delivery=shop.jobs.delivery[tasks.job],
        mode=ints(count),
        length=ints(count),
        before=ints(nodes * layers),
        after=ints(nodes * layers),
        end=end,
        tail=ints(nodes),
        ready=ints(count),
        rest=ints(count),
        order=ints(count),
        position=ints(nodes),
        sequence=ints(room.sum()),
        first_slot=np.cumsum(room) - room,
        last_slot=ints(len(room)),
        marked=np.zeros(nodes, np.bool_),
        set_aside=ints(count),
    )


@inline
def is_task(network: Network, node: int) -> bool:
    return node < len(network.order)


@inline
def nobody(network: Network) -> int:
    return len(network.end) - 1


@inline
def earliest_end(network: Network, task: int) -> int:
    start = network.ready[task]
    for link in range(task * network.layers, (task + 1) * network.layers):
        start = max(start, network.end[network.before[link]])
    return start + network.length[task]


@inline
def longest_tail(network: Network, task: int) -> int:
    rest = network.rest[task]
    for link in range(task * network.layers, (task + 1) * network.layers):
        rest = max(rest, network.tail[network.after[link]])
    return rest + network.length[task]


@inline
def last_ending_by(network: Network, unit: int, time: int) -> int:
    """The unit's last task that ends by then, or else its node."""
    slot, stop = network.first_slot[unit], network.last_slot[unit]
    while slot < stop:
        middle = (slot + stop) >> 1
        is_over = network.end[network.sequence[middle]] <= time
        slot, stop = middle + 1 if is_over else slot, stop if is_over else middle
    return network.sequence[slot - 1] if slot > network.first_slot[unit] else len(network.order) + unit


@inline
def bypass(network: Network, task: int) -> None:
    """Join the task's neighbours. It keeps its own links to them."""
    layers = network.layers
    for layer in range(layers):
        before, after = network.before[task * layers + layer], network.after[task * layers + layer]
        network.after[before * layers + layer], network.before[after * layers + layer] = after, before


@inline
def link(network: Network, task: int, layer: int, before: int, after: int) -> None:
    layers = network.layers
    network.before[task * layers + layer], network.after[task * layers + layer] = before, after
    network.after[before * layers + layer] = network.before[after * layers + layer] = task


@routine
def load(network: Network, order: Ints, mode: Ints) -> None:
    """Any order will do: a task that is listed too late for its arcs is drawn forward."""
    count, layers = len(order), network.layers
    for node in range(count, len(network.end)):
        for layer in range(layers):
            network.before[node * layers + layer] = network.after[node * layers + layer] = node
    for unit in range(len(network.first_slot)):
        network.last_slot[unit] = network.first_slot[unit]
    _sort_along_arcs(network, order)
    for task in network.order:
        network.mode[task], network.length[task] = mode[task], network.duration[mode[task]]
        for layer in range(layers):
            unit = network.unit[mode[task] * layers + layer]
            _insert(
                network,
                task,
                layer,
                NONE if unit == NONE else network.before[(count + unit) * layers + layer],
            )
    _update(network, 0, count - 1)


@routine
def move(network: Network, task: int, mode: int, befores: Ints) -> None:
    """Put the task, in this mode, directly after these nodes. That must not make a cycle."""
    layers, position = network.layers, network.position
    low = high = position[task]
    bypass(network, task)
    for layer in range(layers):
        _take_from_sequence(network, network.unit[network.mode[task] * layers + layer], task)
        link(network, task, layer, nobody(network), nobody(network))
    network.mode[task], network.length[task] = mode, network.duration[mode]
    for layer in range(layers):
        _insert(network, task, layer, befores[layer])
        before, after = network.before[task * layers + layer], network.after[task * layers + layer]
        if is_task(network, before) and position[before] > position[task]:
            high = max(high, position[before])
            _carry(network, position[task], position[before], 1)
        elif is_task(network, after) and position[after] < position[task]:
            low = min(low, position[after])
            _carry(network, position[task], position[after], -1)
    _update(network, low, high)


@inline
def _sort_along_arcs(network: Network, order: Ints) -> None:
    arcs, listed, waiting = network.arcs, 0, network.set_aside
    for first in order:
        waiting[0], depth = first, 0 if network.marked[first] else 1
        while depth:
            task, missing = waiting[depth - 1], NONE
            for arc in range(arcs.first_in[task], arcs.first_in[task + 1]):
                missing = missing if network.marked[arcs.before[arc]] else arcs.before[arc]
            if missing == NONE:
                network.order[listed], network.position[task], network.marked[task] = task, listed, True
                listed, depth = listed + 1, depth - 1
            else:
                waiting[depth], depth = missing, depth + 1
    for task in order:
        network.marked[task] = False


@inline
def _insert(network: Network, task: int, layer: int, before: int) -> None:
    unit = network.unit[network.mode[task] * network.layers + layer]
    if unit == NONE:
        link(network, task, layer, nobody(network), nobody(network))
        return
    link(network, task, layer, before, network.after[before * network.layers + layer])
    slot = network.last_slot[unit]
    network.last_slot[unit] += 1
    while slot > network.first_slot[unit] and network.sequence[slot - 1] != before:
        network.sequence[slot] = network.sequence[slot - 1]
        slot -= 1
    network.sequence[slot] = task


@inline
def _take_from_sequence(network: Network, unit: int, task: int) -> None:
    if unit == NONE:
        return
    network.last_slot[unit] -= 1
    slot = network.last_slot[unit]
    carried = network.sequence[slot]
    while carried != task:
        slot -= 1
        carried, network.sequence[slot] = network.sequence[slot], carried


@inline
def _carry(network: Network, first: int, last: int, step: int) -> None:
    """Carry the task at position `first` past `last`, along with all between that depend on it."""
    order, marked, arcs = network.order, network.marked, network.arcs
    behind = network.before if step > 0 else network.after
    ends = arcs.first_in if step > 0 else arcs.first_out
    target, carried = first, 0
    for position in range(first, last + step, step):
        node, depends = order[position], position == first
        for index in range(node * network.layers, (node + 1) * network.layers):
            depends |= marked[behind[index]]
        for index in range(ends[node], ends[node + 1]):
            depends |= marked[arcs.before[index] if step > 0 else arcs.after[arcs.outgoing[index]]]
        if depends:
            marked[node], network.set_aside[carried] = True, node
            carried += 1
        else:
            order[target], network.position[node] = node, target
            target += step
    for index in range(carried):
        node = network.set_aside[index]
        marked[node] = False
        order[target], network.position[node] = node, target
        target += step


@inline
def _update(network: Network, low: int, high: int) -> None:
    """Ends can only have changed from position `low` on, and tails up to `high`."""
    arcs = network.arcs
    for position in range(low, len(network.order)):
        task = network.order[position]
        ready = network.earliest[task]
        for arc in range(arcs.first_in[task], arcs.first_in[task + 1]):
            ready = max(ready, network.end[arcs.before[arc]] + arcs.least[arc])
        network.ready[task] = ready
        network.end[task] = earliest_end(network, task)
    for position in range(high, -1, -1):
        task = network.order[position]
        rest = network.delivery[task]
        for index in range(arcs.first_out[task], arcs.first_out[task + 1]):
            rest = max(
                rest, network.tail[arcs.after[arcs.outgoing[index]]] + arcs.least[arcs.outgoing[index]]
            )
        network.rest[task] = rest
        network.tail[task] = longest_tail(network, task)
