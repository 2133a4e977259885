"""Brewhouses with shifts or downtime. Washes count in working time, a clock that stands while closed."""

from itertools import pairwise

from ortools.sat.python.cp_model import IntVar

from cpmodels.core.brewery.instance import Brewhouse
from cpmodels.cpsat.brewery.variables import BreweryModel, Share


def brew_in_working_time(model: BreweryModel) -> None:
    """A share runs from the first to the last of its brews, each of which has a window as its domain."""
    cp = model.cp
    for slot in model.each_slot():
        for h, share in slot.shares.items():
            if not share.starts:
                continue
            cycle = model.instance.houses[h].cycle
            cp.add(share.start == share.starts[0]).only_enforce_if(share.used)
            cp.add(share.end == share.starts[-1] + cycle).only_enforce_if(share.used)
            cp.add(share.starts[0] == share.starts[0].domain.min()).only_enforce_if(~share.used)
            for (earlier, later), made in zip(pairwise(share.starts), share.made[1:], strict=True):
                cp.add(later >= earlier + cycle).only_enforce_if(made)
                cp.add(later == earlier).only_enforce_if(~made)
            cp.add(share.brews == sum(share.made))
            for made, next_made in pairwise(share.made):
                cp.add_implication(next_made, made)


def needs_own_clock(model: BreweryModel, h: int) -> bool:
    house = model.instance.houses[h]
    return h in model.windows and bool(house.every or any(map(any, house.washes)))


def in_working_time(model: BreweryModel, h: int, share: Share) -> Share:
    """The same share, with its times on the brewhouse's own clock."""
    cp, house = model.cp, model.instance.houses[h]
    starts = [_worked_before(model, h, start) for start in share.starts]
    end = model.integer(0, model.windows[h][-1].last_start + house.cycle)
    cp.add(end == starts[-1] + house.cycle)
    return Share(share.used, share.brews, starts[0], end, starts, share.made)


def wash_between_brews(model: BreweryModel, house: Brewhouse, share: Share, carried: IntVar) -> None:
    """Within a share, a short wash follows each brew that completes a run, `carried` brews included."""
    for brewed, (earlier, later) in enumerate(pairwise(share.starts), 1):
        due, completing = model.flag(), -brewed % house.every
        model.cp.add(carried != completing).only_enforce_if(~due)
        model.cp.add(later >= earlier + house.cycle + house.short_wash).only_enforce_if(
            due, share.made[brewed]
        )
        model.cp.add(carried == completing).only_enforce_if(due)


def _worked_before(model: BreweryModel, h: int, start: IntVar) -> IntVar:
    cp, calendar = model.cp, model.instance.houses[h].calendar
    assert calendar
    least, most = start.domain.min(), start.domain.max()
    if least == most:
        return cp.new_constant(calendar.worked(least))
    windows = [each for each in model.windows[h] if least <= each.first_start <= most]
    worked = model.integer(calendar.worked(least), calendar.worked(most))
    chosen = [model.flag() for _ in windows]
    cp.add_exactly_one(chosen)
    for (first, last, closed), inside in zip(windows, chosen, strict=True):
        cp.add_linear_constraint(start, first, last).only_enforce_if(inside)
        cp.add(worked == start - closed).only_enforce_if(inside)
    return worked
