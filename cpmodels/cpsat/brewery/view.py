"""The brewery model by the user's names, for constraints of their own."""

from ortools.sat.python.cp_model import CpModel, IntVar

from cpmodels.base.errors import InputError
from cpmodels.cpsat.brewery.variables import BreweryModel, Slot


class BatchVariables:
    """One place in the list. The times of a place that is not `used` mean nothing.

    Brewing runs from `start` to `end`, and fermentation from there to `ripe`.
    """

    def __init__(self, model: BreweryModel, slot: Slot) -> None:
        self._slot, self._names, self._false = slot, model.instance.names, model.false
        self.used: IntVar = slot.used
        self.start: IntVar = slot.start
        self.end: IntVar = slot.end
        self.ripe: IntVar = slot.ripe
        self.follows_stop: IntVar = slot.stops

    def is_wort(self, name: str) -> IntVar:
        return self._slot.worts.get(_index(self._names.worts, "wort", name), self._false)

    def in_tank(self, name: str) -> IntVar:
        return self._slot.tanks.get(_index(self._names.tanks, "tank", name), self._false)

    def brews_on(self, name: str) -> IntVar:
        """How many of the batch's brews that brewhouse makes."""
        share = self._slot.shares.get(_index(self._names.houses, "brewhouse", name))
        return share.brews if share else self._false


class BreweryVariables:
    """What `constraints` is called with, once for each model. The number of `batches` varies."""

    def __init__(self, model: BreweryModel) -> None:
        self.cp: CpModel = model.cp
        self.batches = [BatchVariables(model, slot) for slot in model.slots]
        self._scale = model.instance.scale

    def time(self, value: float) -> int:
        """A time of the problem in the model's whole steps."""
        steps = round(value * self._scale)
        if abs(steps - value * self._scale) > 1e-6:
            raise InputError(f"constraints: {value} is not a multiple of the step {1 / self._scale:g}")
        return steps


def _index(names: dict[str, int], kind: str, name: str) -> int:
    index = names.get(name)
    if index is None:
        raise InputError(f"constraints: there is no {kind} named {name!r}")
    return index
