"""A first plan in plain Python, which needs no compiler. Its score also sizes the models."""

from bisect import bisect_right, insort
from collections.abc import Iterator, Sequence

from cpmodels.core.brewery.calendar import FOREVER
from cpmodels.core.brewery.horizon import serial_length
from cpmodels.core.brewery.instance import CLEAN, Brewhouse, Instance, divide_up
from cpmodels.core.brewery.model_size import ModelSize, model_size_for, worst_score
from cpmodels.core.brewery.plant_state import PlantState, after_brew, next_start
from cpmodels.core.brewery.timetable import Batch, Timetable, score_of


def greedy_plan(
    instance: Instance, width: int, template: Sequence[Batch] = (), *, by_due: bool = False
) -> Timetable | None:
    """Follow the worts, tanks and brewhouses of `template` while they are of use, then meet what demand is
    left with batches on at most `width` brewhouses each.

    Without a template this finds a plan whenever there is one, unless no batch can follow a stop, or
    batches from before a replan compete for the line ahead of their tanks' downtime.
    """
    builder = _Builder(instance)
    leaving = zip(instance.fermenting, builder.emptied, strict=True)
    if any(start + instance.transfer > batch.gone_by for batch, start in leaving):
        return None
    for batch in template:
        houses = [h for h in batch.shares() if h in instance.worts[batch.wort].houses]
        if houses and builder.state.demand[batch.wort] and builder.state.yeast_allows(batch.wort):
            builder.add(batch.wort, batch.tank, houses, batch.stop is not None)
    while any(builder.state.demand):
        wort = builder.next_wort(by_due)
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
        for by_due in (True, False) if instance.dues else (False,):
            if timetable := greedy_plan(instance, width, by_due=by_due):
                yield timetable


def first_model_size(instance: Instance, most_slots: int | None = None) -> ModelSize:
    """A size that holds an optimal plan, if there is any plan and the size is `complete`."""
    score = min((score_of(instance, timetable) for timetable in greedy_plans(instance)), default=None)
    if score is None:
        score = worst_score(instance, _end_of_some_plan(instance))
    return model_size_for(instance, score, most_slots)


def _end_of_some_plan(instance: Instance) -> int:
    """If there is any plan, one is over by then."""
    if instance.last_start is not None:
        # By the last start each tank holds at most one batch that is still to be finished.
        return serial_length(instance, len(instance.tanks), since=instance.last_start)
    with_fillers = 2 * instance.fewest_batches_in_all
    return serial_length(instance, with_fillers if instance.batches_left is None else instance.batches_left)


class _Builder:
    """Appends batches to a plan, each as early as the rules allow."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.state = PlantState(instance)
        self.batches: list[Batch] = []
        self._line: list[int] = []
        self._empty = [tank.ready for tank in instance.tanks]
        by_urgency = sorted(instance.fermenting, key=lambda batch: (batch.gone_by, batch.ripe))
        starts = {batch: self._transfer(batch.tank, batch.ripe) for batch in by_urgency}
        self.emptied = tuple(starts[batch] for batch in instance.fermenting)

    def next_wort(self, by_due: bool) -> int | None:
        """The wort that can start first, and of those the one with the most demand left for each brewhouse.

        With `by_due`, the wort that has to be brewed soonest for its due date goes before these.
        If a yeast limit rules out all that are in demand, any other wort is brewed to end the yeast's run.
        """
        state, worts = self.state, self.instance.worts
        allowed = [w for w in self.instance.makeable if state.yeast_allows(w)]

        def urgency(w: int) -> tuple[int, int, float]:
            start = min(next_start(state.houses[h], w) for h in worts[w].houses)
            due = worts[w].due
            brewed_by = due - worts[w].fermentation if by_due and due is not None else FOREVER
            return brewed_by, start, -state.demand[w] / len(worts[w].houses)

        if not all(self.instance.best_output(w) for w, left in enumerate(state.demand) if left):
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
        usable = [self._usable_from(t, wort, brewhouse) for t in range(len(tanks))]
        start = next_start(brewhouse, wort, max(self.state.now, min(usable)))
        brews = divide_up(self.state.demand[wort], brewhouse.output or 1)
        free = {tanks[t].capacity: t for t, empty in enumerate(usable) if empty <= start}
        return free[
            min(free, key=lambda size: (size + self.instance.in_whole_tanks(max(0, brews - size)), -size))
        ]

    def add(self, wort: int, tank: int, houses: Sequence[int], stop_first: bool = False) -> None:
        """A batch that would still be in its tank when downtime begins waits until that is over."""
        instance, earliest = self.instance, max(self.state.now, self._empty[tank])
        while True:
            batch = self._batch(wort, tank, houses, earliest, stop_first)
            ripe = batch.end(instance) + instance.worts[wort].fermentation
            downtime = instance.tanks[tank].next_downtime(batch.start)
            if self._gap_on_line(ripe) + instance.transfer <= downtime.start:
                break
            earliest = downtime.end
        self.batches.append(batch._replace(transfer=self._transfer(tank, ripe)))
        self.state.add(batch)

    def _usable_from(self, tank: int, wort: int, house: Brewhouse) -> int:
        """When the tank is empty, and past any downtime that a batch from that brewhouse would run into."""
        instance, time = self.instance, self._empty[tank]
        rest = instance.worts[wort].fermentation + instance.transfer
        for downtime in instance.tanks[tank].downtime:
            if time < downtime.end:
                brews = self._brew(wort, tank, {0: house}, max(time, self.state.now))
                if brews[-1][1] + house.cycle + rest <= downtime.start:
                    break
                time = downtime.end
        return time

    def _batch(self, wort: int, tank: int, houses: Sequence[int], earliest: int, stop_first: bool) -> Batch:
        """The batch's brews, after a stop if one is due. Its transfer is left open."""
        rule, stop = self.state.stop, None
        brewhouses = {h: self.state.houses[h] for h in houses}
        brews = self._brew(wort, tank, brewhouses, earliest)
        if rule and (stop_first or min(start for _, start in brews) >= rule.last + rule.max_gap):
            brewhouses = {h: house._replace(wort=CLEAN) for h, house in brewhouses.items()}
            brews = self._brew(wort, tank, brewhouses, max(earliest, rule.earliest + rule.duration))
            stop = min(start for _, start in brews) - rule.duration
        return Batch(wort, tank, brews, 0, stop)

    def _brew(
        self, wort: int, tank: int, brewhouses: dict[int, Brewhouse], earliest: int
    ) -> tuple[tuple[int, int], ...]:
        """Each brew goes where it ends first."""
        brewhouses, brews = dict(brewhouses), []
        for _ in range(self.instance.tanks[tank].capacity):
            end, h = min(
                (next_start(house, wort, earliest) + house.cycle, h) for h, house in brewhouses.items()
            )
            brews.append((h, end - brewhouses[h].cycle))
            brewhouses[h] = after_brew(brewhouses[h], wort, end - brewhouses[h].cycle)
        return tuple(brews)

    def _gap_on_line(self, ripe: int) -> int:
        """The start of the earliest gap on the transfer line."""
        start, length, line = max(ripe, self.instance.line_ready), self.instance.transfer, self._line
        index = bisect_right(line, start - length)
        while index < len(line) and line[index] < start + length:
            start, index = line[index] + length, index + 1
        return start

    def _transfer(self, tank: int, ripe: int) -> int:
        """Book the earliest gap on the line, and return its start."""
        start = self._gap_on_line(ripe)
        insort(self._line, start)
        self._empty[tank] = max(self._empty[tank], start + self.instance.transfer)
        return start
