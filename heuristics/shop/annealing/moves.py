"""Random changes to a sequencing. All keep each job's tasks in their order."""

from heuristics.arrays import Ints, shift
from heuristics.compiling import inline, routine
from heuristics.randomness import Rng, below, uniform
from heuristics.shop.annealing.thermostat import small_number
from heuristics.shop.builder.idling import WAYS_OF_WAITING
from heuristics.shop.data import Sequencing, ShopArrays

# The shares of moves that concern whole jobs, and how many neighbours a single task may pass.
JOB_SHIFTS = 0.1
JOB_EXCHANGES = 0.12
MOST_JUMPS = 7


@routine
def perturb(shop: ShopArrays, sequencing: Sequencing, rng: Rng) -> None:
    position = below(rng, len(sequencing.order))
    task = sequencing.order[position]
    draw, step = uniform(rng), 1 if below(rng, 2) else -1
    if not shop.costs.regular and below(rng, 8) == 0:
        sequencing.waiting[shop.tasks.job[task]] = below(rng, WAYS_OF_WAITING)
        if below(rng, 2):
            return
    if shop.permutation:
        if not (draw < 0.5 and _reassign(shop, sequencing, rng, task)) or draw < 0.1:
            _reorder_jobs(shop, sequencing.order, rng, position, step)
    elif draw < JOB_SHIFTS:
        _shift_job(
            shop,
            sequencing.order,
            shop.tasks.job[task],
            step * small_number(rng, len(sequencing.order) // 2 + 1),
        )
    elif draw < JOB_SHIFTS + JOB_EXCHANGES:
        other = min(
            max(position + step * small_number(rng, len(sequencing.order)), 0), len(sequencing.order) - 1
        )
        _exchange_jobs(shop, sequencing.order, shop.tasks.job[task], shop.tasks.job[sequencing.order[other]])
    else:
        reassigned = below(rng, 2) == 0 and _reassign(shop, sequencing, rng, task)
        jumps = small_number(rng, MOST_JUMPS) - reassigned
        target = _past_neighbours(shop, sequencing, position, step, jumps)
        if jumps > 1 and below(rng, 3) == 0 and target != position:
            _carry(shop, sequencing.order, target, position + step)
        _carry(shop, sequencing.order, position, target)


@inline
def _reassign(shop: ShopArrays, sequencing: Sequencing, rng: Rng, task: int) -> bool:
    first = shop.tasks.first_mode[task]
    others = shop.tasks.first_mode[task + 1] - first - 1
    if others:
        mode = first + below(rng, others)
        sequencing.mode[task] = mode + (mode >= sequencing.mode[task])
    return others > 0


@inline
def _past_neighbours(shop: ShopArrays, sequencing: Sequencing, position: int, step: int, jumps: int) -> int:
    """The position of the task that lies this many places away on the same machine, or the farthest."""
    machine_of, mode, order = shop.tasks.mode_machine, sequencing.mode, sequencing.order
    machine, target = machine_of[mode[order[position]]], position
    while jumps and 0 <= position + step < len(order):
        position += step
        if machine_of[mode[order[position]]] == machine:
            target, jumps = position, jumps - 1
    return target


@inline
def _carry(shop: ShopArrays, order: Ints, source: int, target: int) -> None:
    """Move a task to `target`, pushing ahead those of its job that are in the way."""
    job, step = shop.tasks.job[order[source]], 1 if target > source else -1
    for position in range(target, source - step, -step):
        if shop.tasks.job[order[position]] == job:
            shift(order, position, target)
            target -= step


@inline
def _shift_job(shop: ShopArrays, order: Ints, job: int, distance: int) -> None:
    """Move every task of the job by the same number of positions, as far as there is room."""
    step = 1 if distance > 0 else -1
    limit = len(order) - 1 if step > 0 else 0
    for position in range(limit, len(order) - 1 - limit - step, -step):
        if shop.tasks.job[order[position]] == job:
            target = min(position + distance, limit) if step > 0 else max(position + distance, limit)
            shift(order, position, target)
            limit = target - step


@inline
def _exchange_jobs(shop: ShopArrays, order: Ints, one: int, other: int) -> None:
    """Give each job the other's positions, as far as both have tasks."""
    first, job_of = shop.jobs.first_task, shop.tasks.job
    common = min(first[one + 1] - first[one], first[other + 1] - first[other])
    next_of_one, next_of_other = first[one], first[other]
    for position in range(len(order) if one != other else 0):
        job = job_of[order[position]]
        if job in (one, other):
            if (job == one) != (order[position] - first[job] < common):
                order[position], next_of_one = next_of_one, next_of_one + 1
            else:
                order[position], next_of_other = next_of_other, next_of_other + 1


@inline
def _reorder_jobs(shop: ShopArrays, order: Ints, rng: Rng, position: int, step: int) -> None:
    """In a permutation shop: move one job past some others, and at times the last of those back."""
    first, job_of = shop.jobs.first_task, shop.tasks.job
    fixed = 0
    for job in shop.leading:
        fixed += first[job + 1] - first[job]
    if position < fixed:
        return
    reach = step * small_number(rng, len(first)) * (len(order) // (len(first) - 1))
    source, target = position, min(max(position + reach, fixed), len(order) - 1)
    one, other = job_of[order[source]], job_of[order[target]]
    source += first[one + (step < 0)] - (step < 0) - order[source]
    target += first[other + (step > 0)] - (step > 0) - order[target]
    _carry(shop, order, source, target)
    if one != other and below(rng, 3) == 0:
        _carry(shop, order, target - step * (first[one + 1] - first[one]), source)
