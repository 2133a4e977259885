"""The rules that concern a job."""

from cpmodels.cpsat.shop.variables import ShopModel


def wait_for_arrivals(model: ShopModel) -> None:
    """No attached setup begins before its job arrives. The starts' domains do the same for the work."""
    instance = model.instance
    if not instance.attached:
        return
    for index, (task, variables) in enumerate(zip(instance.tasks, model.tasks, strict=True)):
        if variables.setup_start is not variables.start and index not in instance.constants:
            model.cp.add(variables.setup_start >= instance.jobs[task.job].arrival)


def meet_deadlines(model: ShopModel) -> None:
    """A job completes by its deadline."""
    for job, completion in zip(model.instance.jobs, model.completions, strict=True):
        if job.deadline is not None:
            model.cp.add(completion <= job.deadline)
