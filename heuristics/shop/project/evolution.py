"""A population of schedules. A child takes a stretch of time from one parent and the rest from another.

Each child is justified: decoded against its direction of time, and with it again. Members keep a distance
from each other that shrinks to nothing as time runs out, so the search is wide at first and deep at the end.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.arrays import NEVER, NONE, Floats, Ints, copy_into, ints, shift
from heuristics.compiling import inline, kernel, routine
from heuristics.randomness import Rng, below, new_rng, small_number, uniform
from heuristics.records import record
from heuristics.shop.data import Sequencing
from heuristics.shop.project.decoding import (
    BACKWARD,
    FORWARD,
    Plan,
    Project,
    change_mode,
    decode,
    new_plan,
    shortage_after,
    sort_by_start,
    turn_round,
)

# The distance that members keep at first, as a share of that between the nearest random schedules.
SPACING = 0.9
TOURNAMENT = 3
# A child has up to this many tasks shifted, and this chance of each further change of mode.
SHIFTS, MODE_CHANGES = 3, 0.7
# The share of the tasks that look for a better mode as they are decoded.
SWITCHING = 0.3
# Modes that take less of the resources leave room to gain later, so that counts beside the makespan.
WORK_WEIGHT = 0.5
# To spare materials, this many changes of mode are compared by their work, and by their duration times this.
CANDIDATES, DURATION_WEIGHT = 12, 0.1


@record
class Evolution(NamedTuple):
    """Member k has `start` and `mode` from `k * tasks` on. There are `size[0]` so far.

    The shortest schedule that the materials suffice for has `best_start`, `best_mode`, and the makespan
    `record[0]`.
    """

    plan: Plan
    start: NDArray[np.int32]
    mode: Ints
    makespan: Ints
    cost: Floats
    size: Ints
    best_start: Ints
    best_mode: Ints
    record: Floats
    # The mean distance from each of the first, random members to the nearest before it.
    spread: Floats
    rng: Rng
    # Working memory: a child's starts, the parents' orders, and which tasks the child has.
    child: NDArray[np.int32]
    first_order: Ints
    second_order: Ints
    taken: Ints


def new_evolution(project: Project, start: Sequencing, size: int, seed: int) -> Evolution:
    count, plan = len(project.original), new_plan(project)
    plan.order[:] = np.argsort(project.original)[start.order]
    plan.mode[:] = np.argsort(project.original_mode)[start.mode[project.original]]
    return Evolution(
        plan=plan,
        start=np.zeros(size * count, np.int32),
        mode=ints(size * count),
        makespan=ints(size),
        cost=np.full(size, np.inf),
        size=ints(1),
        best_start=ints(count),
        best_mode=ints(count),
        record=np.full(1, np.inf),
        spread=np.zeros(1),
        rng=new_rng(seed),
        child=np.zeros(count, np.int32),
        first_order=ints(count),
        second_order=ints(count),
        taken=ints(count),
    )


def best_of(project: Project, state: Evolution) -> tuple[Ints, Ints]:
    """The order and the modes of the best member, in the shop's numbers."""
    order = project.original[np.argsort(state.best_start, kind="stable")]
    return order, project.original_mode[state.best_mode][np.argsort(project.original)]


@kernel
def evolve(project: Project, state: Evolution, children: int, progress: float) -> None:
    """`progress` runs from 0 to 1 over the whole search."""
    has_modes = len(project.duration) > len(project.original)
    for _ in range(children):
        size, direction = state.size[0], below(state.rng, 2)
        if size == 0:
            direction = FORWARD
        elif size < len(state.cost):
            _draw(project, state, direction)
        else:
            _cross(project, state, direction)
        shortage = _afford(project, state)
        makespan = _justify(project, state, direction, SWITCHING * has_modes)
        if shortage == 0 and makespan < state.record[0]:
            state.record[0] = makespan
            copy_into(state.best_start, state.plan.start)
            copy_into(state.best_mode, state.plan.mode)
        work = 0.0
        for mode in state.plan.mode:
            work += project.work[mode]
        cost = makespan + WORK_WEIGHT * work + shortage * project.horizon
        _admit(state, makespan, cost, SPACING * state.spread[0] * (1 - progress))


@inline
def _draw(project: Project, state: Evolution, direction: int) -> None:
    """A random order, in which tasks tend to come as they do in the first member, and random modes."""
    plan, rng, count = state.plan, state.rng, len(state.child)
    _list_member(project, state, 0, direction, plan.order)
    for _ in range(3 * count):
        _shift_task(project, state, direction)
    for task in range(count):
        first, modes = project.first_mode[task], project.first_mode[task + 1] - project.first_mode[task]
        one, other = first + below(rng, modes), first + below(rng, modes)
        plan.mode[task] = one if project.work[one] < project.work[other] else other


@inline
def _cross(project: Project, state: Evolution, direction: int) -> None:
    plan, rng, count = state.plan, state.rng, len(state.child)
    one, other = _parent(state), _parent(state)
    _list_member(project, state, one, direction, state.first_order)
    _list_member(project, state, other, direction, state.second_order)
    low, high = below(rng, count), below(rng, count + 1)
    low, high = min(low, high), max(low, high)
    for task in range(count):
        state.taken[task] = 0
    in_first = in_second = 0
    for position in range(count):
        if low <= position < high:
            while state.taken[state.second_order[in_second]]:
                in_second += 1
            task, parent = state.second_order[in_second], other
        else:
            while state.taken[state.first_order[in_first]]:
                in_first += 1
            task, parent = state.first_order[in_first], one
        plan.order[position], plan.mode[task], state.taken[task] = task, state.mode[parent * count + task], 1
    for _ in range(below(rng, SHIFTS + 1)):
        _shift_task(project, state, direction)
    while len(project.duration) > count and uniform(rng) < MODE_CHANGES:
        task = below(rng, count)
        plan.mode[task] = _any_mode(project, rng, task)


@inline
def _parent(state: Evolution) -> int:
    best = below(state.rng, len(state.cost))
    for _ in range(TOURNAMENT - 1):
        other = below(state.rng, len(state.cost))
        best = other if state.cost[other] < state.cost[best] else best
    return best


@inline
def _any_mode(project: Project, rng: Rng, task: int) -> int:
    return project.first_mode[task] + below(rng, project.first_mode[task + 1] - project.first_mode[task])


@routine
def _list_member(project: Project, state: Evolution, member: int, direction: int, order: Ints) -> None:
    plan, count, makespan = state.plan, len(order), state.makespan[member]
    for task in range(count):
        start = state.start[member * count + task]
        end = start + project.duration[state.mode[member * count + task]]
        plan.start[task] = start if direction == FORWARD else makespan - end
    sort_by_start(plan.start, plan.counts, order, makespan, direction)


@routine
def _shift_task(project: Project, state: Evolution, direction: int) -> None:
    """Move a task along the order, but past none that an arc joins it to."""
    order, count, rng = state.plan.order, len(state.child), state.rng
    source, step = below(rng, count), 1 - 2 * below(rng, 2)
    node = (direction if step < 0 else 1 - direction) * count + order[source]
    target = source
    for _ in range(small_number(rng, count // 2 + 1)):
        is_free = 0 <= target + step < count
        for arc in range(project.first_arc[node], project.first_arc[node + 1] if is_free else 0):
            is_free &= project.source[arc] != order[target + step]
        if not is_free:
            break
        target += step
    shift(order, source, target)


@inline
def _afford(project: Project, state: Evolution) -> int:
    """Change modes until the materials suffice, each time the cheapest of a few. Return what is lacking."""
    plan, materials, count = state.plan, len(project.stock), len(state.child)
    copy_into(plan.left, project.stock)
    for mode in plan.mode:
        for material in range(materials):
            plan.left[material] -= project.consumes[mode * materials + material]
    shortage = _shortage(plan)
    for _ in range(count):
        if shortage == 0:
            break
        best_task, best_mode, least = NONE, NONE, np.inf
        for _ in range(CANDIDATES):
            task = below(state.rng, count)
            old, new = plan.mode[task], _any_mode(project, state.rng, task)
            relief = shortage - shortage_after(project, plan, old, new)
            longer = project.duration[new] - project.duration[old]
            price = (project.work[new] - project.work[old] + DURATION_WEIGHT * longer) / max(1, relief)
            if relief > 0 and price < least:
                best_task, best_mode, least = task, new, price
        if best_task != NONE:
            change_mode(project, plan, best_task, best_mode)
            shortage = _shortage(plan)
    return shortage


@inline
def _shortage(plan: Plan) -> int:
    shortage = 0
    for left in plan.left:
        shortage += max(0, -left)
    return shortage


@inline
def _justify(project: Project, state: Evolution, direction: int, switching: float) -> int:
    """Decode the child to and fro while that shortens it, and leave it forward in time."""
    plan, makespan = state.plan, NEVER
    while True:
        before, makespan = makespan, decode(project, plan, direction, switching, state.rng)
        if makespan >= before:
            break
        turn_round(plan, makespan)
        direction = 1 - direction
        sort_by_start(plan.start, plan.counts, plan.order, makespan, direction)
    if direction == BACKWARD:
        turn_round(plan, makespan)
    return makespan


@inline
def _admit(state: Evolution, makespan: int, cost: float, spacing: float) -> None:
    """The child takes the place of the nearest member if that is too close, and otherwise of the worst."""
    count, size, worst = len(state.child), state.size[0], 0
    for member in range(len(state.cost)):
        worst = member if state.cost[member] > state.cost[worst] else worst
    if cost > state.cost[worst]:
        return
    for task in range(count):
        state.child[task] = state.plan.start[task]
    nearest, least = 0, NEVER
    for member in range(size):
        distance = _distance(state, member)
        if distance < least:
            nearest, least = member, distance
    if size < len(state.cost):
        state.size[0] += 1
        state.spread[0] += least / (len(state.cost) - 1) if size else 0
    elif least <= spacing:
        worst = nearest
    if cost <= state.cost[worst]:
        state.makespan[worst], state.cost[worst] = makespan, cost
        for task in range(count):
            state.start[worst * count + task], state.mode[worst * count + task] = (
                state.child[task],
                state.plan.mode[task],
            )


@inline
def _distance(state: Evolution, member: int) -> int:
    count, total = len(state.child), np.int32(0)
    for task in range(count):
        total = np.int32(total + abs(np.int32(state.child[task] - state.start[member * count + task])))
    return int(total)
