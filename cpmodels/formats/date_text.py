"""Dates as people type them."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime, time
from typing import Literal, get_args

from cpmodels.base.dates import as_datetime, time_of_day

DateOrder = Literal["dmy", "mdy"]

# The fields in which a date without a time is easily meant as the end of that day.
ENDS = ("due", "deadline", "end", "latest_end")
DAY_BEGINS = "a date without a time is 00:00, when that day begins; add a time if its end is meant"

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WITH_CLOCK = re.compile(r"(.*?\d),?[ T]+(\d\d?[:.h]\d\d(?!\d).*)")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\b")
_DAY_MONTH = re.compile(r"(?P<day>\d\d?)\.?[- ](?P<month>[a-z]{3})[a-z]*\.?,?[- ](?P<year>\d{4}|\d\d)")
_MONTH_DAY = re.compile(r"(?P<month>[a-z]{3})[a-z]*\.? (?P<day>\d\d?),? (?P<year>\d{4})")


def order_shown_by(text: str) -> DateOrder | None:
    """25/03/2027 has its day first, and 03/25/2027 its month."""
    match = _YEAR_LAST.match(text.strip())
    if not match or (int(match[1]) > 12) == (int(match[3]) > 12):
        return None
    return "dmy" if int(match[1]) > 12 else "mdy"


def orders_that_begin_at(start: datetime, texts: Iterable[str]) -> Iterator[DateOrder]:
    """The orders in which the first of these dates is in the week from `start`, as a schedule's is."""
    matches = [match for text in texts if (match := _YEAR_LAST.match(text.strip()))]
    for order in get_args(DateOrder):
        days = [day for match in matches if match[2] != "." for day in _readings(match[0], order)]
        if days and 0 <= (min(days) - start.date()).days < 7:
            yield order


def parse_date(text: str, order: DateOrder | None, advice: str = "") -> datetime:
    """`advice` is another way to settle an ambiguous date."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d([ T]\d\d:[-+:.\dZ]+)?", text):
        return as_datetime(text)
    timed = _WITH_CLOCK.fullmatch(text[:60])
    days = _readings(timed[1] if timed else text, order)
    if not days:
        raise ValueError(f"{text!r:.40} is no date; write it like 2027-03-04 08:30")
    if len(days) > 1:
        raise ValueError(f"{text!r} is ambiguous: write {days[0]} or {days[1]}{advice}")
    if timed and timed[2].startswith("24"):
        raise ValueError(f"{text!r} is at 24:00; write 00:00 of the next day")
    return datetime.combine(days[0], time_of_day(timed[2]) if timed else time())


def lacks_a_time(given: object, read_as: datetime) -> bool:
    return read_as.time() == time() and not re.search(r"[ T]\d\d?[:.h]\d\d", str(given))


def _readings(text: str, order: DateOrder | None) -> list[date]:
    candidates: list[tuple[str, str | int, str]] = []
    if match := _YEAR_FIRST.fullmatch(text):
        candidates = [(match[1], match[2], match[3])]
    elif match := _YEAR_LAST.fullmatch(text):
        # Those who write dates with points put the day first.
        order = order or ("dmy" if match[2] == "." else None)
        readings = {"dmy": (match[4], match[3], match[1]), "mdy": (match[4], match[1], match[3])}
        candidates = [readings[order]] if order else list(readings.values())
    elif match := _DAY_MONTH.fullmatch(text.lower()) or _MONTH_DAY.fullmatch(text.lower()):
        month = _MONTHS.index(match["month"]) + 1 if match["month"] in _MONTHS else 0
        candidates = [(match["year"], month, match["day"])]
    days = set()
    for year, number, day in candidates:
        with suppress(ValueError):
            days.add(date(int(year) + 2000 * (len(year) == 2), int(number), int(day)))
    return sorted(days)
