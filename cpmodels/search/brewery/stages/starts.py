"""Runs the compiled searches on all workers, in slices, and offers what they find."""

import math
from collections.abc import Callable

from cpmodels.base.budget import Budget
from cpmodels.brewery.consistency import MAX_BREWS
from cpmodels.core.brewery.greedy import greedy_plans
from cpmodels.core.brewery.instance import Brewhouse, Instance
from cpmodels.core.brewery.timetable import Timetable, score_of
from cpmodels.search.brewery.context import BrewerySearch
from cpmodels.search.brewery.stages.arrays import Arrays
from cpmodels.search.kernels import compiling_off_the_clock
from cpmodels.search.stepping import Walker, run_in_steps
from heuristics.arrays import NEVER
from heuristics.brewery import annealing, grasp
from heuristics.brewery.data import WORT
from heuristics.randomness import new_rng

# A slice decodes about this many brews, where a batch counts as several more.
WORK_PER_SLICE = 2_000_000
# Looking up shifts and downtime makes that about this many times slower.
CALENDAR_COST = 3
# Temperatures, in the time that the whole plant takes for one brew.
HOTTEST, COLDEST = 0.6, 0.08


def run_annealing(search: BrewerySearch, budget: Budget) -> None:
    run, instance = search.run, search.instance
    start = run.best or min(greedy_plans(instance), key=lambda plan: score_of(instance, plan), default=None)
    if start is None:
        return
    arrays = Arrays(instance, _rows(instance, start))
    plant, moves = arrays.plant, _plans_per_slice(instance)
    unit = 1 / sum(_open_share(house) / max(1, house.cycle) for house in instance.houses)

    def new_state() -> annealing.Annealer:
        return annealing.new_annealer(arrays.batch_list(start), arrays.rows, unit)

    def new_walker(worker: int) -> Walker:
        space, state, rng = arrays.workspace(), new_state(), new_rng(run.seed_for(worker))

        def step(progress: float) -> float:
            temperature = unit * HOTTEST * (COLDEST / HOTTEST) ** progress
            annealing.anneal(plant, space, state, rng, moves, temperature, unit)
            return _found(state.counters[annealing.BEST_SCORE])

        def propose_best() -> None:
            rows = space.record.row[: state.counters[annealing.BEST_COUNT]]
            search.propose(arrays.timetable(space, state.best[rows, WORT]))

        return Walker(step, propose_best)

    with compiling_off_the_clock(run):
        annealing.anneal(plant, arrays.workspace(), new_state(), new_rng(0), 0, unit, unit)
    run_in_steps(run, search.renewed(budget), new_walker)


def run_grasp(search: BrewerySearch, budget: Budget) -> None:
    """The first construction runs as plain Python, so that there is a plan before the compiler starts."""
    run, instance = search.run, search.instance
    arrays = Arrays(instance, _rows(instance))
    plant, plans = arrays.plant, _plans_per_slice(instance)

    def new_walker(worker: int, kernel: Callable[..., object] = grasp.grasp, count: int = plans) -> Walker:
        space, state, rng = arrays.workspace(), grasp.new_grasp(arrays.rows), new_rng(run.seed_for(worker))

        def step(_progress: float) -> float:
            kernel(plant, space, state, rng, count)
            return _found(state.counters[grasp.BEST_SCORE])

        def propose_best() -> None:
            search.propose(arrays.timetable(space, state.best[: state.counters[grasp.BEST_COUNT], WORT]))

        return Walker(step, propose_best)

    first = new_walker(0, getattr(grasp.grasp, "py_func", grasp.grasp), count=1)
    if first.step(0) < math.inf:
        first.offer_best()
    if not budget.over:
        with compiling_off_the_clock(run):
            new_walker(0, count=0).step(0)
        run_in_steps(run, budget, new_walker)


def _open_share(house: Brewhouse) -> float:
    calendar = house.calendar
    return calendar.weekly_work / calendar.week if calendar and calendar.week else 1


def _found(score: int) -> float:
    return score if score < NEVER else math.inf


def _rows(instance: Instance, start: Timetable | None = None) -> int:
    """Enough for the demand in the smallest tanks at the lowest yield, with a filler after each batch."""
    smallest = min(tank.capacity for tank in instance.tanks)
    least = min(house.output for house in instance.houses if house.output)
    batches = sum(instance.worts[w].demand // (least * smallest) + 1 for w in instance.wanted)
    return 2 * max(min(batches, MAX_BREWS), len(start.batches) if start else 0) + 4


def _plans_per_slice(instance: Instance) -> int:
    brews = sum(map(instance.fewest_brews, instance.wanted))
    batches = instance.fewest_batches_in_all
    work = 50 + brews + batches * (8 + len(instance.houses) + len(instance.tanks) // 16)
    return max(2, WORK_PER_SLICE // (work * CALENDAR_COST if instance.has_calendars else work))
