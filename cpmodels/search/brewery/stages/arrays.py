"""An instance as the heuristics take it, and their plans as timetables."""

from collections.abc import Iterable
from itertools import accumulate, islice

import numpy as np

from cpmodels.core.brewery.calendar import FOREVER, Calendar, Span
from cpmodels.core.brewery.instance import Instance, StopRule
from cpmodels.core.brewery.timetable import Batch, Timetable
from heuristics.arrays import NEVER, NONE, Ints, ints
from heuristics.brewery import data
from heuristics.brewery.data import Fermenting, Plant, PlantState, Workspace

NO_STOP = StopRule(duration=0, min_gap=NEVER, max_gap=NEVER, last=0, earliest=0)
ALWAYS_OPEN = Calendar([Span(0, FOREVER)], cycle=0)


class Arrays:
    """Lists have room for `rows` batches. `tanks` holds the instance's tanks in the heuristics' order."""

    def __init__(self, instance: Instance, rows: int) -> None:
        self.instance = instance
        self.rows = rows
        self.tanks = sorted(range(len(instance.tanks)), key=lambda t: instance.tanks[t].capacity)
        self.sizes = sorted({tank.capacity for tank in instance.tanks})
        self.plant = self._plant()
        self._opening = self._initial_state()

    def workspace(self) -> Workspace:
        batches = self.instance.fermenting
        fermenting = Fermenting(
            ripe=_array(batch.ripe for batch in batches),
            gone_by=_array(batch.gone_by for batch in batches),
            wort=_array(batch.wort for batch in batches),
            output=_array(batch.output for batch in batches),
        )
        return data.new_workspace(self.plant, self._opening, fermenting, self.rows)

    def batch_list(self, timetable: Timetable) -> Ints:
        batches = ints(len(timetable.batches), data.COLUMNS)
        for row, batch in zip(batches, timetable.batches, strict=True):
            lead, *helpers = dict.fromkeys(house for house, _ in batch.brews)
            row[data.WORT], row[data.LEAD] = batch.wort, lead
            row[data.SIZE] = self.sizes.index(len(batch.brews))
            row[data.HELPERS] = sum({1 << house % data.BITS for house in helpers})
        return batches

    def timetable(self, space: Workspace, worts: Ints) -> Timetable:
        """The plan in the workspace's record, whose batches are of these worts."""
        record, brewed = space.record, space.state.scalars[data.BREWED]
        brews = zip(record.brew_house[:brewed].tolist(), record.brew_start[:brewed].tolist(), strict=True)
        batches = []
        for b, wort in enumerate(worts.tolist()):
            tank, stop = self.tanks[record.tank[b]], int(record.stop[b])
            own = tuple(islice(brews, self.instance.tanks[tank].capacity))
            batches.append(Batch(wort, tank, own, int(record.transfer[b]), None if stop == NONE else stop))
        return Timetable(tuple(batches), tuple(record.transfer[self.rows :].tolist()))

    def _plant(self) -> Plant:
        instance, stop = self.instance, self.instance.stop or NO_STOP
        worts, houses = instance.worts, instance.houses
        capacities = [instance.tanks[t].capacity for t in self.tanks]
        rates = np.array([1 / max(1, house.cycle) for house in houses])
        calendars, windows = _calendars(instance)
        downtime = [instance.tanks[t].downtime for t in self.tanks]
        return Plant(
            demand=_array(wort.demand for wort in worts),
            best_output=_array(
                instance.best_output(w) if wort.houses else NONE for w, wort in enumerate(worts)
            ),
            yeast=_array(wort.yeast for wort in worts),
            yeast_limit=_array(NEVER if yeast.limit is None else yeast.limit for yeast in instance.yeasts),
            fermentation=_array(wort.fermentation for wort in worts),
            suits=np.array([[h in wort.houses for h in range(len(houses))] for wort in worts], np.int64),
            cycle=_array(house.cycle for house in houses),
            output=_array(house.output for house in houses),
            washes=np.array([house.washes for house in houses], np.int64),
            every=_array(house.every for house in houses),
            short_wash=_array(house.short_wash for house in houses),
            capacity=_array(self.sizes),
            size_start=_array([*map(capacities.index, self.sizes), len(capacities)]),
            weight=rates / rates.sum(),
            transfer=instance.transfer,
            line_ready=instance.line_ready,
            stop_duration=stop.duration,
            min_gap=stop.min_gap,
            max_gap=stop.max_gap,
            until_transferred=instance.until_transferred,
            by_tardiness=instance.by_tardiness,
            due=_array(instance.dues.get(w, NEVER) for w in range(len(worts))),
            owed=_array(wort.owed for wort in worts),
            has_calendars=any(house.calendar for house in houses),
            calendars=calendars,
            windows=windows,
            downtime=np.array([span for spans in downtime for span in spans], np.int64).reshape(-1, 2),
            downtime_start=_array(accumulate(map(len, downtime), initial=0)),
        )

    def _initial_state(self) -> PlantState:
        instance, stop = self.instance, self.instance.stop or NO_STOP
        scalars = ints(data.FAULTS + 1)
        scalars[data.NOW], scalars[data.END] = instance.now, 0 if instance.by_tardiness else instance.reached
        scalars[data.LAST_STOP], scalars[data.NEXT_STOP] = stop.last, stop.earliest
        scalars[data.YEAST_RUN], scalars[data.YEAST] = max(
            (each.run, y) for y, each in enumerate(instance.yeasts)
        )
        occupants = {batch.tank: self.rows + index for index, batch in enumerate(instance.fermenting)}
        empty, edges = _array(instance.tank_ready[t] for t in self.tanks), self.plant.size_start
        return PlantState(
            scalars=scalars,
            ready=_array(house.ready for house in instance.houses),
            held=_array(house.wort for house in instance.houses),
            run=_array(house.run for house in instance.houses),
            busy=ints(len(instance.houses)),
            made=ints(len(instance.worts)),
            empty=empty,
            occupant=_array(occupants.get(t, NONE) for t in self.tanks),
            first_tank=_array(
                edges[s] + empty[edges[s] : edges[s + 1]].argmin() for s in range(len(self.sizes))
            ),
        )


def _calendars(instance: Instance) -> tuple[Ints, Ints]:
    """`Plant.calendars` and `Plant.windows`."""
    calendars, windows = [], list[tuple[int, int, int]]()
    for house in instance.houses:
        calendar, first = house.calendar or ALWAYS_OPEN, len(windows)
        windows += [
            (*span, worked) for span, worked in zip(calendar.windows, calendar.worked_before, strict=True)
        ]
        calendars.append((first, len(windows) - 1, first + calendar.weekly, calendar.week))
    return np.array(calendars, np.int64), np.array(windows, np.int64)


def _array(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)
