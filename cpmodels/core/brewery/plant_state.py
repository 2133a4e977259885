"""The state of the plant as batches are added to a plan, in plain Python."""

from collections.abc import Sequence
from dataclasses import replace

from cpmodels.core.brewery.instance import CLEAN, Brewhouse, Fermenting, Instance, Wort
from cpmodels.core.brewery.timetable import Batch, Delivery, completions, tardiness


def next_start(house: Brewhouse, wort: int, earliest: int = 0) -> int:
    """When, from `earliest` on, the brewhouse could begin a brew of that wort, washed as need be."""
    if house.wort != wort:
        wash = house.washes[house.wort][wort]
    else:
        wash = house.short_wash if house.every and house.run == house.every else 0
    return house.start_after(house.ready, wash, earliest)


def after_brew(house: Brewhouse, wort: int, start: int) -> Brewhouse:
    run = house.run + 1 if house.wort == wort and house.run != house.every else 1
    return house._replace(ready=start + house.cycle, wort=wort, run=run)


class PlantState:
    """The brewhouses, the demand that is left, the last `run` batches' `yeast`, and when a stop is due."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.houses = list(instance.houses)
        self.demand = [wort.demand for wort in instance.worts]
        self.yeast, self.run = next(
            ((y, each.run) for y, each in enumerate(instance.yeasts) if each.run), (0, 0)
        )
        self.stop = instance.stop
        self.now = instance.now

    def yeast_allows(self, wort: int) -> bool:
        yeast = self.instance.worts[wort].yeast
        return yeast != self.yeast or self.run != self.instance.yeasts[yeast].limit

    def hold_stop(self, start: int) -> None:
        assert self.stop
        end = start + self.stop.duration
        self.houses = [
            house._replace(ready=max(house.ready, end), wort=CLEAN, run=0) for house in self.houses
        ]
        self.stop = self.stop._replace(last=start, earliest=max(end, start + self.stop.min_gap))

    def add(self, batch: Batch) -> None:
        if batch.stop is not None:
            self.hold_stop(batch.stop)
        for h, start in sorted(batch.brews):
            self.houses[h] = after_brew(self.houses[h], batch.wort, start)
            self.demand[batch.wort] = max(0, self.demand[batch.wort] - self.houses[h].output)
        yeast = self.instance.worts[batch.wort].yeast
        self.yeast, self.run = yeast, self.run + 1 if yeast == self.yeast else 1
        self.now = max(self.now, batch.start)
        if self.stop:
            self.stop = self.stop._replace(earliest=max(self.stop.earliest, batch.end(self.instance)))


def remainder(instance: Instance, kept: Sequence[Batch], now: int, stop: int | None = None) -> Instance:
    """What is left to plan from `now`, after the kept batches and a `stop` that follows them.

    Their transfers stay if they began before `now`. The others come back as `fermenting`, in list order.
    """
    state, tanks, fermenting = PlantState(instance), list(instance.tanks), list(instance.fermenting)
    line_ready, ends, delivered = max(now, instance.line_ready), [instance.reached], []
    for batch in kept:
        state.add(batch)
        end, output = batch.end(instance), batch.output(instance)
        if batch.transfer < now:
            empty = batch.transfer + instance.transfer
            tanks[batch.tank] = tanks[batch.tank]._replace(ready=empty)
            line_ready = max(line_ready, empty)
            end = empty if instance.until_transferred else end
            delivered.append(Delivery(empty, batch.wort, output))
        else:
            ripe = end + instance.worts[batch.wort].fermentation
            gone_by = tanks[batch.tank].next_downtime(batch.start).start
            fermenting.append(Fermenting(batch.tank, ripe, gone_by, batch.wort, output))
        ends.append(end)
    if stop is not None:
        state.hold_stop(stop)
    reached = max(ends)
    if instance.by_tardiness:
        reached = instance.reached + tardiness(instance, completions(instance, delivered))
    return replace(
        instance,
        worts=[
            _left_of(wort, state.demand[w], sum(each.output for each in delivered if each.wort == w))
            for w, wort in enumerate(instance.worts)
        ],
        houses=state.houses,
        tanks=tanks,
        yeasts=[
            each._replace(run=state.run if y == state.yeast else 0) for y, each in enumerate(instance.yeasts)
        ],
        stop=state.stop and state.stop._replace(earliest=max(state.stop.earliest, now)),
        now=max(now, state.now),
        line_ready=line_ready,
        reached=reached,
        fermenting=fermenting,
    )


def _left_of(wort: Wort, demand: int, delivered: int) -> Wort:
    owed = max(0, wort.owed - delivered)
    return wort._replace(demand=demand, owed=owed, due=wort.due if owed else None)
