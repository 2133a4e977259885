"""A brewery: worts, brewhouses and tanks. docs/brewery.md states the rules."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, NaiveDatetime, model_validator

from cpmodels.base.dates import Dated, TimeUnit
from cpmodels.base.fields import (
    READ_ONLY,
    Count,
    Frozen,
    FrozenDict,
    Instant,
    Name,
    Quantity,
    Setups,
    SignedInstant,
    Time,
    checked_number,
)
from cpmodels.base.shifts import Downtime, Shift
from cpmodels.brewery.consistency import contradictions

# Its range is checked with the whole brewery, so that the message can name the tank or the yeast.
Whole = Annotated[int, BeforeValidator(checked_number)]


class Wort(Frozen):
    """A product and its demand. Without `brewhouses`, all of them can make it.

    It is complete once its demand has left the tanks, and late if that is after `due`.
    """

    name: Name
    demand: Quantity
    yeast: Name
    fermentation: Time
    brewhouses: tuple[Name, ...] | None = None
    due: Instant | None = None

    def suits(self, brewhouse: str) -> bool:
        return self.brewhouses is None or brewhouse in self.brewhouses


class ShortWash(Frozen):
    """A wash that falls due after `every` brews of one wort."""

    every: Count
    duration: Time


class Brewhouse(Frozen):
    """A line that makes one brew each `cycle`. In Python, `yield` is spelt `yield_`.

    It brews and is washed only in its `shifts`, if it has any, and never in its `downtime`.
    """

    name: Name
    cycle: Time
    slow_cycle: Time | None = None
    yield_: Quantity = Field(default=1, alias="yield")
    available_from: Instant = 0
    washes: Setups | None = None
    short_wash: ShortWash | None = None
    shifts: tuple[Shift, ...] = ()
    downtime: tuple[Downtime, ...] = ()

    def cycle_at(self, pace: str) -> float:
        """A brewhouse without a `slow_cycle` has one pace only."""
        return self.slow_cycle if pace == "slow" and self.slow_cycle is not None else self.cycle


class Tank(Frozen):
    """A fermentation tank that takes exactly `capacity` brews, and is empty in its `downtime`."""

    name: Name
    capacity: Whole
    available_from: Instant = 0
    downtime: tuple[Downtime, ...] = ()


class GeneralStop(Frozen):
    """The recurring stop of all brewhouses. `last` is when the previous one began."""

    duration: Time
    min_gap: Time
    max_gap: Time
    last: SignedInstant = 0


class Brewery(Dated):
    """A planning problem of batches in tanks."""

    version: Literal[1] = 1
    kind: Literal["brewery"] = "brewery"
    name: str = ""
    worts: tuple[Wort, ...]
    brewhouses: tuple[Brewhouse, ...]
    tanks: tuple[Tank, ...]
    yeast_limits: Annotated[dict[Name, Whole], READ_ONLY] = FrozenDict()
    transfer: Time = 0
    stop: GeneralStop | None = None
    pace: Literal["normal", "slow"] = "normal"
    objective: Literal["brewing_end", "transfer_end", "tardiness"] = "brewing_end"
    start: NaiveDatetime | None = None
    time_unit: TimeUnit | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if faults := contradictions(self):
            raise ValueError("\n".join(faults))
        return self
