"""Tabu search on all workers, which share one population."""

import math
import threading

import numpy as np

from cpmodels.base.budget import STEP_SECONDS, Budget
from cpmodels.search.kernels import compiling_off_the_clock
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.building import Builder, load_builder
from cpmodels.search.shop.starts.dispatching import starting_point
from heuristics.shop.data import MAKESPAN, Sequencing
from heuristics.shop.tabu.population import USUAL_SETTINGS, Member, Population, Start
from heuristics.shop.tabu.walk import RECORD, Walk, advance, new_walk, restart

# This many units of work fit in a step. A move takes one for each task, and some for each other machine.
WORK_PER_STEP = 8_000_000


def search_by_tabu(search: ShopSearch, budget: Budget) -> None:
    if search.instance.open_tasks:
        search.run.on_all_workers(_Team(search, budget).work)


class _Team:
    def __init__(self, search: ShopSearch, budget: Budget) -> None:
        run, shop = search.run, search.kept(Builder).shop
        self.search, sequencing = search, starting_point(search)
        first = Start(sequencing.order, sequencing.mode, USUAL_SETTINGS)
        self.walks = [new_walk(shop, run.seed_for(worker)) for worker in range(run.options.workers)]
        self.random = np.random.default_rng(run.seed_for(0))
        self.lock = threading.Lock()
        self.waiting = sequencing.waiting
        load_builder(search)
        for walk in self.walks:
            restart(walk, *first)
        with compiling_off_the_clock(run):
            advance(self.walks[0], 1, 1)
        self.budget = budget = search.renewed(budget)

        # More time buys both a larger population and longer walks.
        tasks = len(shop.tasks.job)
        alternatives = len(shop.tasks.mode_machine) - tasks
        self.moves_per_step = WORK_PER_STEP // (400 + tasks + min(3000, 3 * alternatives // 2)) + 1
        steps = min(budget.seconds_left, 3600) / STEP_SECONDS
        moves = steps * self.moves_per_step * (1 if run.budget.clock.counts_work else len(self.walks))
        self.patience = max(200, round(math.sqrt(moves * tasks) / 10))
        self.population = Population(shop, first, int(np.clip(math.sqrt(moves / self.patience) / 2.5, 2, 40)))

    def work(self, worker: int) -> None:
        walk, budget, offered_at = self.walks[worker], self.budget, -math.inf
        for _ in budget.steps():
            moves = self.moves_per_step
            while (moves := moves - advance(walk, moves, self.patience)) > 0:
                self._offer(walk)
                restart(walk, *self._next_start(walk))
            # Making a timetable takes about a microsecond for each task; spend a twentieth on that at most.
            if budget.clock.now() > offered_at + 2e-5 * len(walk.order) or self._meets_bound(walk):
                offered_at = budget.clock.now()
                self._offer(walk)
        self._offer(walk)

    def _next_start(self, walk: Walk) -> Start:
        member = Member(
            int(walk.counters[RECORD]),
            walk.order.copy(),
            walk.mode.copy(),
            walk.end.copy(),
            walk.memory.settings.copy(),
        )
        with self.lock:
            self.population.add(member, self.budget.progress)
            return self.population.next_start(self.random)

    def _score(self, walk: Walk) -> int:
        makespan = int(max(walk.counters[RECORD], self.search.kept(Builder).shop.costs.settled[MAKESPAN]))
        return self.search.instance.goal.score({"makespan": makespan})

    def _meets_bound(self, walk: Walk) -> bool:
        return self._score(walk) <= (self.search.run.bound or 0)

    def _offer(self, walk: Walk) -> None:
        best = self.search.run.score
        if best is None or self._score(walk) < best:
            self.search.kept(Builder).offer(Sequencing(walk.order, walk.mode, self.waiting))
