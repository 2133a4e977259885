"""A pool of tabu results, from which new walks start between two members.

Members must keep a distance from each other that shrinks to nothing as time runs out, so the search is wide
at first and deep at the end, as in Constantino and Segura's memetic algorithm for job shops.
"""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints
from heuristics.shop.data import ShopArrays

# The distance that members keep at first, as a share of that between random starts.
SPACING = 0.5
# For sums, the share of offspring in which a job is shifted.
MUTATION = 0.5
# The tenures and the workload weight evolve with the solutions, because the best differ widely between shops.
LEAST_SETTINGS = np.array([4, 2, 0.05])
USUAL_SETTINGS = np.array([7, 6, 0.3])
MOST_SETTINGS = np.array([14, 20, 6])


class Start(NamedTuple):
    order: Ints
    mode: Ints
    settings: Floats


class Member(NamedTuple):
    cost: float
    order: Ints
    mode: Ints
    end: Ints
    settings: Floats


class Population:
    def __init__(self, shop: ShopArrays, first: Start, size: int, for_sums: bool) -> None:
        self.shop = shop
        self.first = first
        self.size = size
        self.for_sums = for_sums
        self.members: list[Member] = []
        self._distances = np.zeros((0, 0))
        self._first_spread = 0.0

    def add(self, newcomer: Member, progress: float) -> None:
        """Then drop the worst member that is too close to a better one or, failing that, the worst."""
        self.members.append(newcomer)
        self._distances = np.pad(self._distances, (0, 1))
        self._distances[-1] = self._distances[:, -1] = [self._distance(newcomer, m) for m in self.members]
        if len(self.members) <= self.size:
            self._first_spread = self._distances.mean()
            return
        # Of two equals the newer stays, so that the pool drifts across plateaus.
        ranking = sorted(range(len(self.members)), key=lambda index: (self.members[index].cost, -index))
        to_better = [self._distances[ranking[k], ranking[:k]].min() for k in range(1, len(ranking))]
        crowded = min(to_better) <= SPACING * self._first_spread * (1 - progress)
        dropped = ranking[1 + int(np.argmin(to_better))] if crowded else ranking[-1]
        del self.members[dropped]
        self._distances = np.delete(np.delete(self._distances, dropped, 0), dropped, 1)

    def next_start(self, random: np.random.Generator) -> Start:
        return self._offspring(random) if len(self.members) == self.size else self._random_start(random)

    def _random_start(self, random: np.random.Generator) -> Start:
        """The first start with each job shifted at random, and at times each task on a quick machine."""
        tasks, (order, mode, _) = self.shop.tasks, self.first
        shift = random.normal(0, len(order) / 4, len(self.shop.jobs.due))[tasks.job]
        if not self.shop.arcs.chained:
            shift += random.normal(0, len(order) / 8, len(order))
        if random.random() < 0.5:
            owner = np.repeat(np.arange(len(order)), np.diff(tasks.first_mode))
            blurred = (tasks.mode_duration + 0.1) * random.lognormal(
                0, 10 ** random.uniform(-3, 0), len(owner)
            )
            mode = np.lexsort((blurred, owner))[tasks.first_mode[:-1]]
        settings = np.exp(random.uniform(np.log(LEAST_SETTINGS), np.log(MOST_SETTINGS)))
        return Start(np.argsort(np.argsort(order) + shift, kind="stable"), mode, settings)

    def _offspring(self, random: np.random.Generator) -> Start:
        """A cross of two members, with the first one's settings, varied."""
        one, other = (self.members[index] for index in random.permutation(len(self.members))[:2])
        early, late, job = self._middles(one), self._middles(other), self.shop.tasks.job
        # Which jobs are late matters to a sum, so it needs crosses that keep whole jobs, or lie between.
        crossing = random.choice(["in time", "by job", "midway"]) if self.for_sums else "in time"
        if crossing == "in time":
            from_one = early + late < random.uniform(0.15, 0.85) * (early + late).max()
            key = np.where(from_one, early, late + early.max() + 1)
        else:
            from_one = (random.random(job[-1] + 1) < 0.5)[job]
            key = np.where(from_one, early, late) if crossing == "by job" else early + late
        mode = np.where(from_one, one.mode, other.mode)
        ranks = np.argsort(np.argsort(key, kind="stable"))
        if self.shop.setups.families or (self.for_sums and random.random() < MUTATION):
            ranks = self._mutate(ranks, mode, random)
        settings = np.clip(one.settings * random.lognormal(0, 0.3, 3), LEAST_SETTINGS, MOST_SETTINGS)
        return Start(np.argsort(ranks, kind="stable"), mode, settings)

    def _mutate(self, ranks: Ints, mode: Ints, random: np.random.Generator) -> Ints:
        """Shift one job and reassign one task. A task can cause a critical setup without being critical."""
        tasks = self.shop.tasks
        task = random.integers(len(mode))
        mode[task] = random.integers(tasks.first_mode[task], tasks.first_mode[task + 1])
        return ranks + (tasks.job == random.choice(tasks.job)) * round(random.normal(0, len(ranks) / 4))

    def _middles(self, member: Member) -> Ints:
        """Twice the middle of each task, which orders tasks as their jobs and machines do."""
        return 2 * member.end - self.shop.tasks.mode_duration[member.mode]

    def _distance(self, one: Member, other: Member) -> float:
        """How far the tasks lie apart, in mean durations; another machine counts as one more."""
        duration = max(1.0, self.shop.tasks.mode_duration[one.mode].mean())
        return float(np.abs(one.end - other.end).sum() / duration + (one.mode != other.mode).sum())
