"""A tabu walk for a sum over jobs."""

from typing import NamedTuple

from heuristics.arrays import NONE
from heuristics.compiling import kernel
from heuristics.records import record
from heuristics.shop.annealing.surrogate import Surrogate, job_cost, new_surrogate
from heuristics.shop.data import ShopArrays
from heuristics.shop.tabu.graph import move
from heuristics.shop.tabu.job_tails import JobTails, new_job_tails, update_tails
from heuristics.shop.tabu.sum_moves import choose_move
from heuristics.shop.tabu.walk import ITERATION, Walk, begin, forbid_return, goes_on

# The estimates know no deadlines, so this price only keeps a walk from counting a missed one as a record.
DEADLINE_PENALTY = 1e6


@record
class Sums(NamedTuple):
    """What such a walk needs beyond a `Walk`."""

    surrogate: Surrogate
    tails: JobTails


def new_sums(shop: ShopArrays, walk: Walk) -> Sums:
    surrogate = new_surrogate(shop)
    surrogate.penalty[0] = DEADLINE_PENALTY
    return Sums(surrogate, new_job_tails(walk.graph, surrogate))


@kernel
def advance_on_sums(walk: Walk, sums: Sums, moves: int, patience: int) -> int:
    """As `advance`."""
    graph = walk.graph
    begin(walk)
    update_tails(graph, sums.tails, len(walk.order) - 1)
    for made in range(moves):
        cost, iteration = 0.0, walk.counters[ITERATION]
        for job in range(len(graph.last_tasks)):
            cost += job_cost(sums.surrogate, job, graph.end[graph.last_tasks[job]])
        if not goes_on(walk, cost, patience):
            return made
        chosen = choose_move(graph, sums.tails, walk.memory, walk.record[0], iteration)
        if chosen.task != NONE:
            forbid_return(graph, walk.memory, chosen.task, chosen.mode, chosen.before, iteration)
            update_tails(graph, sums.tails, move(graph, chosen.task, chosen.mode, chosen.before))
        walk.counters[ITERATION] += 1
    return moves
