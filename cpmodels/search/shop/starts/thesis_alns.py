"""The thesis's ALNS as a warm start, with CP-SAT where it calls CPLEX."""

from contextlib import suppress
from random import Random

from cpmodels.base.budget import Budget, OutOfTimeError
from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.subproblem import with_order
from cpmodels.core.shop.timetable import Timetable
from cpmodels.cpsat.shop.building import build_model
from cpmodels.cpsat.shop.hints import hint_decisions
from cpmodels.cpsat.shop.reading import read_timetable
from cpmodels.cpsat.solver import complete_hint, solve_model
from cpmodels.search.kernels import compiling_off_the_clock
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.building import Builder, load_builder
from cpmodels.search.shop.starts.dispatching import starting_point
from cpmodels.search.shop.starts.stepping import decodings_per_step
from heuristics.papers.alns.search import ITERATIONS, SEGMENT, iterate, new_alns
from heuristics.papers.moves import random_jobs

# The thesis gives each exact search 100 s. A shorter budget is shared out among those of one run.
EXACT_SECONDS = 100.0
EXACT_CALLS = ITERATIONS // SEGMENT + 1
# The thesis's problems have fewer tasks than this. In a larger one, an exact search frees only so many.
MOST_FREED = 400


def alns(search: ShopSearch, budget: Budget) -> None:
    """The best schedule, s* in the thesis, is the run's. After 1,000 iterations it starts a new round."""
    run, shop, scale = search.run, search.kept(Builder).shop, search.instance.scale
    random = Random(run.seed_for(0))
    start = random_jobs(shop, random.getrandbits(31))
    search.kept(Builder).offer(start)
    if budget.over or not search.instance.open_tasks:
        return
    state = new_alns(shop, start, scale, random.getrandbits(31), afresh=True)
    load_builder(search)
    with compiling_off_the_clock(run):
        iterate(shop, state, 0, 0)

    seconds = min(EXACT_SECONDS, budget.seconds_left / EXACT_CALLS)
    # An iteration passes over all tasks once for each one that it puts back.
    longest_job = max(len(job.tasks) for job in search.instance.jobs)
    iterations = max(1, 4 * decodings_per_step(search) // longest_job)
    for _ in budget.steps():
        assert run.best is not None
        new_best = iterate(shop, state, run.best.measures["makespan"], iterations)
        if new_best:
            search.kept(Builder).offer(state.current.sequencing)
        done = int(state.iteration[0])
        if new_best or (done and done % SEGMENT == 0):
            with suppress(OutOfTimeError):
                _search_exactly(search, run.best, budget.share(at_most=seconds), random, hinted=done > 0)
        if done == ITERATIONS:
            state = new_alns(shop, starting_point(search), scale, random.getrandbits(31))


def _search_exactly(
    search: ShopSearch, best: Timetable, budget: Budget, random: Random, hinted: bool
) -> None:
    instance = _part_to_search(search.instance, best, random)
    model = build_model(instance, budget, upper_bound=search.run.score)
    # CP-SAT stays close to a hint, however poor, so the random first schedule is only a cut-off.
    is_whole = instance is search.instance
    if hinted or not is_whole:
        hint_decisions(model, best)
        complete_hint(model.cp, budget)
    outcome = solve_model(
        model.cp,
        budget,
        workers=search.run.options.workers,
        seed=random.getrandbits(31),
        on_solution=lambda values: search.offer(read_timetable(model, values)),
    )
    if outcome.bound is not None and is_whole:
        search.run.raise_bound(outcome.bound * model.coarseness)


def _part_to_search(instance: Instance, best: Timetable, random: Random) -> Instance:
    """All of the problem or, if it is large, a run of tasks that are close in time."""
    if instance.open_tasks <= MOST_FREED:
        return instance
    by_start = sorted(
        (task for task in best.order if task not in instance.constants), key=best.start.__getitem__
    )
    first = random.randint(0, len(by_start) - MOST_FREED)
    return with_order(instance, best, kept=by_start[:first], later=by_start[first + MOST_FREED :])
