"""Iterated greedy on all workers, after beam search where the shop is a plain flow shop."""

import numpy as np

from cpmodels.budget import STEP_SECONDS, Budget
from cpmodels.search.kernels import compiling_off_the_clock
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.annealing import search_by_annealing
from cpmodels.search.shop.starts.dispatching import starting_point
from heuristics.arrays import Ints
from heuristics.shop.data import MAKESPAN, MAX_TARDINESS
from heuristics.shop.flow.beam import beam_search
from heuristics.shop.flow.greedy import BEST, iterate, new_greedy
from heuristics.shop.flow.line import BYPASS, Line, job_order_of, sequencing_of, to_line

# How many cells of the job-by-stage matrix can be visited in one step.
WORK_PER_STEP = 6_000_000
MAX_BEAM_BYTES = 200_000_000
TUNE = dict(temp=0.04, sumtemp=1.0, beam=0.6)


def search_flow_line(search: ShopSearch, budget: Budget) -> None:
    run = search.run
    line = to_line(search.arrays) if search.instance.tasks else None
    if line is None:
        return search_by_annealing(search, budget)
    search.load_decoder()
    start = job_order_of(search.arrays, starting_point(search).order)
    beam_suits = _suits_beam_search(search, line)
    with compiling_off_the_clock(run):
        iterate(line, new_greedy(line, start, 0, rebuild=True), 0, 0.0)
        if beam_suits:
            list(beam_search(line.duration[:2], 1, np.inf))
    if beam_suits and "flow" not in search.memory:
        _greedy(search, line, 0, budget.share(0.02))
        share = budget.share(TUNE["beam"])
        run.on_all_workers(lambda worker: _widening_beams(search, line, worker, share))
    run.on_all_workers(lambda worker: _greedy(search, line, worker, budget))
    search.memory["flow"] = True
    return None


def _suits_beam_search(search: ShopSearch, line: Line) -> bool:
    instance = search.instance
    extras = (line.jobs.arrival, line.jobs.delivery, line.ready, line.setup, line.duration == BYPASS)
    return instance.goal.makespan_only and not any(map(np.any, extras)) and 2 < len(instance.jobs) < 2**15


def _offer(search: ShopSearch, order: Ints) -> None:
    search.offer_sequencing(sequencing_of(search.arrays, order))


def _widening_beams(search: ShopSearch, line: Line, worker: int, budget: Budget) -> None:
    """Each beam is four times as wide as the last, or as wide as the time left allows."""
    jobs, stages = line.duration.shape
    width, widest = 1 + worker, MAX_BEAM_BYTES // (20 * jobs + 40 * stages) // search.run.options.workers
    while search.run.best and not budget.over:
        began, cutoff = budget.clock.now(), float(search.run.best.measures["makespan"])
        for order in beam_search(line.duration, width, cutoff):
            budget.clock.spend(STEP_SECONDS * width * (jobs + 30) * stages / (3 * WORK_PER_STEP))
            if order is not None:
                _offer(search, order)
            elif budget.over:
                return
        affordable = 0.85 * width * budget.seconds_left / max(budget.clock.now() - began, 1e-6)
        if affordable < width or width >= widest:
            return
        width = min(widest, int(affordable) if affordable < 20 * width else 4 * width)


def _greedy(search: ShopSearch, line: Line, worker: int, budget: Budget) -> None:
    run, (jobs, stages) = search.run, line.duration.shape
    order = job_order_of(search.arrays, starting_point(search).order)
    fresh = not search.memory.get("built") or bool(worker and not search.memory.get("flow") and False)
    greedy = new_greedy(line, order, run.seed_for(worker), rebuild=fresh)
    work = jobs * stages * (1 if greedy.by_makespan else 3 + jobs / 40) + 200
    weight = line.weight
    mean = line.duration[line.duration != BYPASS].mean()
    maxima = weight[MAKESPAN] + weight[MAX_TARDINESS]
    temperature = mean * TUNE["temp"] * (maxima + (weight.sum() - maxima) * jobs * TUNE["sumtemp"])
    offered = np.inf
    for progress in budget.steps():
        iterate(line, greedy, int(WORK_PER_STEP / work) + 1, temperature * (2 * (1 - progress) if TUNE.get("cool") else 1))
        if greedy.costs[BEST] < offered:
            offered = greedy.costs[BEST]
            search.memory["built"] = True
            _offer(search, greedy.best)
