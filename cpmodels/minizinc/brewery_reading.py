"""A solution of the brewery's model as a timetable."""

from cpmodels.core.brewery.instance import Instance
from cpmodels.core.brewery.timetable import Batch, Timetable
from cpmodels.minizinc.running import Values


def read_timetable(instance: Instance, values: Values) -> Timetable:
    return Timetable(tuple(_batch(instance, values, b) for b, wort in enumerate(values.wort) if wort))


def _batch(instance: Instance, values: Values, b: int) -> Batch:
    return Batch(
        wort=values.wort[b] - 1,
        tank=values.tank[b] - 1,
        brews=tuple(
            (h, end - house.cycle)
            for h, house in enumerate(instance.houses)
            for end in values.free[b][h][1 : values.brews[b][h] + 1]
        ),
        transfer=values.transfer_start[b],
        stop=values.stop_start[b + 1] if values.stop_before[b] else None,
    )
