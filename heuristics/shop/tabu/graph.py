"""The disjunctive graph of a sequencing, with heads and tails kept current as tasks move.

Nodes are the tasks, then one for each job, then one for each machine. A job's node stands before its
first task and after its last, and so holds the arrival as its end and the delivery time as its tail.
A machine's node does the same with its ready time. That spares the hot loops every special case.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from heuristics.arrays import NONE, Ints, ints
from heuristics.compiling import inline
from heuristics.records import record
from heuristics.shop.data import SetupTables, ShopArrays, Tasks, setup_before

# Unsigned, because Numba then skips the test for a negative index.
Nodes: TypeAlias = NDArray[np.uint32]


@record
class Graph(NamedTuple):
    """`end` is a node's earliest end, and `tail` the longest path from its beginning.

    `length` includes an attached setup; an anticipatory one is the `lag` of the arc into the task.
    Machine m's tasks are `sequence[first_slot[m]:last_slot[m]]`. `order` is topological.
    """

    tasks: Tasks
    setups: SetupTables
    attached: bool
    mode: Ints
    family: Ints
    job_before: Nodes
    job_after: Nodes
    machine_before: Nodes
    machine_after: Nodes
    length: Ints
    lag: Ints
    end: Ints
    tail: Ints
    order: Nodes
    position: Ints
    sequence: Nodes
    first_slot: Ints
    last_slot: Ints
    last_tasks: Nodes
    marked: NDArray[np.bool_]
    set_aside: Nodes


def new_graph(shop: ShopArrays) -> Graph:
    jobs, tasks = shop.jobs, shop.tasks
    count, machines = len(tasks.job), len(shop.machines.ready)
    nodes = count + len(jobs.due) + machines
    job_nodes = count + np.arange(len(jobs.due))
    job_before, job_after = np.arange(-1, count - 1), np.arange(1, count + 1)
    job_before[jobs.first_task[:-1]] = job_after[jobs.first_task[1:] - 1] = job_nodes
    room = np.bincount(tasks.mode_machine, minlength=machines)
    return Graph(
        tasks=tasks,
        setups=shop.setups,
        attached=shop.attached,
        mode=ints(count),
        family=np.concatenate([tasks.family, ints(nodes - count, fill=NONE)]),
        job_before=job_before.astype(np.uint32),
        job_after=job_after.astype(np.uint32),
        machine_before=np.zeros(nodes, np.uint32),
        machine_after=np.zeros(nodes, np.uint32),
        length=ints(nodes),
        lag=ints(nodes),
        end=np.concatenate([ints(count), jobs.arrival, shop.machines.ready]),
        tail=np.concatenate([ints(count), jobs.delivery, ints(machines)]),
        order=np.zeros(count, np.uint32),
        position=ints(nodes),
        sequence=np.zeros(len(tasks.mode_machine), np.uint32),
        first_slot=np.cumsum(room) - room,
        last_slot=ints(machines),
        last_tasks=(jobs.first_task[1:] - 1).astype(np.uint32),
        marked=np.zeros(nodes, np.bool_),
        set_aside=np.zeros(count, np.uint32),
    )


@inline
def signed(node: int) -> int:
    """A node as a signed number. Numba makes a float of a variable that is signed on some paths only."""
    return np.int64(node)  # type: ignore[return-value]


@inline
def is_task(graph: Graph, node: int) -> bool:
    return node < len(graph.order)


@inline
def machine_of(graph: Graph, task: int) -> int:
    return graph.tasks.mode_machine[graph.mode[task]]


@inline
def machine_node(graph: Graph, machine: int) -> int:
    return len(graph.end) - len(graph.first_slot) + machine


@inline
def setup_between(graph: Graph, machine: int, before: int, after: int) -> int:
    if graph.setups.families == 0 or not is_task(graph, after):
        return 0
    return setup_before(graph.setups, graph.tasks, machine, graph.family[before], after)


@inline
def last_ending_by(graph: Graph, machine: int, time: int) -> int:
    """The machine's last task that ends by then, or else its node."""
    slot, stop = graph.first_slot[machine], graph.last_slot[machine]
    while slot < stop:
        middle = (slot + stop) >> 1
        is_over = graph.end[graph.sequence[middle]] <= time
        slot, stop = middle + 1 if is_over else slot, stop if is_over else middle
    return (
        signed(graph.sequence[slot - 1]) if slot > graph.first_slot[machine] else machine_node(graph, machine)
    )


@inline
def makespan(graph: Graph) -> int:
    longest = 0
    for task in graph.last_tasks:
        longest = max(longest, graph.end[task] + graph.tail[graph.job_after[task]])
    return longest


@inline
def load(graph: Graph, order: Ints, mode: Ints) -> None:
    for machine in range(len(graph.first_slot)):
        node = machine_node(graph, machine)
        graph.machine_before[node] = graph.machine_after[node] = node
        graph.last_slot[machine] = graph.first_slot[machine]
    for position in range(len(order)):
        task = order[position]
        graph.order[position], graph.position[task], graph.mode[task] = task, position, mode[task]
        machine = machine_of(graph, task)
        node = machine_node(graph, machine)
        _link(graph, machine, graph.machine_before[node], task)
        _link(graph, machine, task, node)
        graph.sequence[graph.last_slot[machine]] = task
        graph.last_slot[machine] += 1
    _update(graph, 0, len(order) - 1)


@inline
def move(graph: Graph, task: int, mode: int, before: int) -> int:
    """Put the task, in this mode, directly after the node `before`. That must not make a cycle.

    Return the last position in the order whose tail may have changed.
    """
    old_machine, old_after = machine_of(graph, task), graph.machine_after[task]
    _link(graph, old_machine, graph.machine_before[task], old_after)
    _take_from_sequence(graph, old_machine, task)
    graph.mode[task] = mode
    machine, after = machine_of(graph, task), graph.machine_after[before]
    _link(graph, machine, before, task)
    _link(graph, machine, task, after)
    _put_in_sequence(graph, machine, task, after)

    low = high = graph.position[task]
    if is_task(graph, before) and graph.position[before] > low:
        high = graph.position[before]
        _reorder(graph, task, low, high, 1, graph.job_before, graph.machine_before)
    elif is_task(graph, after) and graph.position[after] < high:
        low = graph.position[after]
        _reorder(graph, task, high, low, -1, graph.job_after, graph.machine_after)
    if graph.attached:
        high = max(high, graph.position[after], graph.position[old_after])
    _update(graph, low, high)
    return high


@inline
def may_lead_to(graph: Graph, source: int, target: int) -> bool:
    """False if there is certainly no path from one node to the other."""
    if source == target:
        return True
    return (
        is_task(graph, source)
        and is_task(graph, target)
        and graph.position[source] < graph.position[target]
        and graph.end[source] <= graph.end[target] - graph.length[target]
        and graph.tail[source] - graph.length[source] >= graph.tail[target]
    )


@inline
def _link(graph: Graph, machine: int, before: int, after: int) -> None:
    graph.machine_after[before], graph.machine_before[after] = after, before
    if is_task(graph, after):
        setup = setup_between(graph, machine, before, after)
        graph.lag[after] = 0 if graph.attached else setup
        graph.length[after] = graph.tasks.mode_duration[graph.mode[after]] + setup - graph.lag[after]


@inline
def _take_from_sequence(graph: Graph, machine: int, task: int) -> None:
    graph.last_slot[machine] -= 1
    slot = graph.last_slot[machine]
    carried = graph.sequence[slot]
    while carried != task:
        slot -= 1
        carried, graph.sequence[slot] = graph.sequence[slot], carried


@inline
def _put_in_sequence(graph: Graph, machine: int, task: int, after: int) -> None:
    slot = graph.last_slot[machine]
    graph.last_slot[machine] += 1
    while is_task(graph, after):
        graph.sequence[slot] = graph.sequence[slot - 1]
        slot -= 1
        if graph.sequence[slot] == after:
            break
    graph.sequence[slot] = task


@inline
def _reorder(
    graph: Graph, task: int, first: int, last: int, step: int, by_job: Nodes, by_machine: Nodes
) -> None:
    """Carry the task from position `first` past `last`, along with all between that depend on it."""
    target, carried = first, 0
    for position in range(first, last + step, step):
        node = graph.order[position]
        if node == task or graph.marked[by_job[node]] or graph.marked[by_machine[node]]:
            graph.marked[node] = True
            graph.set_aside[carried] = node
            carried += 1
        else:
            graph.order[target], graph.position[node] = node, target
            target += step
    for index in range(carried):
        node = graph.set_aside[index]
        graph.marked[node] = False
        graph.order[target], graph.position[node] = node, target
        target += step


@inline
def _update(graph: Graph, low: int, high: int) -> None:
    """Ends can only have changed from position `low` on, and tails up to `high`."""
    end, tail, length, lag = graph.end, graph.tail, graph.length, graph.lag
    if graph.setups.families == 0:
        for position in range(low, len(graph.order)):
            task = graph.order[np.uint64(position)]
            end[task] = max(end[graph.job_before[task]], end[graph.machine_before[task]]) + length[task]
        for position in range(high, -1, -1):
            task = graph.order[np.uint64(position)]
            tail[task] = max(tail[graph.job_after[task]], tail[graph.machine_after[task]]) + length[task]
        return
    for position in range(low, len(graph.order)):
        task = graph.order[position]
        end[task] = (
            max(end[graph.job_before[task]], end[graph.machine_before[task]] + lag[task]) + length[task]
        )
    for position in range(high, -1, -1):
        task = graph.order[position]
        after = graph.machine_after[task]
        tail[task] = max(tail[graph.job_after[task]], tail[after] + lag[after]) + length[task]
