"""The serial schedule generation scheme, forward in time or back, on a table with an entry for each step.

What is free of all resources at one step is packed in a few words, each field under a guard bit. Subtracting
a mode's needs clears a guard bit exactly where they do not fit, so one test covers all the resources in a
word.
"""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints, ints, offsets
from heuristics.compiling import inline, routine
from heuristics.randomness import Rng, uniform
from heuristics.records import record
from heuristics.shop.data import CONSUMED, IN_WORK, PRODUCED, ShopArrays, only_waits_for_ends
from heuristics.shop.needs import amounts_by_mode, capacities, final_stocks, needs_for

FORWARD, BACKWARD = range(2)
# Beyond this many words in a task of mean duration, the table is slower than the schedule builder.
MAX_WORDS_PER_TASK = 120
MAX_TABLE = 20_000_000


@record
class Project(NamedTuple):
    """Task k is the shop's `original[k]`, and all arcs point up.

    Times count in the durations' common divisor.

    `release`, and `first_arc` into `source` and `lag`, are by `direction * tasks + task`. `need` is by mode
    and word, `consumes` by mode and material, and `work` is a mode's duration times its shares of the
    capacities.
    """

    original: Ints
    first_mode: Ints
    original_mode: Ints
    duration: Ints
    work: Floats
    release: Ints
    first_arc: Ints
    source: Ints
    lag: Ints
    need: Ints
    capacity: Ints
    guard: Ints
    consumes: Ints
    stock: Ints
    horizon: int


@record
class Plan(NamedTuple):
    """A schedule in the making. `start` counts in its direction of time. `left` is of the materials."""

    order: Ints
    mode: Ints
    start: Ints
    end: Ints
    left: Ints
    free: Ints
    counts: Ints


def to_project(shop: ShopArrays) -> Project | None:
    """None unless every arc waits for an end, nothing is produced, and the table is small enough."""
    tasks, arcs, order = shop.tasks, shop.arcs, shop.arcs.order
    if not only_waits_for_ends(arcs) or len(needs_for(shop, PRODUCED)[0]):
        return None
    if len(tasks.mode_duration) * shop.resources.materials > MAX_TABLE:
        return None
    counts, number = np.diff(tasks.first_mode)[order], np.argsort(order)
    first_mode = offsets(counts)
    modes = np.repeat(tasks.first_mode[order] - first_mode[:-1], counts) + np.arange(first_mode[-1])
    step = max(1, int(np.gcd.reduce(tasks.mode_duration)))
    duration = tasks.mode_duration[modes] // step
    if duration.mean() > MAX_WORDS_PER_TASK or (table := _needs(shop)) is None:
        return None
    needs, capacity = table[0][modes], table[1]
    not_before = shop.limits.earliest_start if len(shop.limits.earliest_start) else 0
    ready = np.minimum.reduceat(shop.machines.ready[tasks.mode_machine], tasks.first_mode[:-1])
    earliest = np.maximum(np.maximum(tasks.earliest, not_before), ready)
    release = np.concatenate([earliest[order] - earliest.min(), shop.jobs.delivery[tasks.job][order]]) // step
    target = np.concatenate([number[arcs.after], len(order) + number[arcs.before]])
    by_target = np.argsort(target, kind="stable")
    lag = np.tile(arcs.least // step, 2)[by_target]
    horizon = int(2 * release.max() + lag.sum() + np.maximum.reduceat(duration, first_mode[:-1]).sum()) + 1
    packing, guard = _packing(capacity)
    if len(guard) * duration.mean() > MAX_WORDS_PER_TASK or len(guard) * horizon > MAX_TABLE:
        return None
    return Project(
        original=order,
        first_mode=first_mode,
        original_mode=modes,
        duration=duration,
        work=duration * (needs / np.maximum(1, capacity)).sum(axis=1) / max(1, len(capacity)),
        release=release,
        first_arc=np.searchsorted(target[by_target], np.arange(2 * len(order) + 1)),
        source=np.concatenate([number[arcs.before], number[arcs.after]])[by_target],
        lag=lag,
        need=(needs @ packing).ravel(),
        capacity=capacity @ packing + guard,
        guard=guard,
        consumes=amounts_by_mode(shop, CONSUMED)[modes].ravel(),
        stock=final_stocks(shop),
        horizon=horizon,
    )


def _needs(shop: ShopArrays) -> tuple[Ints, Ints] | None:
    """By mode, the needs of the resources and then of the machines, and their capacities."""
    resources, machine = shop.resources, shop.tasks.mode_machine
    shared = len(resources.first_step) - 1 - resources.materials
    capacity = ints(shared + shop.setups.machines, fill=1)
    if len(machine) * len(capacity) > MAX_TABLE:
        return None
    capacity[:shared] = capacities(shop)[:shared]
    needs = ints(len(machine), len(capacity))
    mode, resource, amount = needs_for(shop, IN_WORK)
    needs[mode, resource] = amount
    on_machine = np.flatnonzero(machine < shop.setups.machines)
    needs[on_machine, shared + machine[on_machine]] = 1
    return needs, capacity


def _packing(capacity: Ints) -> tuple[Ints, Ints]:
    """The matrix that shifts each resource's amount to its field in its word, and each word's guard bits."""
    packing, guard, word, used = ints(len(capacity), len(capacity)), ints(len(capacity)), 0, 0
    for resource, most in enumerate(capacity.tolist()):
        if used + most.bit_length() >= 63:
            word, used = word + 1, 0
        packing[resource, word] = 1 << used
        guard[word] += 1 << (used + most.bit_length())
        used += most.bit_length() + 1
    return packing[:, : word + 1], guard[: word + 1]


def new_plan(project: Project) -> Plan:
    count = len(project.original)
    free = np.repeat(project.capacity, project.horizon + 1)
    mode = project.first_mode[:-1].copy()
    return Plan(
        np.arange(count),
        mode,
        ints(count),
        ints(count),
        project.stock.copy(),
        free,
        ints(project.horizon + 2),
    )


@routine
def decode(project: Project, plan: Plan, direction: int, switching: float, rng: Rng) -> int:
    """Start each task in turn as early as it can, and return the makespan.

    That share of the tasks take another mode that they can afford, if it ends sooner.
    """
    count, words, makespan = len(plan.order), len(project.guard), 0
    for task in plan.order:
        node = direction * count + task
        ready = project.release[node]
        for arc in range(project.first_arc[node], project.first_arc[node + 1]):
            ready = max(ready, plan.end[project.source[arc]] + project.lag[arc])
        start = _earliest_fit(project, plan, plan.mode[task], ready)
        if switching and uniform(rng) < switching:
            start = _switch_mode(project, plan, task, ready, start)
        mode = plan.mode[task]
        plan.start[task], plan.end[task] = start, start + project.duration[mode]
        for word in range(words):
            need, row = project.need[mode * words + word], word * (project.horizon + 1)
            for step in range(row + start, row + plan.end[task]):
                plan.free[step] -= need
        makespan = max(makespan, plan.end[task] + project.release[(1 - direction) * count + task])
    for word in range(words):
        row, capacity = word * (project.horizon + 1), project.capacity[word]
        for step in range(row, row + makespan):
            plan.free[step] = capacity
    return makespan


@inline
def turn_round(plan: Plan, makespan: int) -> None:
    """The same schedule, seen in the other direction of time."""
    for task in range(len(plan.start)):
        plan.start[task], plan.end[task] = makespan - plan.end[task], makespan - plan.start[task]


@routine
def sort_by_start(start: Ints, counts: Ints, order: Ints, makespan: int, direction: int) -> None:
    """By counting. Tasks that start together keep the direction of the arcs."""
    for step in range(makespan + 2):
        counts[step] = 0
    for time in start:
        counts[time + 1] += 1
    for step in range(makespan + 1):
        counts[step + 1] += counts[step]
    for index in range(len(start)):
        task = index if direction == FORWARD else len(start) - 1 - index
        order[counts[start[task]]] = task
        counts[start[task]] += 1


@inline
def shortage_after(project: Project, plan: Plan, old: int, new: int) -> int:
    """What would be lacking of the materials, if a task went from one mode to another."""
    materials, shortage = len(plan.left), 0
    for material in range(materials):
        extra = project.consumes[new * materials + material] - project.consumes[old * materials + material]
        shortage += max(0, extra - plan.left[material])
    return shortage


@inline
def change_mode(project: Project, plan: Plan, task: int, new: int) -> None:
    materials, old = len(plan.left), plan.mode[task]
    for material in range(materials):
        plan.left[material] -= (
            project.consumes[new * materials + material] - project.consumes[old * materials + material]
        )
    plan.mode[task] = new


@inline
def _earliest_fit(project: Project, plan: Plan, mode: int, start: int) -> int:
    words, duration = len(project.guard), project.duration[mode]
    word = agreed = 0
    while agreed < words:
        need, guard, row = (
            project.need[mode * words + word],
            project.guard[word],
            word * (project.horizon + 1),
        )
        # From the back, since a step that is too full rules out every start up to it.
        first, step = row + start, row + start + duration - 1
        while step >= first:
            is_full = (plan.free[step] - need) & guard != guard
            first, step = step + 1 if is_full else first, step + duration if is_full else step - 1
        agreed = agreed + 1 if first == row + start else 1
        start, word = first - row, word + 1 if word + 1 < words else 0
    return start


@inline
def _switch_mode(project: Project, plan: Plan, task: int, ready: int, start: int) -> int:
    for mode in range(project.first_mode[task], project.first_mode[task + 1]):
        old = plan.mode[task]
        end = start + project.duration[old]
        if (
            mode != old
            and ready + project.duration[mode] <= end
            and not shortage_after(project, plan, old, mode)
        ):
            other = _earliest_fit(project, plan, mode, ready)
            gain = end - other - project.duration[mode]
            if gain > 0 or (gain == 0 and project.work[mode] < project.work[old]):
                change_mode(project, plan, task, mode)
                start = other
    return start
