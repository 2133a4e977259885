"""One tabu walk on the network, which can be paused and taken up again."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NONE, Floats, Ints, copy_into, ints
from heuristics.compiling import inline, kernel
from heuristics.randomness import below, new_rng, uniform
from heuristics.records import record
from heuristics.shop.data import ShopArrays
from heuristics.shop.network.graph import Network, load, move, new_network
from heuristics.shop.network.moves import Choice, Choosing, choose_move, new_choosing, passed_by
from heuristics.shop.tabu.moves import MODE_TENURE, ORDER_TENURE, TabuMemory, order_key
from heuristics.shop.tabu.walk import FORGETTING, IMPROVED_AT, ITERATION


@record
class NetworkWalk(NamedTuple):
    """`order`, `mode` and `end` hold the best solution, whose cost is `record[0]`. `sinks` end the paths."""

    network: Network
    memory: TabuMemory
    choosing: Choosing
    sinks: Ints
    counters: Ints
    record: Floats
    order: Ints
    mode: Ints
    end: Ints


def new_network_walk(shop: ShopArrays, units: Ints, seed: int) -> NetworkWalk:
    tasks, arcs, count = shop.tasks, shop.arcs, len(shop.tasks.job)
    network, owner = new_network(shop, units), np.repeat(np.arange(count), np.diff(tasks.first_mode))
    return NetworkWalk(
        network=network,
        memory=TabuMemory(ints(2**14), ints(count), ints(0), new_rng(seed), np.zeros(3)),
        choosing=new_choosing(network, np.lexsort((tasks.mode_duration, owner))),
        sinks=np.setdiff1d(np.arange(count), arcs.before[tasks.job[arcs.before] == tasks.job[arcs.after]]),
        counters=ints(2),
        record=np.full(1, np.inf),
        order=ints(count),
        mode=ints(count),
        end=ints(count),
    )


@kernel
def advance_on_network(walk: NetworkWalk, moves: int, patience: int) -> int:
    """Make up to `moves` moves, fewer if `patience` of them in a row set no record. Return how many."""
    network, counters = walk.network, walk.counters
    if walk.record[0] == np.inf:
        load(network, walk.order, walk.mode)
        counters[ITERATION] += FORGETTING
    for made in range(moves):
        last, makespan = _last_task(walk)
        if makespan < walk.record[0]:
            walk.record[0], counters[IMPROVED_AT] = makespan, counters[ITERATION]
            copy_into(walk.order, network.order)
            copy_into(walk.mode, network.mode)
            copy_into(walk.end, network.end[: len(walk.end)])
        if counters[ITERATION] - counters[IMPROVED_AT] >= patience:
            return made
        choice = choose_move(
            network, walk.memory, walk.choosing, last, int(walk.record[0]), counters[ITERATION]
        )
        if choice.task != NONE:
            _forbid_return(walk, choice)
            move(network, choice.task, choice.mode, walk.choosing.befores)
        counters[ITERATION] += 1
    return moves


@inline
def _last_task(walk: NetworkWalk) -> tuple[int, int]:
    """One of the tasks that give the makespan, and the makespan."""
    last, makespan, ties = 0, 0, 0
    for task in walk.sinks:
        completion = walk.network.end[task] + walk.network.delivery[task]
        if completion >= makespan:
            ties, makespan = 1 + ties * (completion == makespan), completion
            last = task if ties == 1 or below(walk.memory.rng, ties) == 0 else last
    return last, makespan


@inline
def _forbid_return(walk: NetworkWalk, choice: Choice) -> None:
    network, memory, task, layers = walk.network, walk.memory, choice.task, walk.network.layers
    stretch = 0.5 + uniform(memory.rng)
    if choice.mode != network.mode[task]:
        memory.mode_until[task] = choice.iteration + 2 + int(stretch * memory.settings[MODE_TENURE])
    until = choice.iteration + 2 + int(stretch * memory.settings[ORDER_TENURE])
    for layer in range(layers):
        if network.unit[choice.mode * layers + layer] == network.unit[network.mode[task] * layers + layer]:
            node, stop, forward = passed_by(network, task, layer, walk.choosing.befores[layer])
            while node != stop:
                memory.order_until[
                    order_key(memory, task, node) if forward else order_key(memory, node, task)
                ] = until
                node = network.before[node * layers + layer]
