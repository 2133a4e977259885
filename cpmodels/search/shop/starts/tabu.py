"""Tabu search on all workers, which share one population.

One graph knows routes, machines and setups, and another any network of arcs, machines and workers. Where the
shop has more, such as stops, it searches without them, and the builder shows what each result is worth.
"""

import math
import threading
from collections.abc import Callable
from functools import partial

import numpy as np

from cpmodels.base.budget import STEP_SECONDS, Budget
from cpmodels.core.shop.goal import MAXIMA
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.building import Builder, load_builder
from cpmodels.search.shop.starts.dispatching import starting_point
from cpmodels.search.stepping import Walker, run_in_steps
from heuristics.arrays import Ints
from heuristics.shop.network.graph import units_of
from heuristics.shop.network.walk import NetworkWalk, advance_on_network, new_network_walk
from heuristics.shop.tabu.population import USUAL_SETTINGS, Member, Population, Start
from heuristics.shop.tabu.sum_walk import advance_on_sums, new_sums
from heuristics.shop.tabu.walk import Walk, advance, new_walk
from heuristics.shop.tails import with_tails

# This many units of work fit in a step. A move takes one for each task, and some for each other machine.
WORK_PER_STEP = 8_000_000
# For a sum, a move takes that many units again for this many jobs.
JOBS_PER_UNIT = 8
# On a network, a move takes this many times as long.
NETWORK_FACTOR = 3

AnyWalk = Walk | NetworkWalk


def search_by_tabu(search: ShopSearch, budget: Budget) -> None:
    if search.instance.open_tasks:
        _Team(search, budget, None).walk()


def is_network(search: ShopSearch) -> bool:
    return search.kept(_units) is not None


def search_network(search: ShopSearch, budget: Budget) -> None:
    _Team(search, budget, search.kept(_units)).walk()


def _units(search: ShopSearch) -> Ints | None:
    return units_of(search.kept(Builder).shop)


def _restart(walk: AnyWalk, start: Start) -> None:
    walk.order[:], walk.mode[:], walk.memory.settings[:] = start
    walk.record[0] = np.inf


class _Team:
    """With `units`, it walks on the network."""

    def __init__(self, search: ShopSearch, budget: Budget, units: Ints | None) -> None:
        self.run, self.units = search.run, units
        self.for_sums = MAXIMA.isdisjoint(search.instance.goal.coefficients)
        kernel = "tabu on sums" if self.for_sums else "tabu" if units is None else "network"
        self.builder = load_builder(search, kernel)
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
        if units is not None:
            work = NETWORK_FACTOR * (400 + tasks + min(600, alternatives))
        self.moves_per_step = (
            WORK_PER_STEP // (work * (1 + self.for_sums * len(shop.jobs.due) // JOBS_PER_UNIT)) + 1
        )
        steps = min(budget.seconds_left, 3600) / STEP_SECONDS
        moves = steps * self.moves_per_step * (1 if run.budget.clock.counts_work else len(self.seeds))
        self.patience = max(200, round(math.sqrt(moves * tasks) / (15 if self.for_sums else 10)))
        size = int(np.clip(math.sqrt(moves / self.patience) / 2.5, 2, 40))
        self.population = Population(shop, self.first, size, self.for_sums)

    def walk(self) -> None:
        run_in_steps(self.run, self.budget, self._new_walker)

    def _new_walker(self, worker: int) -> Walker:
        walk = self._new_walk(worker)
        advance_walk, least = self._stepper(walk), math.inf

        def step(progress: float) -> float:
            nonlocal least
            moves = self.moves_per_step
            while (moves := moves - advance_walk(moves, self.patience)) > 0:
                self._offer(walk)
                _restart(walk, self._next_start(walk, progress))
            least = min(least, walk.record[0])
            return least

        return Walker(step, lambda: self._offer(walk))

    def _new_walk(self, worker: int) -> AnyWalk:
        shop, seed = self.shop, self.seeds[worker]
        walk = new_walk(shop, seed) if self.units is None else new_network_walk(shop, self.units, seed)
        _restart(walk, self.first)
        return walk

    def _stepper(self, walk: AnyWalk) -> Callable[[int, int], int]:
        if isinstance(walk, NetworkWalk):
            return partial(advance_on_network, walk)
        return (
            partial(advance_on_sums, walk, new_sums(self.shop, walk))
            if self.for_sums
            else partial(advance, walk)
        )

    def _next_start(self, walk: AnyWalk, progress: float) -> Start:
        member = Member(
            walk.record[0], walk.order.copy(), walk.mode.copy(), walk.end.copy(), walk.memory.settings.copy()
        )
        with self.lock:
            self.population.add(member, progress)
            return self.population.next_start(self.random)

    def _offer(self, walk: AnyWalk) -> None:
        record = walk.record[0]
        if record < self.to_beat and self.builder.offer_earliest(walk.order, walk.mode):
            self.to_beat = min(self.to_beat, record)
