"""Lower bounds on a brewery's score, each from one resource: brewhouses, tanks or the transfer line."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from itertools import accumulate, combinations

from cpmodels.core.brewery.instance import Instance, divide_up
from cpmodels.core.brewery.plant_state import next_start
from cpmodels.core.brewery.timetable import Delivery, completions, tardiness

# Stands for any number of brews, where a time of zero sets no limit.
UNLIMITED = 10**18
# `by_tank_supply` holds for any moment. It tries about this many, spread evenly.
SAMPLED_MOMENTS = 200
# The bound on tardiness tries every order of up to this many worts at a time.
ORDERED_WORTS = 8


def lower_bound(instance: Instance, upper_bound: int) -> int:
    """A score that no plan beats. The search for it ends at `upper_bound`."""
    if instance.by_tardiness:
        return instance.reached + _tardiness_bound(instance, upper_bound)
    bound = max(instance.reached, _line_bound(instance))
    if instance.wanted:
        plant = _Relaxation(instance, upper_bound)
        bound = max(bound, plant.by_tank_time(), *map(plant.by_brewhouses, _groups(instance)))
        bound = max(bound, plant.by_tank_supply() + plant.tail(instance.wanted))
    return bound


def outlasts_last_start(instance: Instance) -> bool:
    """A proof of infeasibility: the demand needs batches that start after `instance.last_start`."""
    if instance.last_start is None or not instance.wanted:
        return False
    plant = _Relaxation(instance, upper_bound=0)
    return plant.started(instance.last_start) < sum(plant.brews.values())


def _tardiness_bound(instance: Instance, upper_bound: int) -> int:
    """Worts that are brewed already wait only to ripen. The others compete for the brewhouses and tanks."""
    dues = instance.dues
    ripening = (
        Delivery(max(batch.ripe, instance.line_ready) + instance.transfer, batch.wort, batch.output)
        for batch in instance.fermenting
    )
    plant = _Relaxation(instance, max(dues.values(), default=0) + upper_bound)
    brew_by = {w: dues[w] - plant.tail([w]) for w in instance.wanted if w in dues}
    urgent_first = sorted(brew_by.items(), key=lambda item: item[1])
    in_groups = sum(
        _in_the_best_order(plant, dict(urgent_first[first : first + ORDERED_WORTS]))
        for first in range(0, len(brew_by), ORDERED_WORTS)
    )
    # The nth wort to be brewed in full follows the brews of the n smallest, and at best is the nth due.
    fewest = accumulate(sorted(plant.brews[w] for w in brew_by))
    in_turn = sum(
        max(0, plant.brewing_end(instance.useful_houses, brews, 0) - due)
        for brews, (_, due) in zip(fewest, urgent_first, strict=True)
    )
    return tardiness(instance, completions(instance, ripening)) + max(in_groups, in_turn)


def _in_the_best_order(plant: "_Relaxation", brew_by: dict[int, int]) -> int:
    """Dynamic programming over sets: the last of some worts to be brewed in full follows all their brews."""
    alone = {w: plant.worts_brewed([w]) for w in brew_by}
    least: dict[frozenset[int], int] = {frozenset(): 0}
    for count in range(1, len(brew_by) + 1):
        for worts in combinations(brew_by, count):
            end, group = plant.worts_brewed(worts), frozenset(worts)
            least[group] = min(least[group - {w}] + max(0, max(end, alone[w]) - brew_by[w]) for w in worts)
    return least[frozenset(brew_by)]


def _groups(instance: Instance) -> set[tuple[int, ...]]:
    """Worts that compete: those confined to some brewhouses, and those that ferment at least so long."""
    worts, wanted = instance.worts, instance.wanted
    confined = {frozenset(worts[w].houses) for w in wanted}
    times = {worts[w].fermentation for w in wanted} if instance.until_transferred else {0}
    return {tuple(w for w in wanted if houses.issuperset(worts[w].houses)) for houses in confined} | {
        tuple(w for w in wanted if worts[w].fermentation >= time) for time in times
    }


def _line_bound(instance: Instance) -> int:
    """The transfer line as a single machine with release dates.

    If the score ends with the last brew, one batch for each tank need not have been transferred by then.
    """
    ripe = [batch.ripe for batch in instance.fermenting]
    batches = instance.fewest_batches_in_all
    if batches:
        first_full = min(instance.tank_ready) + min(instance.fill_times.values())
        ripe += [first_full + instance.shortest_rest - instance.transfer] * batches
    ripe.sort()
    if not instance.until_transferred:
        ripe = ripe[: max(0, len(ripe) - len(instance.tanks))]
    end = 0
    for time in ripe:
        end = max(end, time, instance.line_ready) + instance.transfer
    return end


class _Relaxation:
    """Relaxations that each keep one kind of resource. Every `by_` method returns a lower bound."""

    def __init__(self, instance: Instance, upper_bound: int) -> None:
        self.instance = instance
        self.upper_bound = upper_bound
        self.brews = {w: instance.in_whole_tanks(instance.fewest_brews(w)) for w in instance.wanted}
        self.tanks = Counter(
            zip((tank.capacity for tank in instance.tanks), instance.tank_ready, strict=True)
        )
        self.first_brew = [self._first_brew(h) for h in range(len(instance.houses))]
        self.cheapest_reset = [self._cheapest_reset(h) for h in range(len(instance.houses))]

    def tail(self, worts: Sequence[int]) -> int:
        """The least time from the last brew of these worts until the moment that the objective looks at."""
        instance = self.instance
        fermentation = min(instance.worts[w].fermentation for w in worts)
        return 0 if instance.objective == "brewing_end" else fermentation + instance.transfer

    def by_brewhouses(self, worts: Sequence[int]) -> int:
        return self.worts_brewed(worts) + self.tail(worts)

    def worts_brewed(self, worts: Sequence[int]) -> int:
        """The worts' brews fit on the brewhouses that can make them."""
        instance = self.instance
        houses = {h for w in worts for h in instance.worts[w].houses}
        brews, demand = sum(self.brews[w] for w in worts), sum(instance.worts[w].demand for w in worts)
        return self.brewing_end(houses, brews, demand)

    def brewing_end(self, houses: Collection[int], brews: int, demand: int) -> int:
        """When these brewhouses can have made that many brews and that much, with the stops that it takes."""
        instance, stops = self.instance, self._stops_for(brews)

        def fits(time: int) -> bool:
            made = {h: self._house_brews(h, time, stops) for h in houses}
            output = sum(count * instance.houses[h].output for h, count in made.items())
            return sum(made.values()) >= brews and output >= demand and self._finished(time) >= brews

        return self._earliest(fits)

    def by_tank_supply(self) -> int:
        """At any moment, the brews that the tanks or an overdue stop have held back are still to be made."""
        instance, brews, stop = self.instance, sum(self.brews.values()), self.instance.stop
        moments = sorted(set(instance.tank_ready))
        moments = [
            *moments[:: len(moments) // SAMPLED_MOMENTS + 1],
            *range(0, self.upper_bound, self.upper_bound // SAMPLED_MOMENTS + 1),
        ]
        late = [(moment, brews - self.started(moment - 1)) for moment in moments]
        if stop:
            late.append((stop.earliest + stop.duration, brews - self.started(stop.last + stop.max_gap - 1)))
        return max((self._brewed(moment, left) for moment, left in late if left > 0), default=0)

    def by_tank_time(self) -> int:
        """Energetic reasoning: a brew takes up tank room while its batch fills, ferments and leaves.

        If the score ends with the last brew, one load of every tank is exempt from all but the filling.
        """
        instance = self.instance
        fill = min(instance.fill_times.values())
        exempt = 0 if instance.until_transferred else sum(tank.capacity for tank in instance.tanks)
        needed = 0
        for w in sorted(instance.wanted, key=lambda w: -instance.worts[w].fermentation):
            resting = max(0, self.brews[w] - exempt)
            exempt -= self.brews[w] - resting
            needed += self.brews[w] * fill + resting * (instance.worts[w].fermentation + instance.transfer)
        return self._earliest(
            lambda time: sum(n * size * max(0, time - at) for (size, at), n in self.tanks.items()) >= needed
        )

    def _earliest(self, suffices: Callable[[int], bool]) -> int:
        return bisect_left(range(self.upper_bound), True, key=suffices)

    def _brewed(self, since: int, brews: int) -> int:
        """When all brewhouses together can have made that many brews, if they begin at `since`."""
        houses = self.instance.houses
        around_the_clock = since + self.instance.fastest_fill(brews)
        if not self.instance.has_calendars or not all(house.cycle for house in houses):
            return around_the_clock
        in_working_time = self._earliest(lambda time: sum(h.most_brews(since, time) for h in houses) >= brews)
        return max(around_the_clock, in_working_time)

    def _turnover(self, size: int, span: int) -> int:
        """The brews of the batches that one tank can start from 0 up to and at `span`."""
        turn = self.instance.fill_times[size] + self.instance.shortest_rest
        if span < 0:
            return 0
        return size * (span // turn + 1) if turn else UNLIMITED

    def _finished(self, time: int) -> int:
        """The most brews in batches that are complete by then."""
        fill = self.instance.fill_times
        return sum(n * self._turnover(size, time - fill[size] - at) for (size, at), n in self.tanks.items())

    def started(self, time: int) -> int:
        """The most brews in batches that start by then. A tank is reused only if it was filled in time."""
        filled_by = time - self.instance.shortest_rest
        brewed = sum(self._house_brews(h, filled_by, 0) for h in range(len(self.instance.houses)))
        first_uses = sum(n * size for (size, at), n in self.tanks.items() if at <= time)
        return first_uses + min(brewed, self._finished(filled_by))

    def _stops_for(self, brews: int) -> int:
        """The fewest stops that so many brews need.

        A batch may run on past `max_gap`, so only the tanks limit what can start between two stops.
        """
        stop = self.instance.stop
        if stop is None or self.instance.last_start is not None:
            return 0
        span = stop.max_gap - stop.duration - 1
        between_stops = sum(n * self._turnover(size, span) for (size, _), n in self.tanks.items())
        after_first_stop = brews - self.started(stop.last + stop.max_gap - 1)
        return max(0, divide_up(after_first_stop, between_stops))

    def _house_brews(self, h: int, time: int, stops: int) -> int:
        """The most brews by then."""
        house, brews = self.instance.houses[h], self._around_the_clock(h, time, stops)
        if brews and house.calendar and house.cycle:
            return min(brews, house.most_brews(self.first_brew[h], time))
        return brews

    def _around_the_clock(self, h: int, time: int, stops: int) -> int:
        """The most brews if the brewhouse never closed. Each stop takes time, and spares a short wash."""
        house, stop, start = self.instance.houses[h], self.instance.stop, self.first_brew[h]
        if stop:
            start = max(start, min(start, stop.earliest) + stops * stop.duration)
        if time < start:
            return 0
        if not house.cycle:
            return UNLIMITED
        run = house.every * house.cycle
        beyond = time - start - (stops + 1) * run
        if not run or beyond <= 0:
            return (time - start) // house.cycle
        runs, rest = divmod(beyond, self.cheapest_reset[h] + run)
        return (stops + 1 + runs) * house.every + max(0, rest - self.cheapest_reset[h]) // house.cycle

    def _worts_on(self, h: int) -> list[int]:
        return [w for w, wort in enumerate(self.instance.worts) if h in wort.houses]

    def _first_brew(self, h: int) -> int:
        house, stop = self.instance.houses[h], self.instance.stop
        starts = [next_start(house, w) for w in self._worts_on(h)]
        if stop and starts:
            starts.append(max(house.ready, stop.earliest + stop.duration))
        return max(min(starts, default=UNLIMITED), min(self.instance.tank_ready))

    def _cheapest_reset(self, h: int) -> int:
        """The quickest way to end a run of brews: a short wash, a change of wort or a stop."""
        house, stop, worts = self.instance.houses[h], self.instance.stop, self._worts_on(h)
        if not house.every:
            return 0
        resets = [house.short_wash, *(house.washes[v][w] for v in worts for w in worts if v != w)]
        if stop:
            resets.append(stop.duration)
        return min(resets)
