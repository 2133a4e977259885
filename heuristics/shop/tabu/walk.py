"""One tabu walk, which can be paused and taken up again."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NONE, Floats, Ints, ints
from heuristics.compiling import inline, kernel
from heuristics.randomness import new_rng, uniform
from heuristics.records import record
from heuristics.shop.data import ShopArrays
from heuristics.shop.tabu.graph import Graph, load, machine_of, makespan, move, new_graph, signed
from heuristics.shop.tabu.moves import MODE_TENURE, ORDER_TENURE, TabuMemory, choose_move, order_key

ITERATION, IMPROVED_AT = range(2)
# More iterations than any tenure.
FORGETTING = 1000


@record
class Walk(NamedTuple):
    """`order`, `mode` and `end` hold the best solution, whose cost is `record[0]`."""

    graph: Graph
    memory: TabuMemory
    counters: Ints
    record: Floats
    order: Ints
    mode: Ints
    end: Ints


def new_walk(shop: ShopArrays, seed: int) -> Walk:
    count = len(shop.tasks.job)
    memory = TabuMemory(
        ints(2**14), ints(len(shop.tasks.mode_machine)), ints(count), new_rng(seed), np.zeros(3)
    )
    return Walk(new_graph(shop), memory, ints(2), np.full(1, np.inf), ints(count), ints(count), ints(count))


@kernel
def advance(walk: Walk, moves: int, patience: int) -> int:
    """Make up to `moves` moves, fewer if `patience` of them in a row set no record. Return how many."""
    graph = walk.graph
    begin(walk)
    for made in range(moves):
        current, iteration = makespan(graph), walk.counters[ITERATION]
        if not goes_on(walk, current, patience):
            return made
        choice = choose_move(graph, walk.memory, current, int(walk.record[0]), iteration)
        if choice.task != NONE:
            forbid_return(graph, walk.memory, choice.task, choice.mode, choice.before, iteration)
            move(graph, choice.task, choice.mode, choice.before)
        walk.counters[ITERATION] += 1
    return moves


@inline
def begin(walk: Walk) -> None:
    """After a restart, load the solution to start from."""
    if walk.record[0] == np.inf:
        load(walk.graph, walk.order, walk.mode)
        walk.counters[ITERATION] += FORGETTING


@inline
def goes_on(walk: Walk, cost: float, patience: int) -> bool:
    """Keep the solution if it sets a record. False once that has not happened for too long."""
    graph, counters = walk.graph, walk.counters
    if cost < walk.record[0]:
        walk.record[0], counters[IMPROVED_AT] = cost, counters[ITERATION]
        for task in range(len(walk.order)):
            walk.order[task], walk.mode[task], walk.end[task] = (
                graph.order[task],
                graph.mode[task],
                graph.end[task],
            )
    return counters[ITERATION] - counters[IMPROVED_AT] < patience


@inline
def forbid_return(
    graph: Graph, memory: TabuMemory, task: int, mode: int, before: int, iteration: int
) -> None:
    stretch = 0.5 + uniform(memory.rng)
    if graph.tasks.mode_machine[mode] != machine_of(graph, task):
        for each in range(graph.tasks.first_mode[task], graph.tasks.first_mode[task + 1]):
            memory.mode_until[each] = iteration + 2 + int(stretch * memory.settings[MODE_TENURE])
        return
    until = iteration + 2 + int(stretch * memory.settings[ORDER_TENURE])
    other = task
    if before < len(graph.order) and graph.position[before] > graph.position[task]:
        while other != before:
            other = signed(graph.machine_after[other])
            memory.order_until[order_key(memory, task, other)] = until
    else:
        while graph.machine_before[other] != before:
            other = signed(graph.machine_before[other])
            memory.order_until[order_key(memory, other, task)] = until
