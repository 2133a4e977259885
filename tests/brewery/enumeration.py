"""Exhaustive search over tiny breweries with whole times. It shares no code with the package."""

from functools import cache
from itertools import product
from typing import NamedTuple

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class State(NamedTuple):
    houses: tuple  # (idle from, last wort or "fresh" or "clean", brews since a wash)
    tanks: tuple
    demand: tuple
    yeasts: tuple  # the yeasts of the current run
    line: frozenset
    start: int
    brewed: int
    stopped: int
    delivered: tuple = ()  # (transfer end, wort, amount) of the worts with a due date


def has_plan(brewery, limit, tardiness=None):
    """Whether some plan, of any number of batches, has an objective of at most `limit`.

    With `tardiness`, whether one that is brewed by `limit` is at most that tardy.
    """
    rule, transfer = brewery.stop, brewery.transfer
    houses = brewery.brewhouses

    @cache
    def completes(state):
        if tardiness is not None and least_tardiness(brewery, state, state.start) > tardiness:
            return False
        if not any(state.demand) and (
            tardiness is None or least_tardiness(brewery, state, 10**6) <= tardiness
        ):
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
            splits = (split for split in product(*counts) if sum(split) == tank.capacity)
            free = max(state.start, state.tanks[t])
            for split, opening in product(splits, {free, *(max(free, down.end) for down in tank.downtime)}):
                lines, spans = brew(state, wort, split, opening)
                start, end = min(spans)[0], max(end for _, end in spans)
                if end > limit or (rule and start >= state.stopped + rule.max_gap):
                    continue
                made = sum(brews * house.yield_ for brews, house in zip(split, houses, strict=True))
                demand = put(state.demand, w, max(0, state.demand[w] - made))
                for leaves in departures(state.line, end + wort.fermentation):
                    if any(start < down.end and down.start < leaves + transfer for down in tank.downtime):
                        continue
                    delivery = [(leaves + transfer, w, made)] if wort.due is not None else []
                    line = frozenset(time for time in (*state.line, leaves) if time + transfer > start)
                    tanks = put(state.tanks, t, leaves + transfer)
                    yield State(
                        lines,
                        tanks,
                        demand,
                        yeasts,
                        line,
                        start,
                        max(state.brewed, end),
                        state.stopped,
                        (*state.delivered, *delivery),
                    )

    def brew(state, wort, split, opening):
        lines, spans = [], []
        for house, brews, (ready, last, run) in zip(houses, split, state.houses, strict=True):
            for _ in range(brews):
                wash = 0
                if last != wort.name:
                    before = None if last == "fresh" else last
                    wash = house.washes.time(before, wort.name) if house.washes and last != "clean" else 0
                    run = 0
                elif house.short_wash and run == house.short_wash.every:
                    wash, run = house.short_wash.duration, 0
                begin = first_start(house.name, ready, wash, opening)
                ready, last, run = begin + house.cycle, wort.name, run + 1
                spans.append((begin, ready))
            lines.append((ready, last, run))
        return tuple(lines), spans

    @cache
    def first_start(name, ready, wash, opening):
        """Step by step: the wash takes open steps, and the brew a row of them."""
        house = next(house for house in houses if house.name == name)
        for time in range(ready, limit):
            fits = all(is_open(brewery, house, step) for step in range(time, time + house.cycle))
            if fits and not wash and time >= opening:
                return time
            if wash and is_open(brewery, house, time):
                wash -= 1
        return limit

    def departures(line, ripe):
        """Every time at which the tank could still be of use, and one later than that."""
        useful = [*range(ripe, limit - transfer + 1)]
        if tardiness is not None or any(tank.downtime for tank in brewery.tanks):
            # Here even the last transfers matter. Waiting only helps to let other tanks go first.
            useful = [*range(ripe, ripe + 2 * (len(brewery.tanks) - 1) * transfer + 1)]
            useful = [
                time for time in useful if brewery.objective != "transfer_end" or time + transfer <= limit
            ]
        free = [time for time in useful if all(abs(time - other) >= transfer for other in line)]
        free = free if transfer else free[:1]
        return free if brewery.objective != "brewing_end" else [*free, 10 * limit + 100]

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


def is_open(brewery, house, step):
    """The time unit is the day, and shifts are whole days."""
    if any(down.start <= step < down.end for down in house.downtime):
        return False
    return not house.shifts or any(DAYS[(brewery.start.weekday() + step) % 7] in s.days for s in house.shifts)


def least_tardiness(brewery, state, next_start):
    """What the plan's tardiness cannot fall below, if no further batch starts before `next_start`."""
    total = 0
    for w, wort in enumerate(brewery.worts):
        if wort.due is not None and wort.demand:
            own = [(time, amount) for time, of, amount in state.delivered if of == w]
            enough = [
                end for end, _ in own if sum(amount for time, amount in own if time <= end) >= wort.demand
            ]
            total += max(0, min([*enough, next_start + 1 + wort.fermentation + brewery.transfer]) - wort.due)
    return total


def put(items, index, value):
    return (*items[:index], value, *items[index + 1 :])
