"""A brewery as the solvers take it: indices for names, and whole numbers for times and quantities."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from cpmodels.core.brewery.calendar import FOREVER, Calendar, Span

# In place of the wort that a brewhouse last held: it has not brewed yet, or a stop has left it clean.
# These index the last two rows of `Brewhouse.washes`.
FRESH = -1
CLEAN = -2


def divide_up(amount: int, size: int) -> int:
    """The quotient rounded up, exactly."""
    return -(-amount // size)


class Wort(NamedTuple):
    """`houses` are the brewhouses that can make the wort. A yeast limit of 0 leaves none.

    The `too_slow` ones would be among them, if a brew fitted in their shifts. `demand` is what is still to be
    brewed, and `owed` what is still to leave the tanks. A wort has a `due` only if it can add to the score.
    """

    name: str
    demand: int
    yeast: int
    fermentation: int
    houses: tuple[int, ...]
    too_slow: tuple[int, ...]
    due: int | None
    owed: int


class Brewhouse(NamedTuple):
    """`washes[before][wort]` is 0 on the diagonal. A short wash is due after `every` brews, unless that is 0.

    The brewhouse last held `wort`, and has made `run` brews since its last wash. Without a `calendar` it is
    always open.
    """

    name: str
    cycle: int
    output: int
    ready: int
    washes: Sequence[Sequence[int]]
    every: int
    short_wash: int
    calendar: Calendar | None
    wort: int = FRESH
    run: int = 0

    def start_after(self, ready: int, wash: int, earliest: int = 0) -> int:
        """The first start of a brew, from `earliest` on, after a wash that may begin at `ready`."""
        if self.calendar is None:
            return max(earliest, ready + wash)
        return self.calendar.fit(max(earliest, self.calendar.after_work(ready, wash)))

    def most_brews(self, since: int, until: int) -> int:
        """How many brews fit between these moments, without washes. The cycle must not be 0."""
        if self.calendar is None:
            return max(0, until - since) // self.cycle
        return self.calendar.most_brews(since, until)


class Tank(NamedTuple):
    """A tank takes `capacity` brews, and is empty from `ready` on. Its `downtime` is in order."""

    name: str
    capacity: int
    ready: int
    downtime: tuple[Span, ...]

    def next_downtime(self, start: int) -> Span:
        """The downtime before which a batch that starts then has to be gone."""
        return next((span for span in self.downtime if span.end > start), Span(FOREVER, FOREVER))


class Yeast(NamedTuple):
    """At most `limit` batches in a row use it. `run` of them precede the first to be planned."""

    name: str
    limit: int | None
    run: int = 0


class StopRule(NamedTuple):
    """The general stop. The next may begin at `earliest`."""

    duration: int
    min_gap: int
    max_gap: int
    last: int
    earliest: int


class Fermenting(NamedTuple):
    """A batch that was brewed before replanning. It may leave from `ripe`, and must be `gone_by` then."""

    tank: int
    ripe: int
    gone_by: int
    wort: int
    output: int


class Names(NamedTuple):
    """The index of each name."""

    worts: dict[str, int]
    houses: dict[str, int]
    tanks: dict[str, int]


@dataclass(frozen=True)
class Instance:
    """A time is `scale` times the user's. The last four fields are what replanning inherits.

    No batch starts before `now`, no transfer before `line_ready`, and no score is below `reached`.
    """

    worts: Sequence[Wort]
    houses: Sequence[Brewhouse]
    tanks: Sequence[Tank]
    yeasts: Sequence[Yeast]
    transfer: int
    stop: StopRule | None
    objective: Literal["brewing_end", "transfer_end", "tardiness"]
    scale: int
    quantity_scale: int
    now: int = 0
    line_ready: int = 0
    reached: int = 0
    fermenting: Sequence[Fermenting] = ()

    @property
    def until_transferred(self) -> bool:
        return self.objective == "transfer_end"

    @property
    def by_tardiness(self) -> bool:
        return self.objective == "tardiness"

    @cached_property
    def has_calendars(self) -> bool:
        return any(house.calendar for house in self.houses) or any(tank.downtime for tank in self.tanks)

    @cached_property
    def dues(self) -> dict[int, int]:
        return {w: wort.due for w, wort in enumerate(self.worts) if wort.due is not None}

    @cached_property
    def useful_houses(self) -> list[int]:
        """Those that can make some wort."""
        return sorted({h for wort in self.worts for h in wort.houses})

    @cached_property
    def names(self) -> Names:
        parts: list[Sequence[Wort | Brewhouse | Tank]] = [self.worts, self.houses, self.tanks]
        return Names(*({each.name: index for index, each in enumerate(part)} for part in parts))

    @cached_property
    def makeable(self) -> list[int]:
        return [w for w, wort in enumerate(self.worts) if wort.houses]

    @cached_property
    def wanted(self) -> list[int]:
        return [w for w, wort in enumerate(self.worts) if wort.demand]

    @cached_property
    def tank_ready(self) -> list[int]:
        """The earliest that each tank can take a batch."""
        ready = [max(tank.ready, self.now) for tank in self.tanks]
        for batch in self.fermenting:
            ready[batch.tank] = max(ready[batch.tank], max(batch.ripe, self.line_ready) + self.transfer)
        return ready

    @cached_property
    def batches_left(self) -> int | None:
        """The most batches there can be, if all worts share one limited yeast. Two can always alternate."""
        yeasts = [self.yeasts[y] for y in {self.worts[w].yeast for w in self.makeable}]
        if len(yeasts) != 1 or yeasts[0].limit is None:
            return None
        return yeasts[0].limit - yeasts[0].run

    @cached_property
    def last_start(self) -> int | None:
        """The latest start of any batch, if a stop lasts so long that none could follow it."""
        stop = self.stop
        return stop.last + stop.max_gap - 1 if stop and stop.duration >= stop.max_gap else None

    def best_output(self, wort: int) -> int:
        return max((self.houses[h].output for h in self.worts[wort].houses), default=0)

    def fewest_brews(self, wort: int) -> int:
        return divide_up(self.worts[wort].demand, self.best_output(wort) or 1)

    def fewest_batches(self, wort: int) -> int:
        return divide_up(self.fewest_brews(wort), self.largest_tank)

    @cached_property
    def fewest_batches_in_all(self) -> int:
        return sum(map(self.fewest_batches, self.wanted))

    @cached_property
    def largest_tank(self) -> int:
        return max((tank.capacity for tank in self.tanks), default=1)

    def in_whole_tanks(self, brews: int) -> int:
        """That many brews, rounded up to fill whole tanks. Far beyond any demand, nothing is rounded."""
        enough = self._tank_sums >> brews
        lowest_set_bit = enough & -enough
        return brews + max(0, lowest_set_bit.bit_length() - 1)

    @cached_property
    def _tank_sums(self) -> int:
        """Subset sums as a bit set: bit n is set if tanks, each used any number of times, take n brews."""
        most = max(map(self.fewest_brews, self.wanted), default=0) + self.largest_tank
        sums, mask = 1, (2 << most) - 1
        for size in self.fill_times:
            while size <= most:
                sums, size = (sums | sums << size) & mask, 2 * size
        return sums

    def fastest_fill(self, brews: int) -> int:
        """The least time in which all brewhouses together make that many brews."""
        cycles = [house.cycle for house in self.houses]
        if not all(cycles) or not cycles:
            return 0
        times = range(brews * min(cycles))
        return bisect_left(times, brews, key=lambda time: sum(time // cycle for cycle in cycles))

    @cached_property
    def fill_times(self) -> dict[int, int]:
        """`fastest_fill` of each tank size."""
        return {size: self.fastest_fill(size) for size in sorted({tank.capacity for tank in self.tanks})}

    @cached_property
    def shortest_rest(self) -> int:
        """The least time from a batch's last brew until its tank is empty."""
        return min((self.worts[w].fermentation for w in self.makeable), default=0) + self.transfer
