"""Exhaustive search over tiny breweries with whole times. It shares no code with the package."""

from functools import cache
from itertools import product
from typing import NamedTuple


class State(NamedTuple):
    houses: tuple  # (idle from, last wort or "fresh" or "clean", brews since a wash)
    tanks: tuple
    demand: tuple
    yeasts: tuple  # the yeasts of the current run
    line: frozenset
    start: int
    brewed: int
    stopped: int


def has_plan(brewery, limit):
    """Whether some plan, of any number of batches, has an objective of at most `limit`."""
    rule, transfer = brewery.stop, brewery.transfer
    houses = brewery.brewhouses

    @cache
    def completes(state):
        if not any(state.demand):
            return True
        room = sum(
            max(0, limit - max(ready, state.start)) // house.cycle * house.yield_
            for house, (ready, _, _) in zip(houses, state.houses, strict=True)
        )
        if room < sum(state.demand):
            return False
        return any(completes(after) for before in with_stops(state) for after in with_batch(before))

    def with_stops(state):
        yield state
        if rule:
            for begin in range(max(0, state.brewed, state.stopped + rule.min_gap), limit - rule.duration):
                clean = tuple((ready, "clean", 0) for ready, _, _ in state.houses)
                yield state._replace(houses=clean, start=begin + rule.duration, stopped=begin)

    def with_batch(state):
        for (w, wort), (t, tank) in product(enumerate(brewery.worts), enumerate(brewery.tanks)):
            yeasts = (*state.yeasts, wort.yeast) if wort.yeast in state.yeasts else (wort.yeast,)
            if len(yeasts) > brewery.yeast_limits.get(wort.yeast, len(yeasts)):
                continue
            counts = [range(tank.capacity + 1 if wort.suits(house.name) else 1) for house in houses]
            for split in (split for split in product(*counts) if sum(split) == tank.capacity):
                lines, spans = brew(state, wort, split, max(state.start, state.tanks[t]))
                start, end = min(spans)[0], max(end for _, end in spans)
                if end > limit or (rule and start >= state.stopped + rule.max_gap):
                    continue
                made = sum(count * house.yield_ for count, house in zip(split, houses, strict=True))
                demand = put(state.demand, w, max(0, state.demand[w] - made))
                for leaves in departures(state.line, end + wort.fermentation):
                    line = frozenset(time for time in (*state.line, leaves) if time + transfer > start)
                    tanks = put(state.tanks, t, leaves + transfer)
                    yield State(
                        lines, tanks, demand, yeasts, line, start, max(state.brewed, end), state.stopped
                    )

    def brew(state, wort, split, opening):
        lines, spans = [], []
        for house, count, (ready, last, run) in zip(houses, split, state.houses, strict=True):
            for _ in range(count):
                if last != wort.name:
                    before = None if last == "fresh" else last
                    ready += house.washes.time(before, wort.name) if house.washes and last != "clean" else 0
                    run = 0
                elif house.short_wash and run == house.short_wash.every:
                    ready, run = ready + house.short_wash.duration, 0
                begin = max(ready, opening)
                ready, last, run = begin + house.cycle, wort.name, run + 1
                spans.append((begin, ready))
            lines.append((ready, last, run))
        return tuple(lines), spans

    def departures(line, ripe):
        """Every time at which the tank could still be of use, and one later than that."""
        useful = [*range(ripe, limit - transfer + 1)]
        free = [time for time in useful if all(abs(time - other) >= transfer for other in line)]
        free = free if transfer else free[:1]
        return free if brewery.objective == "transfer_end" else [*free, 10 * limit + 100]

    return limit >= 0 and completes(
        State(
            houses=tuple((house.available_from, "fresh", 0) for house in houses),
            tanks=tuple(tank.available_from for tank in brewery.tanks),
            demand=tuple(wort.demand for wort in brewery.worts),
            yeasts=(),
            line=frozenset(),
            start=0,
            brewed=0,
            stopped=rule.last if rule else 0,
        )
    )


def put(items, index, value):
    return (*items[:index], value, *items[index + 1 :])
