"""The rules that concern a job."""

from itertools import pairwise

from cpmodels.cpsat.shop.variables import ShopModel


def follow_routes(model: ShopModel) -> None:
    """A job's first operation waits for its arrival, and each other for the one before."""
    for job in model.instance.jobs:
        model.cp.add(model.taken_at(job.tasks[0]) >= job.arrival)
        for before, after in pairwise(job.tasks):
            model.cp.add(model.tasks[before].end <= model.taken_at(after))


def meet_deadlines(model: ShopModel) -> None:
    """A job completes by its deadline."""
    for job in model.instance.jobs:
        if job.deadline is not None:
            model.cp.add(model.completion(job) <= job.deadline)
