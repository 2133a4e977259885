"""The feed buffer."""

from cpmodels.cpsat.shop.variables import ShopModel


def limit_feed_buffer(model: ShopModel) -> None:
    """Jobs that have arrived and are not yet taken fit in the feed buffer."""
    instance = model.instance
    if instance.buffer is None:
        return
    jobs = [job for job in instance.jobs if job.volume]
    waits = [model.interval(job.arrival, model.taken_at(job.tasks[0])) for job in jobs]
    waits += [model.cp.new_fixed_size_interval_var(h.start, h.end - h.start, "") for h in instance.holds]
    volumes = [job.volume for job in jobs] + [hold.volume for hold in instance.holds]
    model.cp.add_cumulative(waits, volumes, instance.buffer)
