"""The warm starts by name, and which problems each fits."""

from cpmodels.errors import InputError
from cpmodels.search.shop.starts import WarmStart
from cpmodels.search.shop.starts.papers import PAPER_STARTS
from cpmodels.shop.instance import Instance

DISPATCH = WarmStart("dispatch", "dispatching:best_rule")

WARM_STARTS = [
    DISPATCH,
    *PAPER_STARTS,
]


def fitting(instance: Instance) -> list[WarmStart]:
    return [start for start in WARM_STARTS if start.fits(instance)]


def warm_start_named(name: str, instance: Instance) -> WarmStart:
    """The warm start of that name. One that does not fit the problem is refused."""
    start = next((start for start in WARM_STARTS if start.name == name), None)
    if start and start.fits(instance):
        return start
    reason = f"{name!r} needs {start.needs}" if start else f"there is none named {name!r} for a shop"
    names = ", ".join(start.name for start in fitting(instance))
    raise InputError(f"warm start: {reason}. These fit this problem: auto, none, {names}")
