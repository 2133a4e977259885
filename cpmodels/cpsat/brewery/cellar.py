"""Fermentation, the tanks and the transfer line."""

from ortools.sat.python.cp_model import IntervalVar

from cpmodels.core.brewery.calendar import FOREVER
from cpmodels.cpsat.brewery.variables import BreweryModel


def ferment(model: BreweryModel) -> None:
    """Fermentation begins when the last brew ends, and the batch leaves at once or later."""
    cp, instance = model.cp, model.instance
    for slot in model.each_slot():
        cp.add(slot.ripe == slot.end + sum(instance.worts[w].fermentation * x for w, x in slot.worts.items()))
        cp.add(slot.transfer >= slot.ripe)
        cp.add(slot.transfer >= instance.line_ready).only_enforce_if(slot.used)
        cp.add(slot.transfer == 0).only_enforce_if(~slot.used)
    for batch, transfer in zip(instance.fermenting, model.emptied, strict=True):
        cp.add(transfer >= max(batch.ripe, instance.line_ready))


def hold_tanks(model: BreweryModel) -> None:
    """A tank holds one batch at a time, from the batch's start until its transfer ends."""
    cp, instance = model.cp, model.instance
    stays: list[list[IntervalVar]] = [[] for _ in instance.tanks]
    emptied = {batch.tank: start for batch, start in zip(instance.fermenting, model.emptied, strict=True)}
    for slot in model.each_slot():
        length, end = model.integer(0, model.size.latest), slot.transfer + instance.transfer
        for t, chosen in slot.tanks.items():
            stays[t].append(cp.new_optional_interval_var(slot.start, length, end, chosen, ""))
            cp.add(slot.start >= instance.tank_ready[t]).only_enforce_if(chosen)
            if t in emptied:
                cp.add(slot.start >= emptied[t] + instance.transfer).only_enforce_if(chosen)
    for intervals in stays:
        cp.add_no_overlap(intervals)


def empty_tanks_for_downtime(model: BreweryModel) -> None:
    """A batch has left its tank when a downtime begins, or starts once that is over."""
    cp, instance = model.cp, model.instance
    for slot in model.each_slot():
        for t, chosen in slot.tanks.items():
            for start, end in instance.tanks[t].downtime:
                before = model.flag()
                cp.add_implication(before, chosen)
                cp.add(slot.transfer + instance.transfer <= start).only_enforce_if(before)
                cp.add(slot.start >= end).only_enforce_if(chosen, ~before)
    for batch, transfer in zip(instance.fermenting, model.emptied, strict=True):
        if batch.gone_by < FOREVER:
            cp.add(transfer + instance.transfer <= batch.gone_by)


def share_the_line(model: BreweryModel) -> None:
    """The line carries one batch at a time."""
    cp, length = model.cp, model.instance.transfer
    transfers = [(slot.transfer, slot.used) for slot in model.slots]
    transfers += [(start, model.true) for start in model.emptied]
    if length:
        cp.add_no_overlap(cp.new_optional_fixed_size_interval_var(t, length, on, "") for t, on in transfers)
