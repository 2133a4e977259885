"""The feed buffer."""

from ortools.sat.python.cp_model import IntVar

from cpmodels.core.shop.instance import Event, Job
from cpmodels.cpsat.shop.variables import ShopModel


def limit_feed_buffer(model: ShopModel) -> None:
    """Jobs that have arrived and are not yet taken fit in the feed buffer."""
    instance = model.instance
    if instance.feed_buffer is None:
        return
    jobs = [job for job in instance.jobs if job.volume]
    waits = [model.interval(job.arrival, _first_taken(model, job)) for job in jobs]
    model.cp.add_cumulative(waits, [job.volume for job in jobs], instance.feed_buffer)


def _first_taken(model: ShopModel, job: Job) -> IntVar:
    taken = [model.time_of(task, Event.TAKEN) for task in job.first]
    if len(taken) == 1:
        return taken[0]
    first = model.int_var(job.arrival, model.horizon)
    model.cp.add_min_equality(first, taken)
    return first
