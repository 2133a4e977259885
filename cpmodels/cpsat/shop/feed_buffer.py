"""The feed buffer."""

from cpmodels.core.shop.instance import Event
from cpmodels.cpsat.shop.variables import ShopModel


def limit_feed_buffer(model: ShopModel) -> None:
    """Jobs that have arrived and are not yet taken fit in the feed buffer."""
    instance = model.instance
    if instance.feed_buffer is None:
        return
    jobs = [job for job in instance.jobs if job.volume]
    taken = [model.first_of([model.time_of(task, Event.TAKEN) for task in job.first]) for job in jobs]
    waits = [model.interval(job.arrival, until) for job, until in zip(jobs, taken, strict=True)]
    model.cp.add_cumulative(waits, [job.volume for job in jobs], instance.feed_buffer)
