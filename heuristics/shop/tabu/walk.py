"""One tabu walk, which can be paused and taken up again."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NEVER, NONE, Floats, Ints, ints
from heuristics.compiling import inline, kernel
from heuristics.randomness import new_rng, uniform
from heuristics.shop.data import ShopArrays
from heuristics.shop.tabu.graph import Graph, load, machine_of, makespan, move, new_graph
from heuristics.shop.tabu.moves import OPTION_TENURE, ORDER_TENURE, Choice, Memory, choose_move, order_key

ITERATION, RECORD, IMPROVED_AT = range(3)


class Walk(NamedTuple):
    """`order`, `option` and `end` hold the best solution, whose makespan is `counters[RECORD]`."""

    graph: Graph
    memory: Memory
    counters: Ints
    order: Ints
    option: Ints
    end: Ints


def new_walk(shop: ShopArrays, seed: int) -> Walk:
    count = len(shop.tasks.job)
    memory = Memory(
        ints(2**14), ints(len(shop.tasks.option_machine)), ints(count), new_rng(seed), np.zeros(3)
    )
    return Walk(new_graph(shop), memory, ints(3), ints(count), ints(count), ints(count))


def restart(walk: Walk, order: Ints, option: Ints, temperament: Floats) -> None:
    walk.order[:], walk.option[:], walk.memory.temperament[:] = order, option, temperament
    walk.counters[RECORD] = NEVER


@kernel
def advance(walk: Walk, moves: int, patience: int) -> int:
    """Make up to `moves` moves, fewer if `patience` of them in a row set no record. Return how many."""
    graph, counters = walk.graph, walk.counters
    if counters[RECORD] == NEVER:
        load(graph, walk.order, walk.option)
        counters[ITERATION] += 1000
    for made in range(moves):
        current, iteration = makespan(graph), counters[ITERATION]
        if current < counters[RECORD]:
            counters[RECORD], counters[IMPROVED_AT] = current, iteration
            for task in range(len(walk.order)):
                walk.order[task], walk.option[task] = graph.order[task], graph.option[task]
                walk.end[task] = graph.end[task]
        if iteration - counters[IMPROVED_AT] >= patience:
            return made
        choice = choose_move(graph, walk.memory, current, counters[RECORD], iteration)
        if choice.task != NONE:
            _forbid_return(graph, walk.memory, choice)
            move(graph, choice.task, choice.option, choice.before)
        counters[ITERATION] += 1
    return moves


@inline
def _forbid_return(graph: Graph, memory: Memory, choice: Choice) -> None:
    task, stretch = choice.task, 0.5 + uniform(memory.rng)
    if graph.tasks.option_machine[choice.option] != machine_of(graph, task):
        for option in range(graph.tasks.first_option[task], graph.tasks.first_option[task + 1]):
            memory.option_until[option] = (
                choice.iteration + 2 + int(stretch * memory.temperament[OPTION_TENURE])
            )
        return
    until = choice.iteration + 2 + int(stretch * memory.temperament[ORDER_TENURE])
    other = task
    if choice.before < len(graph.order) and graph.position[choice.before] > graph.position[task]:
        while other != choice.before:
            other = graph.machine_after[other] + 0
            memory.order_until[order_key(memory, task, other)] = until
    else:
        while graph.machine_before[other] != choice.before:
            other = graph.machine_before[other] + 0
            memory.order_until[order_key(memory, other, task)] = until
