"""A timetable as a solution hint, or as a branching order."""

from itertools import zip_longest
from typing import Any

from ortools.sat.python.cp_model import CHOOSE_FIRST, SELECT_MAX_VALUE, SELECT_MIN_VALUE, IntVar

from cpmodels.core.brewery.timetable import Timetable
from cpmodels.cpsat.brewery.variables import BreweryModel


def hint_decisions(model: BreweryModel, timetable: Timetable) -> None:
    """Hint every decision of a timetable that fits the new model. The rest follows; see `complete_hint`."""
    hints: list[tuple[IntVar, int]] = list(zip(model.emptied, timetable.emptied, strict=True))
    for slot, batch in zip_longest(model.slots, timetable.batches):
        hints.append((slot.used, batch is not None))
        if batch is None:
            continue
        hints += [(chosen, w == batch.wort) for w, chosen in slot.worts.items()]
        hints += [(chosen, t == batch.tank) for t, chosen in slot.tanks.items()]
        hints += [(slot.transfer, batch.transfer), (slot.stops, batch.stop is not None)]
        if batch.stop is not None:
            hints.append((slot.latest_stop, batch.stop))
        starts = batch.shares()
        hints += [(share.brews, len(starts.get(h, ()))) for h, share in slot.shares.items()]
        hints += [(slot.shares[h].start, times[0]) for h, times in starts.items()]
        for h, times in starts.items():
            hints += zip(slot.shares[h].starts, times, strict=False)
    constants = (model.true.index, model.false.index)
    values = {variable.index: int(value) for variable, value in hints if variable.index not in constants}
    model.cp.proto.solution_hint.vars.extend(list(values))
    model.cp.proto.solution_hint.values.extend(list(values.values()))


def branch_along(model: BreweryModel, timetable: Timetable) -> None:
    """For a fixed search: fill the slots in order and early, like the timetable where that is allowed."""
    for slot, batch in zip_longest(model.slots, timetable.batches):
        preferred: list[Any] = [slot.worts[batch.wort], slot.tanks[batch.tank]] if batch else [~slot.used]
        preferred += [*slot.worts.values(), *slot.tanks.values()]
        if batch:
            preferred += [slot.shares[h].brews for h in batch.shares()]
        model.cp.add_decision_strategy(preferred, CHOOSE_FIRST, SELECT_MAX_VALUE)
        shares = slot.shares.values()
        rest = [slot.stops, *(share.brews for share in shares), *(share.start for share in shares)]
        rest += [start for share in shares for start in share.starts]
        model.cp.add_decision_strategy(
            [*rest, slot.latest_stop, slot.transfer], CHOOSE_FIRST, SELECT_MIN_VALUE
        )
