"""The brewery model's variables: a slot for each batch, and in it a share for each brewhouse."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar

from cpmodels.base.budget import Budget
from cpmodels.core.brewery.instance import Instance
from cpmodels.core.brewery.model_size import ModelSize
from cpmodels.core.brewery.timetable import Batch


class Pin(NamedTuple):
    """A batch that keeps its wort, tank and split. If `timed`, its brews keep their times too."""

    batch: Batch
    timed: bool = False


@dataclass(frozen=True)
class Share:
    """The brews of one batch on one brewhouse. They run back to back, for a pause would gain nothing.

    An unused share starts at the horizon and ends at 0, so that it affects neither end of its batch.
    """

    used: IntVar
    brews: IntVar
    start: IntVar
    end: IntVar


@dataclass(frozen=True)
class Slot:
    """A place in the list of batches. `worts` and `tanks` hold a literal for each option.

    `stops` is true if a stop directly precedes it, and `latest_stop` is when the last stop so far began.
    """

    pin: Pin | None
    used: IntVar
    worts: dict[int, IntVar]
    tanks: dict[int, IntVar]
    shares: dict[int, Share]
    start: IntVar
    end: IntVar
    ripe: IntVar
    transfer: IntVar
    stops: IntVar
    latest_stop: IntVar


class BreweryModel:
    """The variables. Each of `pins` gives one slot: a batch that is kept, or for None a free choice."""

    def __init__(
        self, instance: Instance, model_size: ModelSize, pins: Sequence[Pin | None], budget: Budget
    ) -> None:
        self.cp = CpModel()
        self.instance = instance
        self.size = model_size
        self._budget = budget
        self.true, self.false = self.cp.new_constant(1), self.cp.new_constant(0)
        self.score = self.integer(0, model_size.horizon)
        self.emptied = [self.integer(0, model_size.latest) for _ in instance.fermenting]
        self.slots = [self._slot(pin) for pin in pins]
        # When each brewhouse has made its last brew.
        self.house_ends: list[IntVar] = []

    def integer(self, least: int, most: int) -> IntVar:
        return self.cp.new_int_var(least, most, "")

    def flag(self) -> IntVar:
        return self.cp.new_bool_var("")

    def each_slot(self) -> Iterator[Slot]:
        """The slots in order, for as long as the budget lasts."""
        for slot in self.slots:
            self._budget.require_time()
            yield slot

    def _flags(self, options: Iterable[int]) -> dict[int, IntVar]:
        return {option: self.flag() for option in options}

    def _slot(self, pin: Pin | None) -> Slot:
        self._budget.require_time()
        instance, horizon, latest = self.instance, self.size.horizon, self.size.latest
        if pin:
            worts, tanks = {pin.batch.wort: self.true}, {pin.batch.tank: self.true}
            shares = {h: self._pinned(starts, pin.timed) for h, starts in pin.batch.shares().items()}
        else:
            worts, tanks = self._flags(instance.makeable), self._flags(range(len(instance.tanks)))
            shares = {h: self._free_share() for h in range(len(instance.houses))}
        may_stop = instance.stop and (pin is None or pin.batch.stop is not None)
        last = instance.stop.last if instance.stop else 0
        return Slot(
            pin=pin,
            used=self.true if pin else self.flag(),
            worts=worts,
            tanks=tanks,
            shares=shares,
            start=self.integer(0, horizon),
            end=self.integer(0, horizon),
            ripe=self.integer(0, latest),
            transfer=self.integer(0, latest),
            stops=self.flag() if may_stop else self.false,
            latest_stop=self.integer(last, max(last, horizon)),
        )

    def _free_share(self) -> Share:
        horizon, most = self.size.horizon, self.instance.largest_tank
        return Share(self.flag(), self.integer(0, most), self.integer(0, horizon), self.integer(0, horizon))

    def _pinned(self, starts: Sequence[int], timed: bool) -> Share:
        horizon = self.size.horizon
        start = self.cp.new_constant(starts[0]) if timed else self.integer(0, horizon)
        return Share(self.true, self.cp.new_constant(len(starts)), start, self.integer(0, horizon))
