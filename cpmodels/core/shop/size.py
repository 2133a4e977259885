"""How large a model of an instance would be."""

from cpmodels.core.shop.instance import Instance


def model_size(instance: Instance) -> int:
    """Roughly how many variables and constraints the whole model has."""
    size = 0
    for machine, tasks in zip(instance.machines, instance.eligible, strict=True):
        pairwise_rules = (
            bool(machine.has_setups or machine.usage) + 2 * bool(machine.usage) + instance.permutation
        )
        size += len(tasks) * (2 + pairwise_rules * len(tasks)) + len(machine.downtime) // 8
    return size
