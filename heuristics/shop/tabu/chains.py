"""Prices a run of consecutive tasks on a machine in constant time, from the heads and tails around it."""

from typing import NamedTuple

from heuristics.compiling import inline
from heuristics.shop.tabu.graph import Graph, is_task, setup_between, signed


class Chain(NamedTuple):
    """The longest paths through a run of tasks, by whether they enter and leave by machine or by job."""

    first: int
    last: int
    machine_to_machine: int
    job_to_machine: int
    machine_to_job: int
    job_to_job: int


@inline
def single(graph: Graph, task: int) -> Chain:
    head, length, tail = (
        graph.end[graph.job_before[task]],
        graph.length[task],
        graph.tail[graph.job_after[task]],
    )
    return Chain(signed(task), signed(task), length, head + length, length + tail, head + length + tail)


@inline
def joined(graph: Graph, machine: int, left: Chain, right: Chain) -> Chain:
    gap = gap_between(graph, machine, left.last, right.first)
    across, entered = left.machine_to_machine + gap, left.job_to_machine + gap
    return Chain(
        left.first,
        right.last,
        across + right.machine_to_machine,
        max(entered + right.machine_to_machine, right.job_to_machine),
        max(left.machine_to_job, across + right.machine_to_job),
        max(left.job_to_job, right.job_to_job, entered + right.machine_to_job),
    )


@inline
def longest_path(graph: Graph, machine: int, before: int, chain: Chain, after: int) -> int:
    """The longest path through the chain if it stood between these two nodes."""
    head = graph.end[before] + gap_between(graph, machine, before, chain.first)
    tail = graph.tail[after] + gap_between(graph, machine, chain.last, after)
    by_machine = head + max(chain.machine_to_machine + tail, chain.machine_to_job)
    return max(by_machine, chain.job_to_machine + tail, chain.job_to_job)


@inline
def gap_between(graph: Graph, machine: int, before: int, after: int) -> int:
    """The setup between two neighbours, less the attached setup that `after`'s length holds now."""
    if graph.setups.families == 0 or not is_task(graph, after):
        return 0
    held = graph.length[after] - graph.tasks.mode_duration[graph.mode[after]]
    return setup_between(graph, machine, before, after) - held
