"""Random sequencings, and random changes that keep a sequencing valid."""

import numpy as np

from heuristics.arrays import Ints, shift
from heuristics.compiling import inline, routine
from heuristics.randomness import Rng, below, shuffle
from heuristics.shop.data import Sequencing, ShopArrays, Tasks, new_sequencing


def random_jobs(shop: ShopArrays, seed: int) -> Sequencing:
    """Whole jobs in random order, each task on a random machine."""
    random, sequencing = np.random.default_rng(seed), new_sequencing(shop)
    rank = random.permutation(len(shop.jobs.due))
    sequencing.order[:] = np.argsort(rank[shop.tasks.job], kind="stable")
    sequencing.mode[:] = random.integers(shop.tasks.first_mode[:-1], shop.tasks.first_mode[1:])
    return sequencing


@routine
def scramble(shop: ShopArrays, sequencing: Sequencing, rng: Rng, next_task: Ints) -> None:
    """Any order that keeps the routes, each task on a random machine. `next_task` is working memory."""
    order = sequencing.order
    for job in range(len(next_task)):
        next_task[job] = shop.jobs.first_task[job]
    shuffle(rng, order, len(order))
    for position in range(len(order)):
        job = shop.tasks.job[order[position]]
        order[position] = next_task[job]
        next_task[job] += 1
        reassign(shop.tasks, sequencing, rng, order[position])


@inline
def reassign(tasks: Tasks, sequencing: Sequencing, rng: Rng, task: int) -> None:
    first = tasks.first_mode[task]
    sequencing.mode[task] = first + below(rng, tasks.first_mode[task + 1] - first)


@routine
def move_task(job_of: Ints, order: Ints, rng: Rng, position: int) -> None:
    """Move a task to a random place between its neighbours in its job."""
    job, first, last = job_of[order[position]], position, position
    while first > 0 and job_of[order[first - 1]] != job:
        first -= 1
    while last + 1 < len(order) and job_of[order[last + 1]] != job:
        last += 1
    shift(order, position, first + below(rng, last - first + 1))


@routine
def move_job(shop: ShopArrays, order: Ints, rng: Rng, jobs: Ints) -> None:
    """In a job-by-job order, move one job or swap two. The leading jobs stay; `jobs` is working memory."""
    fixed, first_task = len(shop.leading), shop.jobs.first_task
    free = len(jobs) - fixed
    if free < 2:
        return
    position = 0
    for rank in range(len(jobs)):
        jobs[rank] = job = shop.tasks.job[order[position]]
        position += first_task[job + 1] - first_task[job]

    source = below(rng, free)
    target = fixed + (source + 1 + below(rng, free - 1)) % free
    source += fixed
    if below(rng, 2):
        shift(jobs, source, target)
    else:
        jobs[source], jobs[target] = jobs[target], jobs[source]

    position = 0
    for job in jobs:
        for task in range(first_task[job], first_task[job + 1]):
            order[position] = task
            position += 1
