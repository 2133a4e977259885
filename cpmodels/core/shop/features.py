"""The features that an instance may have, and the declarations of who is valid for which.

The checker sees schedules, not proofs. A bound or a model that overlooks a feature would give a false
`optimal` unnoticed, so each declares the features that it is valid for, and is used for no others.
"""

from collections.abc import Callable, Mapping
from typing import ClassVar

from cpmodels.core.shop.caching import once_per_instance
from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.temporal import is_chained
from cpmodels.shop.data import Measure

MEASURE_FEATURES: Mapping[Measure, str] = {
    "makespan": "makespan",
    "max_tardiness": "max_tardiness",
    "completion_time": "regular_sums",
    "flow_time": "regular_sums",
    "tardiness": "regular_sums",
    "tardy_jobs": "regular_sums",
    "setup_time": "regular_sums",
    "earliness": "earliness",
    "earliness_tardiness": "earliness",
    "early_jobs": "earliness",
    "energy": "energy",
}


def _has_general_modes(instance: Instance) -> bool:
    """Whether a mode has no machine, or shares its machine with another of the same task."""
    return any(
        task.modes[0].machine is None
        if len(task.modes) == 1
        else len(task.machines - {None}) < len(task.modes)
        for task in instance.tasks
    )


def _weighs(feature: str) -> Callable[[Instance], bool]:
    return lambda instance: any(MEASURE_FEATURES[measure] == feature for measure in instance.goal.measures)


FEATURES: dict[str, Callable[[Instance], bool]] = {
    "flexible": lambda instance: any(len(task.modes) > 1 for task in instance.tasks),
    "general_modes": _has_general_modes,
    "links": lambda instance: not is_chained(instance),
    "max_lags": lambda instance: any(arc.most is not None for arc in instance.arcs),
    "resources": lambda instance: bool(instance.resources),
    "setups": lambda instance: instance.has_setups,
    "permutation": lambda instance: instance.permutation,
    "downtime": lambda instance: any(machine.downtime for machine in instance.machines),
    "maintenance": lambda instance: any(machine.windows or machine.usage for machine in instance.machines),
    "deadlines": lambda instance: any(job.deadline is not None for job in instance.jobs),
    "feed_buffer": lambda instance: instance.feed_buffer is not None,
    "frozen": lambda instance: bool(instance.order.tasks),
    "leading_jobs": lambda instance: bool(instance.leading),
    "own_constraints": lambda instance: instance.own_constraints,
    "caps": lambda instance: bool(instance.goal.caps),
    "distance": lambda instance: instance.goal.squared,
    **{feature: _weighs(feature) for feature in MEASURE_FEATURES.values()},
}

# What every bound, kernel and model has to honour, and what has no bearing on a plan.
BASIC, LABEL = "basic", "label"

# The feature that each field of the user's data gives rise to. A test fails on a field that is missing.
FIELD_FEATURES: dict[str, dict[str, str]] = {
    "Shop": {
        **dict.fromkeys(["version", "kind", "name"], LABEL),
        **dict.fromkeys(["machines", "jobs", "objective", "start", "time_unit"], BASIC),
        "setup_mode": "setups",
        "permutation": "permutation",
        "feed_buffer": "feed_buffer",
    },
    "Job": {
        "name": LABEL,
        **dict.fromkeys(["operations", "release", "supply_time", "delivery_time", "due"], BASIC),
        **dict.fromkeys(["tardiness_weight", "earliness_weight"], BASIC),
        "family": "setups",
        "deadline": "deadlines",
        "volume": "feed_buffer",
    },
    "Operation": {"durations": "flexible", "family": "setups"},
    "Machine": {
        "name": LABEL,
        "available_from": BASIC,
        "setups": "setups",
        **dict.fromkeys(["downtime", "shifts"], "downtime"),
        **dict.fromkeys(["maintenance_windows", "usage_maintenance"], "maintenance"),
        "power": "energy",
    },
    "Setups": dict.fromkeys(["initial", "between"], "setups"),
    "Downtime": dict.fromkeys(["start", "end"], "downtime"),
    "Shift": dict.fromkeys(["days", "start", "end"], "downtime"),
    "MaintenanceWindow": dict.fromkeys(["earliest_start", "latest_start", "duration"], "maintenance"),
    "UsageMaintenance": dict.fromkeys(["after", "duration"], "maintenance"),
    "Objective": {"combine": "distance", "weights": BASIC},
}


@once_per_instance
def features_of(instance: Instance) -> frozenset[str]:
    return frozenset(feature for feature, is_in in FEATURES.items() if is_in(instance))


class Support:
    """What one bound, kernel or model says of each feature. The lists are names between spaces."""

    declared: ClassVar[list["Support"]] = []

    def __init__(self, name: str, *, valid_for: str, not_for: str = "") -> None:
        self.name = name
        self.valid_for = frozenset(valid_for.split())
        self.not_for = frozenset(not_for.split())
        self.declared.append(self)

    def covers(self, instance: Instance) -> bool:
        return features_of(instance) <= self.valid_for

    def require(self, instance: Instance) -> None:
        """For a part that nothing can stand in for."""
        if not self.covers(instance):
            lacking = ", ".join(sorted(features_of(instance) - self.valid_for))
            raise NotImplementedError(f"{self.name} is not valid for {lacking}")
