"""Fixed stops and weekly shifts, and the shifts as spans of the plan's time."""

from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import Literal, Self, get_args

from pydantic import Field, field_validator, model_validator

from cpmodels.base.dates import SECONDS_IN, Calendar, HasCalendar, are_numbers, time_of_day
from cpmodels.base.fields import Frozen, Instant, thousandths, unscaled

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)


class Downtime(Frozen):
    """A fixed stop."""

    start: Instant
    end: Instant

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if are_numbers(self.start, self.end) and self.end <= self.start:
            raise ValueError(f"the stop must end after it starts, but runs from {self.start} to {self.end}")
        return self


class Shift(Frozen):
    """Working hours that begin on each of `days`. An `end` at or before `start` is on the next day."""

    days: tuple[Weekday, ...] = Field(min_length=1)
    start: time
    end: time

    @field_validator("start", "end", mode="before")
    @classmethod
    def _is_a_time_of_day(cls, clock: object) -> time:
        return time_of_day(clock)


def week_length(plan: HasCalendar) -> int:
    assert plan.time_unit is not None
    return 7 * SECONDS_IN["day"] // SECONDS_IN[plan.time_unit]


def off_shift(
    plan: HasCalendar, shifts: Sequence[Shift], until: float, since: float = 0
) -> list[tuple[float, float]]:
    """The spans between the shifts that reach into `since` to `until`, in order."""
    if not shifts:
        return []
    week = thousandths(week_length(plan))
    breaks = _weekly_breaks(Calendar(plan.start, plan.time_unit), tuple(shifts), week)
    first, last = thousandths(since), thousandths(until)
    return [
        (unscaled(start + offset, 1000), unscaled(end + offset, 1000))
        for offset in range((first // week - 1) * week, last + 1, week)
        for start, end in breaks
        if end + offset > first and start + offset <= last
    ]


def shift_faults(plan: HasCalendar, shifts: Sequence[Shift], path: str) -> Iterator[str]:
    """Why the shifts at this path cannot be laid on the plan's time, as `path: reason`."""
    if shifts and plan.start is None:
        yield f"{path}: shifts need the plan's `start` and `time_unit`"
    if plan.start is None or plan.time_unit is None:
        return
    for s, shift in enumerate(shifts):
        for clock in (shift.start, shift.end):
            offset = datetime.combine(plan.start.date(), clock, None) - plan.start
            if offset.total_seconds() * 1000 % SECONDS_IN[plan.time_unit]:
                yield (
                    f"{path}[{s}]: {clock:%H:%M} takes more than three decimals in "
                    f"{plan.time_unit}s from the plan's start; use a smaller time unit"
                )


@lru_cache(maxsize=1024)
def _weekly_breaks(plan: Calendar, shifts: tuple[Shift, ...], week: int) -> list[tuple[int, int]]:
    """The breaks that begin in the plan's first week, in thousandths."""
    assert plan.start is not None and plan.time_unit is not None
    step = timedelta(seconds=SECONDS_IN[plan.time_unit]) / 1000
    working = []
    for day in range(-9, 16):
        date = plan.start.date() + timedelta(days=day)
        for shift in shifts:
            if WEEKDAYS[date.weekday()] in shift.days:
                start, end = (datetime.combine(date, clock, None) for clock in (shift.start, shift.end))
                end += timedelta(days=end <= start)
                working.append(((start - plan.start) // step, (end - plan.start) // step))
    working.sort()
    breaks, covered = [], working[0][1]
    for begins, ends in working:
        if begins > covered and 0 <= covered < week:
            breaks.append((covered, begins))
        covered = max(covered, ends)
    return breaks
