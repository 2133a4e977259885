"""One tabu walk, which can be paused and taken up again."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NEVER, NONE, Floats, Ints, ints
from heuristics.compiling import inline, kernel
from heuristics.randomness import new_rng, uniform
from heuristics.records import record
from heuristics.shop.data import ShopArrays
from heuristics.shop.tabu.graph import Graph, load, machine_of, makespan, move, new_graph, signed
from heuristics.shop.tabu.moves import MODE_TENURE, ORDER_TENURE, Choice, TabuMemory, choose_move, order_key

ITERATION, RECORD, IMPROVED_AT = range(3)


@record
class Walk(NamedTuple):
    """`order`, `mode` and `end` hold the best solution, whose makespan is `counters[RECORD]`."""

    graph: Graph
    memory: TabuMemory
    counters: Ints
    order: Ints
    mode: Ints
    end: Ints


def new_walk(shop: ShopArrays, seed: int) -> Walk:
    count = len(shop.tasks.job)
    memory = TabuMemory(
        ints(2**14), ints(len(shop.tasks.mode_machine)), ints(count), new_rng(seed), np.zeros(3)
    )
    return Walk(new_graph(shop), memory, ints(3), ints(count), ints(count), ints(count))


def restart(walk: Walk, order: Ints, mode: Ints, settings: Floats) -> None:
    walk.order[:], walk.mode[:], walk.memory.settings[:] = order, mode, settings
    walk.counters[RECORD] = NEVER


@kernel
def advance(walk: Walk, moves: int, patience: int) -> int:
    """Make up to `moves` moves, fewer if `patience` of them in a row set no record. Return how many."""
    graph, counters = walk.graph, walk.counters
    if counters[RECORD] == NEVER:
        load(graph, walk.order, walk.mode)
        counters[ITERATION] += 1000
    for made in range(moves):
        current, iteration = makespan(graph), counters[ITERATION]
        if current < counters[RECORD]:
            counters[RECORD], counters[IMPROVED_AT] = current, iteration
            for task in range(len(walk.order)):
                walk.order[task], walk.mode[task] = graph.order[task], graph.mode[task]
                walk.end[task] = graph.end[task]
        if iteration - counters[IMPROVED_AT] >= patience:
            return made
        choice = choose_move(graph, walk.memory, current, counters[RECORD], iteration)
        if choice.task != NONE:
            _forbid_return(graph, walk.memory, choice)
            move(graph, choice.task, choice.mode, choice.before)
        counters[ITERATION] += 1
    return moves


@inline
def _forbid_return(graph: Graph, memory: TabuMemory, choice: Choice) -> None:
    task, stretch = choice.task, 0.5 + uniform(memory.rng)
    if graph.tasks.mode_machine[choice.mode] != machine_of(graph, task):
        for mode in range(graph.tasks.first_mode[task], graph.tasks.first_mode[task + 1]):
            memory.mode_until[mode] = choice.iteration + 2 + int(stretch * memory.settings[MODE_TENURE])
        return
    until = choice.iteration + 2 + int(stretch * memory.settings[ORDER_TENURE])
    other = task
    if choice.before < len(graph.order) and graph.position[choice.before] > graph.position[task]:
        while other != choice.before:
            other = signed(graph.machine_after[other])
            memory.order_until[order_key(memory, task, other)] = until
    else:
        while graph.machine_before[other] != choice.before:
            other = signed(graph.machine_before[other])
            memory.order_until[order_key(memory, other, task)] = until
