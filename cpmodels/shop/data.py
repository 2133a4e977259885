"""A shop: machines, jobs and what to minimise. docs/shop.md states the rules."""

from datetime import time
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, NaiveDatetime, field_validator, model_validator

from cpmodels.base.dates import Dated, TimeUnit, are_numbers, time_of_day
from cpmodels.base.fields import (
    READ_ONLY,
    Frozen,
    FrozenDict,
    Instant,
    Name,
    Quantity,
    Setups,
    Time,
    TimesByName,
    Weight,
)
from cpmodels.shop.consistency import contradictions
from cpmodels.shop.measure_names import DUE_DATE_MEASURES as DUE_DATE_MEASURES
from cpmodels.shop.measure_names import MEASURES as MEASURES
from cpmodels.shop.measure_names import Measure as Measure

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)


class Operation(Frozen):
    """One step of a job. It runs unbroken on one of the machines in `durations`."""

    durations: TimesByName
    family: Name | None = None

    @field_validator("durations")
    @classmethod
    def _has_a_machine(cls, durations: dict[str, float]) -> dict[str, float]:
        if not durations:
            raise ValueError("an operation needs at least one machine")
        return durations


class Job(Frozen):
    """An order: operations that run one after another."""

    name: Name
    operations: tuple[Operation, ...]
    family: Name | None = None
    release: Instant = 0
    supply_time: Time = 0
    delivery_time: Time = 0
    due: Instant | None = None
    deadline: Instant | None = None
    tardiness_weight: Weight = 1
    earliness_weight: Weight = 1
    volume: Quantity = 0

    @field_validator("operations")
    @classmethod
    def _has_an_operation(cls, operations: tuple[Operation, ...]) -> tuple[Operation, ...]:
        if not operations:
            raise ValueError("a job needs at least one operation")
        return operations

    def family_of(self, operation: int) -> str:
        """The key into setup tables of the operation at this index."""
        return self.operations[operation].family or self.family or self.name


class Downtime(Frozen):
    """A fixed stop."""

    start: Instant
    end: Instant

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if are_numbers(self.start, self.end) and self.end <= self.start:
            raise ValueError(f"the stop must end after it starts, but runs from {self.start} to {self.end}")
        return self


class MaintenanceWindow(Frozen):
    """A stop that the solver places, once."""

    earliest_start: Instant
    latest_start: Instant
    duration: Time

    @model_validator(mode="after")
    def _is_open(self) -> Self:
        if are_numbers(self.earliest_start, self.latest_start) and self.latest_start < self.earliest_start:
            raise ValueError(
                f"latest_start ({self.latest_start}) is before earliest_start ({self.earliest_start})"
            )
        return self


class UsageMaintenance(Frozen):
    """A service of `duration` that falls due once the machine has processed for `after`."""

    after: Time
    duration: Time

    @field_validator("after")
    @classmethod
    def _is_positive(cls, after: float) -> float:
        if after == 0:
            raise ValueError("must be more than 0")
        return after


class Shift(Frozen):
    """Working hours that begin on each of `days`. An `end` at or before `start` is on the next day."""

    days: tuple[Weekday, ...] = Field(min_length=1)
    start: time
    end: time

    @field_validator("start", "end", mode="before")
    @classmethod
    def _is_a_time_of_day(cls, clock: object) -> time:
        return time_of_day(clock)


class Machine(Frozen):
    """A machine that does one thing at a time."""

    name: Name
    available_from: Instant = 0
    setups: Setups | None = None
    downtime: tuple[Downtime, ...] = ()
    maintenance_windows: tuple[MaintenanceWindow, ...] = ()
    usage_maintenance: UsageMaintenance | None = None
    power: Weight = 0
    shifts: tuple[Shift, ...] = ()


class Objective(Frozen):
    """Weighted measures, and how they combine into the value to minimise."""

    combine: Literal["sum", "deviation", "distance"] = "sum"
    weights: Annotated[dict[Measure, Weight], READ_ONLY] = FrozenDict(makespan=1)

    @field_validator("weights")
    @classmethod
    def _weighs_something(cls, weights: dict[Measure, float]) -> dict[Measure, float]:
        if not any(weights.values()):
            raise ValueError("at least one measure needs a weight above 0")
        return weights


class Shop(Dated):
    """A scheduling problem of jobs on machines. Its features combine freely."""

    version: Literal[1] = 1
    kind: Literal["shop"] = "shop"
    name: str = ""
    machines: tuple[Machine, ...]
    jobs: tuple[Job, ...]
    permutation: bool = False
    setup_mode: Literal["anticipatory", "attached"] = "anticipatory"
    feed_buffer: Quantity | None = None
    objective: Objective = Objective()
    start: NaiveDatetime | None = None
    time_unit: TimeUnit | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if faults := contradictions(self):
            raise ValueError("\n".join(faults))
        return self
