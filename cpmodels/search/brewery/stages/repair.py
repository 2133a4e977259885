"""LNS for a brewery: some batches are freed, and the CP-SAT model solves for them."""

from collections.abc import Callable
from functools import partial
from random import Random

from cpmodels.base.budget import Budget
from cpmodels.core.brewery.model_size import size_for_repair
from cpmodels.core.brewery.timetable import Batch, Timetable, score_of
from cpmodels.cpsat.brewery.building import build_model
from cpmodels.cpsat.brewery.hints import hint_decisions
from cpmodels.cpsat.brewery.reading import read_timetable
from cpmodels.cpsat.brewery.variables import Pin
from cpmodels.cpsat.solver import REPAIR_PARAMETERS, solve_model
from cpmodels.search.brewery.context import BrewerySearch
from cpmodels.search.lns import Neighbourhood, Repair, run_lns

# Given the list and a size, the positions to free.
Choice = Callable[[tuple[Batch, ...], int, Random], set[int]]

FIRST_SIZE = 3
# A repair moves a brew by at most this many of its brewhouse's shifts.
REACH = 3
MOST_WINDOWS = 20_000


def a_run(batches: tuple[Batch, ...], size: int, random: Random) -> set[int]:
    """Batches in a row. The end of the list, where the score is made, comes up most."""
    first = max(0, min(random.randrange(len(batches) + size), len(batches) - size))
    return set(range(first, min(first + size, len(batches))))


def some_tanks(batches: tuple[Batch, ...], size: int, random: Random) -> set[int]:
    return _grouped([batch.tank for batch in batches], size, random)


def some_worts(batches: tuple[Batch, ...], size: int, random: Random) -> set[int]:
    return _grouped([batch.wort for batch in batches], size, random)


CHOICES: dict[str, Choice] = {"run": a_run, "tanks": some_tanks, "worts": some_worts}


def improve_by_lns(search: BrewerySearch, budget: Budget) -> None:
    run = search.run
    if run.best is None or not run.best.batches:
        return
    if not fits_in_a_repair(search, run.best):
        return
    largest = max(FIRST_SIZE, len(run.best.batches))
    neighbourhoods = [
        Neighbourhood(name, partial(_repair, search, choose), FIRST_SIZE, largest)
        for name, choose in CHOICES.items()
    ]
    with run.stage("lns"):
        run_lns(run, neighbourhoods, budget)


def fits_in_a_repair(search: BrewerySearch, timetable: Timetable) -> bool:
    """A model lists every shift up to its horizon."""
    instance = search.instance
    horizon = size_for_repair(instance, timetable).horizon
    return (
        sum(house.calendar.count_windows(horizon) for house in instance.houses if house.calendar)
        <= MOST_WINDOWS
    )


def pins_around(batches: tuple[Batch, ...], freed: set[int]) -> list[Pin | None]:
    """Batches above the first freed one keep their times; the others may shift."""
    return [None if b in freed else Pin(batch, timed=b < min(freed)) for b, batch in enumerate(batches)]


def _grouped(keys: list[int], size: int, random: Random) -> set[int]:
    """The positions of random keys, a key at a time, up to `size` of them."""
    order = random.sample(sorted(set(keys)), len(set(keys)))
    return set(sorted(range(len(keys)), key=lambda index: (order.index(keys[index]), random.random()))[:size])


def _repair(
    search: BrewerySearch, choose: Choice, timetable: Timetable, size: int, random: Random, budget: Budget
) -> Repair[Timetable]:
    instance, batches = search.instance, timetable.batches
    freed = choose(batches, size, random)
    pins = pins_around(batches, freed)
    # Now and then the freed batches may become one more, or one fewer.
    growth, where = random.choice((-1, 0, 0, 0, 0, 1)), random.choice(sorted(freed))
    pins[where : where + 1] = [None] * (1 + growth)
    model_size = size_for_repair(instance, timetable)
    model = build_model(instance, model_size, budget, pins=pins, reach=REACH, own_block=search.own_block)
    # Most repairs cannot move the score, but any can let a brewhouse finish sooner.
    model.cp.minimize(len(model.house_ends) * model.score + sum(model.house_ends))
    if growth == 0:
        hint_decisions(model, timetable)
    outcome = solve_model(
        model.cp,
        budget,
        seed=random.randrange(2**31),
        parameters=REPAIR_PARAMETERS,
        user_parameters=search.run.options.cpsat_parameters,
    )
    if outcome.values is None:
        return Repair(exhausted=outcome.exhausted)
    repaired = read_timetable(model, outcome.values)
    return Repair(repaired, score_of(instance, repaired), outcome.exhausted)
