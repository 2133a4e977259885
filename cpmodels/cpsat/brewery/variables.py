"""The brewery model's variables: a slot for each batch, and in it a share for each brewhouse."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, Domain, IntVar

from cpmodels.base.budget import Budget
from cpmodels.core.brewery.calendar import Span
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

    On a brewhouse with a calendar they cannot, and `starts` has one for each brew that the share could hold.
    Those that are not `made` repeat the last that is.

    An unused share starts at the horizon and ends at 0, so that it affects neither end of its batch.
    """

    used: IntVar
    brews: IntVar
    start: IntVar
    end: IntVar
    starts: Sequence[IntVar]
    made: Sequence[IntVar]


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
    """The variables. Each of `pins` gives one slot: a batch that is kept, or for None a free choice.

    With a `reach`, a brew moves at most that many windows of its calendar from where the pins have it.
    """

    def __init__(
        self,
        instance: Instance,
        model_size: ModelSize,
        pins: Sequence[Pin | None],
        budget: Budget,
        reach: int | None,
    ) -> None:
        self.cp = CpModel()
        self.instance = instance
        self.size = model_size
        self._budget, self._reach = budget, reach
        self.true, self.false = self.cp.new_constant(1), self.cp.new_constant(0)
        self.score = self.integer(0, model_size.score_limit)
        self.emptied = [self.integer(0, model_size.latest) for _ in instance.fermenting]
        # For each brewhouse in use that has a calendar, the windows in which it can brew.
        self.windows = {
            h: calendar.brewing_windows(model_size.horizon)
            for h in instance.useful_houses
            if (calendar := instance.houses[h].calendar)
        }
        self.slots = [self._slot(pins, index) for index in range(len(pins))]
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

    def _slot(self, pins: Sequence[Pin | None], index: int) -> Slot:
        self._budget.require_time()
        pin = pins[index]
        instance, horizon, latest = self.instance, self.size.horizon, self.size.latest
        if pin:
            worts, tanks = {pin.batch.wort: self.true}, {pin.batch.tank: self.true}
            shares = {h: self._pinned(h, starts, pin.timed) for h, starts in pin.batch.shares().items()}
        else:
            worts, tanks = self._flags(instance.makeable), self._flags(range(len(instance.tanks)))
            span = self._between_pins(pins, index)
            shares = {h: self._free_share(h, span) for h in range(len(instance.houses))}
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

    def _free_share(self, h: int, span: Span) -> Share:
        horizon, most = self.size.horizon, self.instance.largest_tank
        share = (self.flag(), self.integer(0, most), self.integer(0, horizon), self.integer(0, horizon))
        starts = [self._brew_start(h, span) for _ in range(most)] if h in self.windows else []
        return Share(*share, starts, [self.flag() for _ in starts])

    def _pinned(self, h: int, starts: Sequence[int], timed: bool) -> Share:
        horizon, constant = self.size.horizon, self.cp.new_constant
        first = constant(starts[0]) if timed else self.integer(0, horizon)
        each = []
        if h in self.windows:
            each = [constant(time) if timed else self._brew_start(h, Span(time, time)) for time in starts]
        return Share(
            self.true, constant(len(starts)), first, self.integer(0, horizon), each, [self.true] * len(each)
        )

    def _brew_start(self, h: int, span: Span) -> IntVar:
        """The start of a brew that lies in a window. With a `reach`, only in one near the span."""
        windows = self.windows[h]
        if self._reach is not None:
            first, last = (
                max(0, bisect_right(windows, time, key=lambda each: each.first_start) - 1) for time in span
            )
            windows = windows[max(0, first - self._reach) : last + self._reach + 1]
        domain = Domain.from_intervals([[each.first_start, each.last_start] for each in windows])
        return self.cp.new_int_var_from_domain(domain, "")

    def _between_pins(self, pins: Sequence[Pin | None], index: int) -> Span:
        """From the start of the kept batch above that slot to the end of the one below."""
        start = next((pin.batch.start for pin in reversed(pins[:index]) if pin), 0)
        end = next((pin.batch.end(self.instance) for pin in pins[index:] if pin), self.size.horizon)
        return Span(start, end)
