"""The washes that a plan implies. A plan lists none, because the rules decide them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from cpmodels.base.fields import thousandths, unscaled
from cpmodels.brewery.closures import working_spans
from cpmodels.brewery.data import Brewery, Brewhouse
from cpmodels.brewery.schedule import Batch, Brew, BreweryPlan


class Wash(NamedTuple):
    """A wash, or a part of one, before a brew of `wort` in the batch of that index."""

    brewhouse: str
    kind: Literal["initial", "change", "short"]
    wort: str
    batch: int
    start: float
    end: float


class SequencedBrew(NamedTuple):
    """A brew in its brewhouse's sequence. `ready` is when the brewhouse fell idle before it.

    The `wash` is placed directly before the brew, whether or not the brewhouse is open then.
    """

    batch: int
    brew: Brew
    ready: float
    wash: Wash | None


@dataclass
class _BrewhouseState:
    house: Brewhouse
    ready: float
    wort: str | None = None
    clean: bool = False
    run: int = 0

    def wash_for(self, wort: str) -> tuple[Literal["initial", "change", "short"], float]:
        """The wash before one more brew, which is then counted."""
        washes, short = self.house.washes, self.house.short_wash
        before, clean = self.wort, self.clean
        self.wort, self.clean = wort, False
        if clean or before != wort:
            self.run = 1
            time = washes.time(before, wort) if washes and not clean else 0
            return "initial" if before is None else "change", time
        if short and self.run >= short.every:
            self.run = 1
            return "short", short.duration
        self.run += 1
        return "short", 0


def start_of(batch: Batch) -> float:
    return min((brew.start for brew in batch.brews), default=batch.transfer_start)


def end_of(batch: Batch) -> float:
    """When the tank is full and fermentation begins."""
    return max((brew.end for brew in batch.brews), default=batch.transfer_start)


def stop_positions(plan: BreweryPlan) -> list[int]:
    """For each stop, the index of the first batch that follows it."""
    starts = [start_of(batch) for batch in plan.batches]
    return [
        next((b for b, start in enumerate(starts) if start >= stop.end), len(starts)) for stop in plan.stops
    ]


def sequenced_brews(brewery: Brewery, plan: BreweryPlan) -> Iterator[SequencedBrew]:
    """Every brew on a known brewhouse, in list order."""
    states = {house.name: _BrewhouseState(house, house.available_from) for house in brewery.brewhouses}
    after_a_stop = set(stop_positions(plan))
    for b, batch in enumerate(plan.batches):
        if b in after_a_stop:
            for each in states.values():
                each.clean = True
        for brew in sorted(batch.brews, key=lambda brew: brew.start):
            if state := states.get(brew.brewhouse):
                kind, time = state.wash_for(batch.wort)
                start = unscaled(thousandths(brew.start) - thousandths(time), 1000)
                wash = Wash(brew.brewhouse, kind, batch.wort, b, start, brew.start) if time else None
                yield SequencedBrew(b, brew, state.ready, wash)
                state.ready = max(state.ready, brew.end)


def washes(brewery: Brewery, plan: BreweryPlan) -> list[Wash]:
    """The washes that take time, each in the last working time before its brew. Closed time splits one."""
    houses = {house.name: house for house in brewery.brewhouses}
    parts = []
    for _, brew, ready, wash in sequenced_brews(brewery, plan):
        if wash:
            spans, _ = wash_spans(brewery, houses[brew.brewhouse], wash, min(ready, wash.start))
            parts += [wash._replace(start=unscaled(a, 1000), end=unscaled(b, 1000)) for a, b in spans]
    return parts


def wash_spans(
    brewery: Brewery, house: Brewhouse, wash: Wash, ready: float
) -> tuple[list[tuple[int, int]], int]:
    """The working time from `ready` on that the wash takes, and how much it lacks. Both in thousandths."""
    spans, left = [], thousandths(wash.end) - thousandths(wash.start)
    for start, end in working_spans(brewery, house, thousandths(ready), thousandths(wash.end)):
        taken = min(left, end - start)
        spans.append((end - taken, end))
        left -= taken
        if not left:
            break
    return spans[::-1], left
