"""Chooses the next move: a critical task goes elsewhere in its block, or to another machine.

Moves within a block are the N7 neighbourhood of Zhang, Li, Guan and Rao (2007). Moves to other machines
try the positions that Mastrolilli and Gambardella (2000) show to hold the best one.
"""

from typing import NamedTuple

from heuristics.arrays import NEVER, NONE, Floats, Ints
from heuristics.compiling import inline
from heuristics.randomness import Rng, below
from heuristics.records import record
from heuristics.shop.tabu.chains import gap_between, joined, longest_path, single
from heuristics.shop.tabu.graph import (
    Graph,
    is_task,
    last_ending_by,
    machine_of,
    may_lead_to,
    setup_between,
    signed,
)

# With setups any two tasks of a block are worth exchanging, up to this far apart.
REACH = 8
# A walk's settings: the tabu tenures of reorderings and of changes of mode, and the weight of extra work.
ORDER_TENURE, MODE_TENURE, WORKLOAD_WEIGHT = range(3)


@record
class TabuMemory(NamedTuple):
    """Until which iteration it is tabu to restore an order of two tasks (by hash), or to retake a mode."""

    order_until: Ints
    mode_until: Ints
    path: Ints
    rng: Rng
    settings: Floats


class Choice(NamedTuple):
    """The best move so far, how many were as good, and what a move must beat to override its tabu."""

    task: int
    mode: int
    before: int
    price: int
    ties: int
    iteration: int
    record: int


@inline
def order_key(memory: TabuMemory, first: int, second: int) -> int:
    return (first * 40503 + second * 7) & (len(memory.order_until) - 1)


@inline
def choose_move(graph: Graph, memory: TabuMemory, makespan: int, record: int, iteration: int) -> Choice:
    path, count = memory.path, _critical_path(graph, memory, makespan)
    choice = Choice(NONE, NONE, NONE, NEVER, 0, iteration, record)
    first = 0
    for last in range(count):
        if last + 1 == count or graph.machine_after[path[last]] != path[last + 1]:
            choice = _within_block(graph, memory, choice, first, last, count)
            first = last + 1
    if len(graph.tasks.mode_machine) > len(graph.order):
        for index in range(count):
            task = path[index]
            for mode in range(graph.tasks.first_mode[task], graph.tasks.first_mode[task + 1]):
                if mode != graph.mode[task]:
                    choice = _to_other_machine(graph, memory, choice, task, mode)
    return choice


@inline
def _critical_path(graph: Graph, memory: TabuMemory, makespan: int) -> int:
    """Put a random longest path in `memory.path`, and return its length."""
    task, seen = 0, 0
    for last in graph.last_tasks:
        if graph.end[last] + graph.tail[graph.job_after[last]] == makespan:
            seen += 1
            if seen == 1 or below(memory.rng, seen) == 0:
                task = signed(last)
    count = 0
    while is_task(graph, task):
        memory.path[count] = task
        count += 1
        by_job, by_machine = graph.job_before[task], graph.machine_before[task]
        lead = graph.end[by_job] - graph.end[by_machine] - graph.lag[task]
        task = signed(by_job if lead > 0 or (lead == 0 and below(memory.rng, 2) == 0) else by_machine)
    for index in range(count // 2):
        memory.path[index], memory.path[count - 1 - index] = (
            memory.path[count - 1 - index],
            memory.path[index],
        )
    return count


@inline
def _within_block(
    graph: Graph, memory: TabuMemory, choice: Choice, first: int, last: int, count: int
) -> Choice:
    if first == last:
        return choice
    path, setups = memory.path, graph.setups.families > 0
    # Nothing is gained at the front of a block that starts at 0, or the back of one that ends the plan.
    front = setups or first > 0 or graph.end[graph.job_before[path[0]]] > 0
    back = setups or last + 1 < count or graph.tail[graph.job_after[path[last]]] > 0
    for anchor in range(first, last if setups else first + front):
        reach = last if anchor == first else min(last, anchor + REACH)
        choice = _around_anchor(graph, memory, choice, anchor, reach, 1)
    if back and last - first > front:
        choice = _around_anchor(graph, memory, choice, last, first + front, -1)
    return choice


@inline
def _around_anchor(
    graph: Graph, memory: TabuMemory, choice: Choice, anchor: int, reach: int, step: int
) -> Choice:
    """Move the anchor past each task up to `reach`, and each of those past the anchor."""
    path, machine = memory.path, machine_of(graph, memory.path[anchor])
    alone = single(graph, path[anchor])
    with_anchor = without = alone
    for other in range(anchor + step, reach + step, step):
        new = single(graph, path[other])
        adjacent = other == anchor + step
        if step > 0:
            low, high = anchor, other
            without = new if adjacent else joined(graph, machine, without, new)
            forward, backward = (
                joined(graph, machine, without, alone),
                joined(graph, machine, new, with_anchor),
            )
            with_anchor = joined(graph, machine, with_anchor, new)
        else:
            low, high = other, anchor
            without = new if adjacent else joined(graph, machine, new, without)
            forward, backward = (
                joined(graph, machine, with_anchor, new),
                joined(graph, machine, alone, without),
            )
            with_anchor = joined(graph, machine, new, with_anchor)

        early, late = path[low], path[high]
        before, after = signed(graph.machine_before[early]), graph.machine_after[late]
        price = longest_path(graph, machine, before, forward, after)
        if (
            price <= choice.price
            and not may_lead_to(graph, graph.job_after[early], late)
            and (price < choice.record or not _restores_order(memory, choice, early, low + 1, high, True))
        ):
            choice = _better(memory, choice, early, graph.mode[early], late, price)
        price = longest_path(graph, machine, before, backward, after)
        if (
            price <= choice.price
            and not adjacent
            and not may_lead_to(graph, early, graph.job_before[late])
            and (price < choice.record or not _restores_order(memory, choice, late, low, high - 1, False))
        ):
            choice = _better(memory, choice, late, graph.mode[late], before, price)
    return choice


@inline
def _restores_order(
    memory: TabuMemory, choice: Choice, task: int, low: int, high: int, forward: bool
) -> bool:
    for index in range(low, high + 1):
        other = memory.path[index]
        key = order_key(memory, other, task) if forward else order_key(memory, task, other)
        if memory.order_until[key] > choice.iteration:
            return True
    return False


@inline
def _to_other_machine(graph: Graph, memory: TabuMemory, choice: Choice, task: int, mode: int) -> Choice:
    job_before, job_after = graph.job_before[task], graph.job_after[task]
    head, tail = graph.end[job_before], graph.tail[job_after]
    machine, duration = graph.tasks.mode_machine[mode], graph.tasks.mode_duration[mode]
    # Extra work is likely to lengthen some other path, which the price does not see.
    surcharge = round(
        (duration - graph.tasks.mode_duration[graph.mode[task]]) * memory.settings[WORKLOAD_WEIGHT]
    )
    limit = choice.price - surcharge
    if memory.mode_until[mode] > choice.iteration:
        limit = min(limit, choice.record - 1)
    if head + duration + tail > limit:
        return choice

    before = last_ending_by(graph, machine, head)
    while True:
        after = graph.machine_after[before]
        setup = setup_between(graph, machine, before, task)
        end = max(head + setup * graph.attached, graph.end[before] + setup) + duration
        price = end + max(tail, graph.tail[after] + gap_between(graph, machine, task, after))
        if (
            price <= limit
            and not may_lead_to(graph, job_after, before)
            and not may_lead_to(graph, after, job_before)
        ):
            choice = _better(memory, choice, task, mode, before, price + surcharge)
            limit = price
        if (
            not is_task(graph, after)
            or graph.tail[after] <= tail
            or graph.end[after] + duration + tail > limit
        ):
            return choice
        before = signed(after)


@inline
def _better(memory: TabuMemory, choice: Choice, task: int, mode: int, before: int, price: int) -> Choice:
    """Take a move that is at least as good as the choice; among equals, each has the same chance."""
    ties = choice.ties + 1 if price == choice.price else 1
    if ties > 1 and below(memory.rng, ties):
        task, mode, before = choice.task, choice.mode, choice.before
    return Choice(task, mode, before, price, ties, choice.iteration, choice.record)
