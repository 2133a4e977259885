"""Each brewhouse works down the list, and carries its state from one slot to the next."""

from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar

from cpmodels.core.brewery.instance import CLEAN, Brewhouse
from cpmodels.cpsat.brewery.calendars import in_working_time, needs_own_clock, wash_between_brews
from cpmodels.cpsat.brewery.variables import BreweryModel, Share, Slot


class State(NamedTuple):
    """When a brewhouse falls idle, what it last held (one literal is true), and its brews since a wash."""

    ready: IntVar
    held: dict[int, IntVar]
    run: IntVar


def brew_and_wash(model: BreweryModel) -> None:
    """Each brewhouse brews in list order, and washes between worts and after every so many brews."""
    constant = model.cp.new_constant
    for h, house in enumerate(model.instance.houses):
        own_clock = needs_own_clock(model, h)
        ready = house.calendar.worked(house.ready) if house.calendar and own_clock else house.ready
        state = State(constant(ready), {house.wort: model.true}, constant(house.run))
        for slot in model.each_slot():
            if slot.stops is not model.false:
                state = state._replace(held=_either(model, slot.stops, {CLEAN: model.true}, state.held))
            if share := slot.shares.get(h):
                share = in_working_time(model, h, share) if own_clock else share
                _wait_for_wash(model, house, state, slot, share)
                run = _brew(model, house, state, slot, share)
                state = _after(model, house, state, State(share.end, slot.worts, run), share.used)
        model.house_ends.append(state.ready)


def _wait_for_wash(model: BreweryModel, house: Brewhouse, state: State, slot: Slot, share: Share) -> None:
    model.cp.add(share.start >= state.ready).only_enforce_if(share.used)
    for w, chosen in slot.worts.items():
        washes = [time * held for v, held in state.held.items() if (time := house.washes[v][w])]
        if washes:
            model.cp.add(share.start >= state.ready + sum(washes)).only_enforce_if(share.used, chosen)


def _brew(model: BreweryModel, house: Brewhouse, state: State, slot: Slot, share: Share) -> IntVar:
    """Give the share its length, short washes included. Return the brews since the last wash at its end."""
    cp, brewing = model.cp, house.cycle * share.brews
    if not house.every:
        if not share.starts:
            cp.add(share.end == share.start + brewing).only_enforce_if(share.used)
        return state.run
    continues, due = _continues(model, state, slot), model.flag()
    cp.add(state.run == house.every).only_enforce_if(due)
    cp.add(state.run < house.every).only_enforce_if(~due)
    cp.add(share.start >= state.ready + house.short_wash).only_enforce_if(share.used, continues, due)
    carried = model.integer(0, house.every - 1)
    cp.add(carried == state.run).only_enforce_if(continues, ~due)
    cp.add(carried == 0).only_enforce_if(due)
    cp.add(carried == 0).only_enforce_if(~continues)
    washes = model.integer(0, model.instance.largest_tank // house.every + 1)
    run = model.integer(1, house.every)
    cp.add(carried + share.brews == house.every * washes + run).only_enforce_if(share.used)
    if share.starts:
        wash_between_brews(model, house, share, carried)
    else:
        cp.add(share.end == share.start + brewing + house.short_wash * washes).only_enforce_if(share.used)
    return run


def _continues(model: BreweryModel, state: State, slot: Slot) -> IntVar:
    """Whether the slot's wort is the one that the brewhouse last held."""
    continues = model.flag()
    for w, chosen in slot.worts.items():
        model.cp.add(continues == state.held.get(w, 0)).only_enforce_if(chosen)
    return continues


def _after(model: BreweryModel, house: Brewhouse, idle: State, brewed: State, used: IntVar) -> State:
    if used is model.true:
        return brewed
    ready, run = model.integer(0, max(house.ready, model.size.horizon)), idle.run
    model.cp.add(ready >= idle.ready)
    model.cp.add(ready == brewed.ready).only_enforce_if(used)
    model.cp.add(ready == idle.ready).only_enforce_if(~used)
    if house.every:
        run = model.integer(0, house.every)
        model.cp.add(run == brewed.run).only_enforce_if(used)
        model.cp.add(run == idle.run).only_enforce_if(~used)
    return State(ready, _either(model, used, brewed.held, idle.held), run)


def _either(
    model: BreweryModel, condition: IntVar, then: dict[int, IntVar], otherwise: dict[int, IntVar]
) -> dict[int, IntVar]:
    """The one true literal of `then` if the condition holds, else that of `otherwise`."""
    result = {key: model.flag() for key in otherwise | then}
    model.cp.add_exactly_one(result.values())
    for case, options in ((condition, then), (~condition, otherwise)):
        for key, literal in options.items():
            model.cp.add_bool_or(~case, ~literal, result[key])
    return result
