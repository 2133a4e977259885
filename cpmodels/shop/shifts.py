"""Weekly shifts, as spans of the plan's time."""

from datetime import datetime, timedelta

from cpmodels.base.dates import SECONDS_IN
from cpmodels.base.fields import thousandths, unscaled
from cpmodels.shop.data import WEEKDAYS, Machine, Shop


def week_length(shop: Shop) -> int:
    assert shop.time_unit is not None
    return 7 * SECONDS_IN["day"] // SECONDS_IN[shop.time_unit]


def off_shift(shop: Shop, machine: Machine, until: float, since: float = 0) -> list[tuple[float, float]]:
    """The spans between the machine's shifts that reach into `since` to `until`, in order."""
    if not machine.shifts:
        return []
    week = thousandths(week_length(shop))
    breaks = _weekly_breaks(shop, machine, week)
    first, last = thousandths(since), thousandths(until)
    return [
        (unscaled(start + offset, 1000), unscaled(end + offset, 1000))
        for offset in range((first // week - 1) * week, last + 1, week)
        for start, end in breaks
        if end + offset > first and start + offset <= last
    ]


def _weekly_breaks(shop: Shop, machine: Machine, week: int) -> list[tuple[int, int]]:
    """The breaks that begin in the plan's first week, in thousandths."""
    assert shop.start is not None and shop.time_unit is not None
    step = timedelta(seconds=SECONDS_IN[shop.time_unit]) / 1000
    working = []
    for day in range(-9, 16):
        date = shop.start.date() + timedelta(days=day)
        for shift in machine.shifts:
            if WEEKDAYS[date.weekday()] in shift.days:
                start, end = (datetime.combine(date, clock, None) for clock in (shift.start, shift.end))
                end += timedelta(days=end <= start)
                working.append(((start - shop.start) // step, (end - shop.start) // step))
    working.sort()
    breaks, covered = [], working[0][1]
    for begins, ends in working:
        if begins > covered and 0 <= covered < week:
            breaks.append((covered, begins))
        covered = max(covered, ends)
    return breaks
