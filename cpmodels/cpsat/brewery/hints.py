"""A timetable as a hint to the model."""

from itertools import zip_longest

from ortools.sat.python.cp_model import IntVar

from cpmodels.brewery.timetable import Timetable
from cpmodels.cpsat.brewery.variables import BreweryModel


def hint_decisions(model: BreweryModel, timetable: Timetable) -> None:
    """Hint every decision of a timetable that fits the new model. The rest follows; see `complete_hint`."""
    hints: list[tuple[IntVar, int]] = list(zip(model.emptied, timetable.emptied, strict=True))
    for slot, lot in zip_longest(model.slots, timetable.lots):
        hints.append((slot.used, lot is not None))
        if lot is None:
            continue
        hints += [(chosen, w == lot.wort) for w, chosen in slot.worts.items()]
        hints += [(chosen, t == lot.tank) for t, chosen in slot.tanks.items()]
        hints += [(slot.transfer, lot.transfer), (slot.stops, lot.stop is not None)]
        if lot.stop is not None:
            hints.append((slot.latest_stop, lot.stop))
        starts = lot.shares()
        hints += [(share.brews, len(starts.get(h, ()))) for h, share in slot.shares.items()]
        hints += [(slot.shares[h].start, times[0]) for h, times in starts.items()]
    constants = (model.true.index, model.false.index)
    values = {variable.index: int(value) for variable, value in hints if variable.index not in constants}
    model.cp.proto.solution_hint.vars.extend(list(values))
    model.cp.proto.solution_hint.values.extend(list(values.values()))
