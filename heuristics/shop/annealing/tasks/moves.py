"""Random moves: of a task that holds up a costly job, of any task, of a family's run, or of a whole job."""

from heuristics.arrays import NONE, Floats
from heuristics.compiling import inline, routine
from heuristics.randomness import Rng, below, small_number, uniform
from heuristics.shop.annealing.surrogate import Surrogate
from heuristics.shop.annealing.tasks.graph import Graph, is_task, machine_of, overtake, relocate
from heuristics.shop.builder.machines import node_of, setup_between
from heuristics.shop.data import END, ShopArrays

KINDS = 9
CRITICAL, SHIFT, SWAP, REASSIGN, EXCHANGE, RUN, SHIFT_JOB, SWAP_JOBS, OVERTAKE = range(KINDS)
SHARES = (3.0, 1.0, 0.7, 1.0, 1.0, 1.5, 1.0, 0.7, 4.0)
# How many neighbours a task may pass, and how far back a critical path is followed.
MOST_JUMPS = 7
LONGEST_PATH = 63
TOURNAMENT = 4


@inline
def draw_kind(shares: Floats, rng: Rng) -> int:
    draw, kind = uniform(rng), 0
    while kind + 1 < KINDS and draw >= shares[kind]:
        draw -= shares[kind]
        kind += 1
    return kind


@routine
def move(shop: ShopArrays, graph: Graph, surrogate: Surrogate, rng: Rng, kind: int) -> bool:
    """Make a move of this kind. False if it came to nothing, and has to be undone."""
    task, step = below(rng, len(shop.tasks.job)), 1 - 2 * below(rng, 2)
    if kind == CRITICAL:
        task, step = _critical_task(shop, graph, surrogate, rng), -1
        if task == NONE:
            return False
        if below(rng, 2):
            task, step = graph.bookings.before[task], 1
        has_choice = shop.tasks.first_mode[task + 1] - shop.tasks.first_mode[task] > 1
        kind = REASSIGN if has_choice and below(rng, 3) == 0 else SHIFT
    if kind in (REASSIGN, EXCHANGE):
        return _reassign(shop, graph, rng, task, kind == EXCHANGE)
    if kind == OVERTAKE:
        position = graph.position[task] + step * small_number(rng, LONGEST_PATH)
        return 0 <= position < len(graph.order) and overtake(shop, graph, task, graph.order[position])
    if kind == RUN:
        return _move_run(shop, graph, rng, task, step)
    other = _neighbour(graph, task, step, small_number(rng, MOST_JUMPS))
    if other == task:
        return False
    if kind == SHIFT:
        return _put_past(shop, graph, task, other, step)
    if kind == SWAP:
        return _swap(shop, graph, task, other, step)
    if kind == SHIFT_JOB:
        return _shift_job(shop, graph, task, other, step)
    return _swap_jobs(shop, graph, shop.tasks.job[task], shop.tasks.job[other])


@inline
def _critical_task(shop: ShopArrays, graph: Graph, surrogate: Surrogate, rng: Rng) -> int:
    """A task on the longest path to a late job that waits for its machine, or NONE if there is none."""
    bookings, arcs = graph.bookings, shop.arcs
    task, worst = NONE, -(2**62)
    for _ in range(TOURNAMENT):
        job = below(rng, len(surrogate.due))
        last = shop.jobs.first_task[job + 1] - 1
        lateness = bookings.end[last] - (0 if surrogate.counts_completions else surrogate.due[job])
        if lateness > worst and not (surrogate.additive and worst > 0):
            task, worst = last, lateness
    chosen, seen = NONE, 0
    for _ in range(1 + below(rng, LONGEST_PATH)):
        by_arc, ready = NONE, shop.tasks.earliest[task]
        for arc in range(arcs.first_in[task], arcs.first_in[task + 1]):
            times = bookings.end if arcs.source[arc] == END else bookings.start
            if times[arcs.before[arc]] + arcs.least[arc] >= ready:
                by_arc, ready = arcs.before[arc], times[arcs.before[arc]] + arcs.least[arc]
        previous = bookings.before[task]
        setup = (
            0
            if shop.attached
            else setup_between(shop, bookings, machine_of(shop, graph, task), previous, task)
        )
        if is_task(graph, previous) and bookings.end[previous] + setup > ready:
            seen += 1
            if below(rng, seen) == 0:
                chosen = task
            task = previous
        elif by_arc != NONE:
            task = by_arc
        else:
            break
    return chosen


@inline
def _next(graph: Graph, node: int, step: int) -> int:
    return graph.bookings.after[node] if step > 0 else graph.bookings.before[node]


@inline
def _neighbour(graph: Graph, task: int, step: int, jumps: int) -> int:
    """The task that lies this many places away on the same machine, or the farthest."""
    for _ in range(jumps):
        if is_task(graph, _next(graph, task, step)):
            task = _next(graph, task, step)
    return task


@routine
def _put_past(shop: ShopArrays, graph: Graph, task: int, other: int, step: int) -> bool:
    previous = other if step > 0 else graph.bookings.before[other]
    return relocate(shop, graph, task, graph.mode[task], previous)


@routine
def _swap(shop: ShopArrays, graph: Graph, task: int, other: int, step: int) -> bool:
    inner = _next(graph, task, step)
    return _put_past(shop, graph, task, other, step) and (
        inner == other or _put_past(shop, graph, other, inner, -step)
    )


@routine
def _reassign(shop: ShopArrays, graph: Graph, rng: Rng, task: int, exchanges: bool) -> bool:
    """To another machine at about the same time and, in an exchange, its neighbour there to this one."""
    tasks, bookings = shop.tasks, graph.bookings
    first, old_mode = tasks.first_mode[task], graph.mode[task]
    others = tasks.first_mode[task + 1] - first - 1
    if others == 0:
        return False
    mode = first + below(rng, others)
    mode += mode >= old_mode
    if tasks.mode_machine[mode] == tasks.mode_machine[old_mode]:
        return relocate(shop, graph, task, mode, bookings.before[task])
    previous = _last_before(shop, graph, tasks.mode_machine[mode], graph.position[task])
    if below(rng, 2):
        step = 1 - 2 * below(rng, 2)
        for _ in range(small_number(rng, 3)):
            previous = _next(graph, previous, step) if is_task(graph, previous) or step > 0 else previous
    vacated = bookings.before[task]
    if not relocate(shop, graph, task, mode, previous):
        return False
    if not exchanges:
        return True
    other = previous if below(rng, 2) else bookings.after[task]
    if is_task(graph, other):
        for mode in range(tasks.first_mode[other], tasks.first_mode[other + 1]):
            if tasks.mode_machine[mode] == tasks.mode_machine[old_mode]:
                return relocate(shop, graph, other, mode, vacated)
    return True


@inline
def _last_before(shop: ShopArrays, graph: Graph, machine: int, position: int) -> int:
    """The machine's last node before this position of the order, which is roughly by time."""
    for earlier in range(position - 1, -1, -1):
        if machine_of(shop, graph, graph.order[earlier]) == machine:
            return graph.order[earlier]
    return node_of(shop, machine)


@routine
def _move_run(shop: ShopArrays, graph: Graph, rng: Rng, task: int, step: int) -> bool:
    """Move the task, or all of its run from it on, past the next run or on to the next of its own family."""
    family = graph.bookings.family
    if below(rng, 2):
        while is_task(graph, _next(graph, task, -step)) and family[_next(graph, task, -step)] == family[task]:
            task = _next(graph, task, -step)
    front, length = task, 1
    while is_task(graph, _next(graph, front, step)) and family[_next(graph, front, step)] == family[task]:
        front, length = _next(graph, front, step), length + 1
    target, runs = front, small_number(rng, MOST_JUMPS)
    while (
        runs
        and is_task(graph, _next(graph, target, step))
        and family[_next(graph, target, step)] != family[task]
    ):
        target = _next(graph, target, step)
        runs -= family[_next(graph, target, step)] != family[target]
    if target == front:
        return False
    for _ in range(length):
        behind = _next(graph, front, -step)
        if not _put_past(shop, graph, front, target, step):
            return False
        front = behind
    return True


@routine
def _shift_job(shop: ShopArrays, graph: Graph, task: int, other: int, step: int) -> bool:
    """Move the task past the other, and its job's tasks on that side, or all of them, by as much time."""
    bookings, job = graph.bookings, shop.tasks.job[task]
    distance = bookings.end[other] - bookings.end[task]
    first, last = shop.jobs.first_task[job], shop.jobs.first_task[job + 1] - 1
    moved = False
    for own in range(last if step > 0 else first, task - step, -step):
        target, time = own, bookings.end[own] + distance
        while is_task(graph, _next(graph, target, step)):
            candidate = _next(graph, target, step)
            if (bookings.end[candidate] - time) * step > 0 or shop.tasks.job[candidate] == job:
                break
            target = candidate
        if target != own:
            if not _put_past(shop, graph, own, target, step):
                return False
            moved = True
    return moved


@routine
def _swap_jobs(shop: ShopArrays, graph: Graph, one: int, other: int) -> bool:
    """Put one job before the other on every machine where it comes shortly after it."""
    moved = False
    for task in range(shop.jobs.first_task[one], shop.jobs.first_task[one + 1]):
        candidate = task
        for _ in range(MOST_JUMPS):
            candidate = graph.bookings.before[candidate]
            if not is_task(graph, candidate):
                break
            if shop.tasks.job[candidate] == other:
                if not _put_past(shop, graph, task, candidate, -1):
                    return False
                moved = True
                break
    return moved
