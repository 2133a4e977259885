"""Rough-cut planning on all workers: a random walk downhill among the estimates, judged by booking."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cpmodels.base.budget import Budget
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.annealing import BestJobOrder
from cpmodels.search.shop.starts.building import Builder, load_builder
from cpmodels.search.stepping import Walker, run_in_steps
from heuristics.arrays import Floats, Ints
from heuristics.shop.annealing import job_order
from heuristics.shop.annealing.cooling import BEST, CURRENT
from heuristics.shop.annealing.surrogate import new_surrogate
from heuristics.shop.priorities import SETTINGS, USUAL_RULE, preference_of
from heuristics.shop.rough_cut.annealing import anneal_roughly, new_rough_plan
from heuristics.shop.rough_cut.loads import USUAL_ESTIMATE, RoughCut

# How many orders are priced in a step, and for each order under one estimate.
WORK_PER_STEP, WORK_PER_ORDER = 1_500_000, 8_000
# Booking a task takes as long as pricing this many orders.
WORK_PER_TASK = 30
# In what it costs when a typical order is late by its own load.
TEMPERATURES = (0.5, 0.2, 0.06, 0.01)


@dataclass
class _Best:
    """The best estimate so far, joined with a rule for the choice of modes, and what came of them."""

    rough_cut: RoughCut
    settings: Floats
    order: Ints | None = None
    cost: float = math.inf

    @classmethod
    def of(cls, search: ShopSearch) -> "_Best":
        shop = search.kept(Builder).shop
        return cls(RoughCut(shop, new_surrogate(shop)), np.concatenate([USUAL_RULE, USUAL_ESTIMATE]))


def plan_roughly(search: ShopSearch, budget: Budget) -> None:
    load_builder(search, "job order")
    builder = load_builder(search, "rough cut")
    search.kept(_Best.of)
    run_in_steps(
        search.run, search.renewed(budget), lambda worker: _Planner(search, builder, worker).walker()
    )


class _Planner:
    def __init__(self, search: ShopSearch, builder: Builder, worker: int) -> None:
        self._builder, self._best, self._booked = builder, search.kept(_Best.of), search.kept(BestJobOrder.of)
        seed, jobs = search.run.seed_for(worker), self._best.rough_cut.jobs
        self._random = np.random.default_rng(seed)
        self._state = job_order.new_job_order(builder.shop, self._booked.jobs, seed)
        self._plan = new_rough_plan(np.argsort(np.argsort(self._booked.jobs)[jobs]), seed)
        self._preference = self._booked.preference

    def walker(self) -> Walker:
        steps = self._steps()
        return Walker(
            lambda _: next(steps), lambda: self._booked.offer(self._builder, self._state, self._preference)
        )

    def _steps(self) -> Iterator[float]:
        best, order = self._best, self._plan.current.order
        work = WORK_PER_ORDER * len(order) // len(TEMPERATURES)
        spent = 0
        while True:
            settings = best.settings
            if best.order is not None:
                order[:] = best.order
                change = self._random.normal(0, 0.15, len(settings)) * (
                    self._random.random(len(settings)) < 0.4
                )
                settings = np.clip(settings + change, 0, 1)
            loads = best.rough_cut.loads(settings[SETTINGS:])
            for temperature in TEMPERATURES:
                for done in range(0, work, WORK_PER_STEP):
                    anneal_roughly(loads, self._plan, part := min(WORK_PER_STEP, work - done), temperature)
                    if (spent := spent + part) >= WORK_PER_STEP:
                        spent = 0
                        yield float(self._state.values[BEST])
            spent += WORK_PER_TASK * len(self._builder.shop.tasks.job)
            if (cost := self._book(settings[:SETTINGS])) <= best.cost:
                best.settings, best.order, best.cost = settings, order.copy(), cost

    def _book(self, rule: Floats) -> float:
        shop, state, rough_cut = self._builder.shop, self._state, self._best.rough_cut
        preference, record = preference_of(shop, rule), state.values[BEST]
        # Parts are drawn forward to their assemblies.
        state.current[:] = np.concatenate([rough_cut.jobs[self._plan.current.order], rough_cut.parts])
        state.preference[:] = preference
        job_order.anneal_job_order(shop, state, 0)
        if state.values[BEST] < record:
            self._preference = preference
        return float(state.values[CURRENT])
