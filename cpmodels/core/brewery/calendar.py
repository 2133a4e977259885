"""A brewhouse's working time, in whole steps."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, count, takewhile
from typing import NamedTuple

FOREVER = 2**60


class Span(NamedTuple):
    start: int
    end: int


class BrewingWindow(NamedTuple):
    """When a brew can start in one window, and how long the brewhouse has been `closed` before it."""

    first_start: int
    last_start: int
    closed: int


@dataclass(frozen=True)
class Calendar:
    """The `windows` in which a brewhouse is open, in order, and the `cycle` that has to fit in one.

    Without shifts the last window never ends. With shifts, those from the index `weekly` on come again each
    `week`, and the last one listed is the first that does.
    """

    windows: Sequence[Span]
    cycle: int
    week: int = 0
    weekly: int = 0

    @property
    def room(self) -> int:
        """The open time that a brew needs. Even one that takes no time starts at an open moment."""
        return max(1, self.cycle)

    @property
    def has_room(self) -> bool:
        """Whether a brew ever fits. One that fits once fits for good, since downtime comes to an end."""
        return self.room <= self.longest_window

    @cached_property
    def longest_window(self) -> int:
        return max(end - start for start, end in self.windows)

    @cached_property
    def worked_before(self) -> list[int]:
        """The working time before each window."""
        return [0, *accumulate(end - start for start, end in self.windows[:-1])]

    @property
    def weekly_work(self) -> int:
        return self.worked_before[-1] - self.worked_before[self.weekly]

    def windows_from(self, time: int) -> Iterator[Span]:
        """The windows that end after `time`. With shifts there is no last one."""
        skipped, first = self._locate(time)
        if not self.week:
            yield from self.windows[first:]
            return
        for weeks in count(skipped):
            for index in range(first, len(self.windows) - 1):
                start, end = self.windows[index]
                yield Span(start + weeks * self.week, end + weeks * self.week)
            first = self.weekly

    def windows_until(self, time: int) -> list[Span]:
        """The windows that start by `time`."""
        return list(takewhile(lambda window: window.start <= time, self.windows_from(0)))

    def brewing_windows(self, time: int) -> list[BrewingWindow]:
        """The starts up to `time`, and at least one. The calendar must have room."""
        time = max(time, self.fit(0))
        return [
            BrewingWindow(start, min(end - self.room, time), start - self.worked(start))
            for start, end in self.windows_until(time)
            if start + self.room <= end
        ]

    def count_windows(self, time: int) -> int:
        """About how many windows start by `time`."""
        weeks, index = self._locate(time)
        return 1 + index + weeks * (len(self.windows) - 1 - self.weekly)

    def fit(self, time: int) -> int:
        """The first start of a brew from `time` on. The calendar must have room."""
        windows = self.windows_from(time)
        return next(max(time, start) for start, end in windows if max(time, start) + self.room <= end)

    def worked(self, time: int) -> int:
        """The working time before that moment."""
        weeks, index = self._locate(time)
        within = max(0, time - weeks * self.week - self.windows[index].start)
        return weeks * self.weekly_work + self.worked_before[index] + within

    def after_work(self, time: int, work: int) -> int:
        """The first open moment by which that much working time has passed since `time`."""
        work += self.worked(time)
        weeks = max(0, work - self.worked_before[self.weekly]) // self.weekly_work if self.week else 0
        work -= weeks * self.weekly_work
        index = bisect_right(self.worked_before, work) - 1
        return weeks * self.week + self.windows[index].start + work - self.worked_before[index]

    def most_brews(self, since: int, until: int) -> int:
        """How many brews fit between these moments. The cycle must not be 0."""
        start, end = next(self.windows_from(since))
        in_first = max(0, min(end, until) - max(start, since)) // self.cycle
        return in_first + (self._brews_by(until) - self._brews_by(end) if end < until else 0)

    @cached_property
    def _brews_before(self) -> list[int]:
        return [0, *accumulate((end - start) // self.cycle for start, end in self.windows[:-1])]

    def _brews_by(self, time: int) -> int:
        (weeks, index), before = self._locate(time), self._brews_before
        within = max(0, time - weeks * self.week - self.windows[index].start) // self.cycle
        return weeks * (before[-1] - before[self.weekly]) + before[index] + within

    def _locate(self, time: int) -> tuple[int, int]:
        """The first window that ends after `time`: how many weeks it lies after a listed one, and which."""
        weeks = max(0, time - self.windows[self.weekly].start) // self.week if self.week else 0
        return weeks, bisect_right(self.windows, time - weeks * self.week, key=lambda window: window.end)


def merged(spans: Sequence[Span]) -> tuple[Span, ...]:
    """The spans in order, with those that overlap joined."""
    joined: list[Span] = []
    for span in sorted(spans):
        if joined and span.start < joined[-1].end:
            joined[-1] = Span(joined[-1].start, max(joined[-1].end, span.end))
        else:
            joined.append(span)
    return tuple(joined)


def gaps(spans: Sequence[Span], since: int, until: int) -> Iterator[Span]:
    """The time from `since` to `until` that the spans, which are in order, leave free."""
    for start, end in (*spans, Span(until, until)):
        if since < min(start, until):
            yield Span(since, min(start, until))
        since = max(since, end)
