"""Breaks ties in tardiness, which sees neither needless batches nor work that is put off for no reason."""

from collections.abc import Sequence
from functools import partial
from random import Random

from cpmodels.base.budget import Budget
from cpmodels.core.brewery.instance import Instance
from cpmodels.core.brewery.model_size import size_until
from cpmodels.core.brewery.timetable import Timetable, end_of, score_of
from cpmodels.cpsat.brewery.building import build_model
from cpmodels.cpsat.brewery.hints import hint_decisions
from cpmodels.cpsat.brewery.reading import read_timetable
from cpmodels.cpsat.brewery.variables import Pin
from cpmodels.cpsat.solver import REPAIR_PARAMETERS, solve_model
from cpmodels.search.brewery.context import BrewerySearch
from cpmodels.search.brewery.stages.repair import (
    CHOICES,
    FIRST_SIZE,
    REACH,
    Choice,
    fits_in_a_repair,
    pins_around,
)
from cpmodels.search.lns import Neighbourhood, Repair, run_lns
from cpmodels.search.run import Run

FEW_BREWS = 40


def compact(search: BrewerySearch, budget: Budget) -> None:
    """Look for a plan that is no more tardy and ends no later, and has less `sprawl`."""
    run, instance = search.run, search.instance
    if run.best is None or not run.best.batches or not fits_in_a_repair(search, run.best):
        return
    with run.stage("compact"):
        side = run.side_run()
        side.offer(run.best, sprawl(instance, run.best))
        try:
            _drop_and_advance(search, side, budget)
            size = len(run.best.batches)
            neighbourhoods = [
                Neighbourhood(name, partial(_repair, search, choose), FIRST_SIZE, max(FIRST_SIZE, size))
                for name, choose in CHOICES.items()
            ]
            run_lns(side, neighbourhoods, budget)
        finally:
            assert side.best
            run.prefer(side.best, score_of(instance, side.best))


def sprawl(instance: Instance, timetable: Timetable) -> int:
    """The sum of the times at which batches are brewed and leave. Each stop adds a step."""
    times = (batch.end(instance) + batch.transfer + (batch.stop is not None) for batch in timetable.batches)
    return sum(times) + sum(timetable.emptied)


def _drop_and_advance(search: BrewerySearch, side: Run[Timetable], budget: Budget) -> None:
    """Move the whole list forward, and then try it without each batch that the demand can spare."""
    instance = search.instance

    def try_without(dropped: int | None) -> None:
        assert side.best
        batches = side.best.batches
        pins = [Pin(batch) for b, batch in enumerate(batches) if b != dropped]
        found = _solve(search, side.best, pins, budget.share(0.5), hinted=dropped is None)
        if found.solution:
            side.offer(found.solution, found.score)

    try_without(None)
    assert side.best
    for b, batch in reversed(list(enumerate(side.best.batches))):
        made = sum(other.output(instance) for other in side.best.batches if other.wort == batch.wort)
        if made - batch.output(instance) >= instance.worts[batch.wort].demand:
            try_without(b)


def _repair(
    search: BrewerySearch, choose: Choice, timetable: Timetable, size: int, random: Random, budget: Budget
) -> Repair[Timetable]:
    if not timetable.batches:
        return Repair()
    pins = pins_around(timetable.batches, choose(timetable.batches, size, random))
    return _solve(search, timetable, pins, budget, hinted=True)


def _solve(
    search: BrewerySearch, timetable: Timetable, pins: Sequence[Pin | None], budget: Budget, *, hinted: bool
) -> Repair[Timetable]:
    instance, end = search.instance, end_of(search.instance, timetable)
    size = size_until(instance, len(pins), end)._replace(score_limit=score_of(instance, timetable))
    # A short list can afford to move any distance at once.
    reach = REACH if sum(len(batch.brews) for batch in timetable.batches) > FEW_BREWS else None
    model = build_model(instance, size, budget, pins=pins, reach=reach, own_block=search.own_block)
    for transfer in (*model.emptied, *(slot.transfer for slot in model.slots)):
        model.cp.add(transfer + instance.transfer <= end)
    model.cp.minimize(sum(slot.end + slot.transfer + slot.stops for slot in model.slots) + sum(model.emptied))
    if hinted:
        hint_decisions(model, timetable)
    outcome = solve_model(model.cp, budget, parameters=REPAIR_PARAMETERS)
    if outcome.values is None:
        return Repair(exhausted=outcome.exhausted)
    found = read_timetable(model, outcome.values)
    return Repair(found, sprawl(instance, found), outcome.exhausted)
