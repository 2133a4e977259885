"""A first plan in plain Python, which needs no compiler. Its score also sizes the models."""

from bisect import bisect_right, insort
from collections.abc import Iterator, Sequence

from cpmodels.core.brewery.instance import CLEAN, Brewhouse, Instance, divide_up
from cpmodels.core.brewery.model_size import ModelSize, model_size_for, serial_length
from cpmodels.core.brewery.plant_state import PlantState, after_brew, next_start
from cpmodels.core.brewery.timetable import Batch, Timetable, score_of


def greedy_plan(instance: Instance, width: int, template: Sequence[Batch] = ()) -> Timetable | None:
    """Follow the worts, tanks and brewhouses of `template` while they are of use, then meet what demand is
    left with batches on at most `width` brewhouses each.

    Without an template this finds a plan whenever there is one, unless no batch can follow a stop.
    """
    builder = _Builder(instance)
    for batch in template:
        houses = [h for h in batch.shares() if h in instance.worts[batch.wort].houses]
        if houses and builder.state.demand[batch.wort] and builder.state.yeast_allows(batch.wort):
            builder.add(batch.wort, batch.tank, houses, batch.stop is not None)
    while any(builder.state.demand):
        wort = builder.next_wort()
        if wort is None:
            return None
        houses = builder.houses_for(wort)[:width]
        builder.add(wort, builder.tank_for(wort, houses[0]), houses)
    if instance.last_start is not None and any(batch.stop is not None for batch in builder.batches):
        return None
    return Timetable(tuple(builder.batches), builder.emptied)


def greedy_plans(instance: Instance) -> Iterator[Timetable]:
    """A batch on few brewhouses saves washes, and one on many fills its tank sooner, so both are tried."""
    for width in sorted({min(width, len(instance.houses)) for width in (1, 2, 4)}):
        if timetable := greedy_plan(instance, width):
            yield timetable


def first_model_size(instance: Instance, most_slots: int | None = None) -> ModelSize:
    """A size that holds an optimal plan, if there is any plan and the size is `complete`."""
    horizon = min((score_of(instance, timetable) for timetable in greedy_plans(instance)), default=None)
    # The greedy rule fails only if no batch can follow a stop, or the only yeast has a limit.
    if horizon is None and instance.last_start is not None:
        # By then each tank holds at most one batch that is still to be finished.
        horizon = max(0, instance.last_start) + serial_length(instance, len(instance.tanks))
    elif horizon is None:
        horizon = serial_length(instance, instance.batches_left or 0)
    return model_size_for(instance, horizon, most_slots)


class _Builder:
    """Appends batches to a plan, each as early as the rules allow."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.state = PlantState(instance)
        self.batches: list[Batch] = []
        self._line: list[int] = []
        self._empty = [tank.ready for tank in instance.tanks]
        by_ripeness = sorted(instance.fermenting, key=lambda batch: batch.ripe)
        starts = {batch: self._transfer(batch.tank, batch.ripe) for batch in by_ripeness}
        self.emptied = tuple(starts[batch] for batch in instance.fermenting)

    def next_wort(self) -> int | None:
        """The wort that can start first, and of those the one with the most demand left for each brewhouse.

        If a yeast limit rules out all that are in demand, any other wort is brewed to end the yeast's run.
        """
        state, worts = self.state, self.instance.worts
        allowed = [w for w in self.instance.makeable if state.yeast_allows(w)]

        def urgency(w: int) -> tuple[int, float]:
            start = min(next_start(state.houses[h], w) for h in worts[w].houses)
            return start, -state.demand[w] / len(worts[w].houses)

        if not all(worts[w].houses for w, left in enumerate(state.demand) if left):
            return None
        return min([w for w in allowed if state.demand[w]] or allowed, key=urgency, default=None)

    def houses_for(self, wort: int) -> list[int]:
        """The brewhouses that yield something, soonest first; only the best if batches are scarce."""
        houses, best = self.state.houses, self.instance.best_output(wort)
        least = best if self.instance.batches_left is not None else min(1, best)
        useful = [h for h in self.instance.worts[wort].houses if houses[h].output >= least]
        return sorted(useful, key=lambda h: next_start(houses[h], wort) + houses[h].cycle)

    def tank_for(self, wort: int, house: int) -> int:
        """Of the tanks that are free first, the largest that leads to the least surplus."""
        tanks, brewhouse = self.instance.tanks, self.state.houses[house]
        if self.instance.batches_left is not None:
            return min(range(len(tanks)), key=lambda t: (-tanks[t].capacity, self._empty[t]))
        start = max(self.state.now, next_start(brewhouse, wort), min(self._empty))
        brews = divide_up(self.state.demand[wort], brewhouse.output or 1)
        free = {tanks[t].capacity: t for t, empty in enumerate(self._empty) if empty <= start}
        return free[
            min(free, key=lambda size: (size + self.instance.in_whole_tanks(max(0, brews - size)), -size))
        ]

    def add(self, wort: int, tank: int, houses: Sequence[int], stop_first: bool = False) -> None:
        state, rule = self.state, self.state.stop
        brewhouses = {h: state.houses[h] for h in houses}
        earliest, stop = max(state.now, self._empty[tank]), None
        brews = self._brew(wort, tank, brewhouses, earliest)
        if rule and (stop_first or min(start for _, start in brews) >= rule.last + rule.max_gap):
            brewhouses = {h: house._replace(wort=CLEAN) for h, house in brewhouses.items()}
            brews = self._brew(wort, tank, brewhouses, max(earliest, rule.earliest + rule.duration))
            stop = min(start for _, start in brews) - rule.duration
        batch = Batch(wort, tank, brews, 0, stop)
        ripe = batch.end(self.instance) + self.instance.worts[wort].fermentation
        self.batches.append(batch._replace(transfer=self._transfer(tank, ripe)))
        state.add(batch)

    def _brew(
        self, wort: int, tank: int, brewhouses: dict[int, Brewhouse], earliest: int
    ) -> tuple[tuple[int, int], ...]:
        """Each brew goes where it ends first."""
        brewhouses, brews = dict(brewhouses), []
        for _ in range(self.instance.tanks[tank].capacity):
            end, h = min(
                (max(earliest, next_start(house, wort)) + house.cycle, h) for h, house in brewhouses.items()
            )
            brews.append((h, end - brewhouses[h].cycle))
            brewhouses[h] = after_brew(brewhouses[h], wort, end - brewhouses[h].cycle)
        return tuple(brews)

    def _transfer(self, tank: int, ripe: int) -> int:
        """Book the earliest gap on the transfer line, and return its start."""
        start, length, line = max(ripe, self.instance.line_ready), self.instance.transfer, self._line
        index = bisect_right(line, start - length)
        while index < len(line) and line[index] < start + length:
            start, index = line[index] + length, index + 1
        insort(line, start)
        self._empty[tank] = max(self._empty[tank], start + length)
        return start
