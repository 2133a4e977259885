"""The arcs between tasks."""

from cpmodels.core.shop.instance import UNLIMITED
from cpmodels.cpsat.shop.variables import ShopModel


def keep_lags(model: ShopModel) -> None:
    """The time between the two events of an arc lies within its limits."""
    for arc in model.instance.arcs:
        source, target = model.time_of(arc.before, arc.source), model.time_of(arc.after, arc.target)
        if arc.least != UNLIMITED:
            model.cp.add(source + arc.least <= target)
        if arc.most is not None:
            model.cp.add(target <= source + arc.most)
