"""Tabu search on all workers, which share one population.

Its graph knows routes, machines and setups. Where the shop has more, such as stops, it searches without
them, and the builder shows what each result is worth.
"""

import math
import threading
from collections.abc import Callable
from functools import partial

import numpy as np

from cpmodels.base.budget import STEP_SECONDS, Budget
from cpmodels.core.shop.goal import MAXIMA
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.building import load_builder
from cpmodels.search.shop.starts.dispatching import starting_point
from cpmodels.search.stepping import Walker, run_in_steps
from heuristics.shop.tabu.population import USUAL_SETTINGS, Member, Population, Start
from heuristics.shop.tabu.sum_walk import advance_on_sums, new_sums
from heuristics.shop.tabu.walk import Walk, advance, new_walk, restart
from heuristics.shop.tails import with_tails

# This many units of work fit in a step. A move takes one for each task, and some for each other machine.
WORK_PER_STEP = 8_000_000
# For a sum, a move takes that many units again for this many jobs.
JOBS_PER_UNIT = 8


def search_by_tabu(search: ShopSearch, budget: Budget) -> None:
    if search.instance.open_tasks:
        team = _Team(search, budget)
        run_in_steps(search.run, team.budget, team.new_walker)


class _Team:
    def __init__(self, search: ShopSearch, budget: Budget) -> None:
        self.for_sums = MAXIMA.isdisjoint(search.instance.goal.coefficients)
        self.builder = load_builder(search, "tabu on sums" if self.for_sums else "tabu")
        run, shop, sequencing = search.run, self.builder.shop, starting_point(search)
        self.shop = shop = (
            shop
            if self.for_sums
            else with_tails(shop, run.best.measures.get("makespan") if run.best else None)
        )
        self.first = Start(sequencing.order, sequencing.mode, USUAL_SETTINGS)
        self.seeds = [run.seed_for(worker) for worker in range(run.options.workers)]
        self.random = np.random.default_rng(self.seeds[0])
        self.lock = threading.Lock()
        walk = self._new_walk(0)
        self._stepper(walk)(1, 1)
        # The record, as the graph sees it, of the run's best schedule.
        self.to_beat = walk.record[0] if run.best else math.inf
        self.budget = budget = search.renewed(budget)
        # More time buys both a larger population and longer walks.
        tasks = len(shop.tasks.job)
        alternatives = len(shop.tasks.mode_machine) - tasks
        work = 400 + tasks + min(3000, 3 * alternatives // 2)
        self.moves_per_step = (
            WORK_PER_STEP // (work * (1 + self.for_sums * len(shop.jobs.due) // JOBS_PER_UNIT)) + 1
        )
        steps = min(budget.seconds_left, 3600) / STEP_SECONDS
        moves = steps * self.moves_per_step * (1 if run.budget.clock.counts_work else len(self.seeds))
        self.patience = max(200, round(math.sqrt(moves * tasks) / (15 if self.for_sums else 10)))
        size = int(np.clip(math.sqrt(moves / self.patience) / 2.5, 2, 40))
        self.population = Population(shop, self.first, size, self.for_sums)

    def new_walker(self, worker: int) -> Walker:
        walk = self._new_walk(worker)
        advance_walk, least = self._stepper(walk), math.inf

        def step(progress: float) -> float:
            nonlocal least
            moves = self.moves_per_step
            while (moves := moves - advance_walk(moves, self.patience)) > 0:
                self._offer(walk)
                restart(walk, *self._next_start(walk, progress))
            least = min(least, walk.record[0])
            return least

        return Walker(step, lambda: self._offer(walk))

    def _new_walk(self, worker: int) -> Walk:
        walk = new_walk(self.shop, self.seeds[worker])
        restart(walk, *self.first)
        return walk

    def _stepper(self, walk: Walk) -> Callable[[int, int], int]:
        return (
            partial(advance_on_sums, walk, new_sums(self.shop, walk))
            if self.for_sums
            else partial(advance, walk)
        )

    def _next_start(self, walk: Walk, progress: float) -> Start:
        member = Member(
            walk.record[0], walk.order.copy(), walk.mode.copy(), walk.end.copy(), walk.memory.settings.copy()
        )
        with self.lock:
            self.population.add(member, progress)
            return self.population.next_start(self.random)

    def _offer(self, walk: Walk) -> None:
        record = walk.record[0]
        if record < self.to_beat and self.builder.offer_earliest(walk.order, walk.mode):
            self.to_beat = min(self.to_beat, record)
