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
# The tenures and the workload weight evolve with the solutions, because the best differ widely between shops.
LEAST_SETTINGS = np.array([4, 2, 0.05])
USUAL_SETTINGS = np.array([7, 6, 0.3])
MOST_SETTINGS = np.array([14, 20, 6])


class Start(NamedTuple):
    order: Ints
    mode: Ints
    settings: Floats


class Member(NamedTuple):
    makespan: int
    order: Ints
    mode: Ints
    end: Ints
    settings: Floats


class Population:
    def __init__(self, shop: ShopArrays, first: Start, size: int) -> None:
        self.shop = shop
        self.first = first
        self.size = size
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
        ranking = sorted(range(len(self.members)), key=lambda index: (self.members[index].makespan, -index))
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
        if random.random() < 0.5:
            owner = np.repeat(np.arange(len(order)), np.diff(tasks.first_mode))
            blurred = (tasks.mode_duration + 0.1) * random.lognormal(
                0, 10 ** random.uniform(-3, 0), len(owner)
            )
            mode = np.lexsort((blurred, owner))[tasks.first_mode[:-1]]
        settings = np.exp(random.uniform(np.log(LEAST_SETTINGS), np.log(MOST_SETTINGS)))
        return Start(np.argsort(np.argsort(order) + shift, kind="stable"), mode, settings)

    def _offspring(self, random: np.random.Generator) -> Start:
        """One member up to a random moment and another after it, with the first one's settings, varied."""
        first_parent, second_parent = (
            self.members[index] for index in random.permutation(len(self.members))[:2]
        )
        early, late = self._middles(first_parent), self._middles(second_parent)
        from_first = early + late < random.uniform(0.15, 0.85) * (early + late).max()
        key = np.where(from_first, early, late + early.max() + 1)
        settings = np.clip(first_parent.settings * random.lognormal(0, 0.3, 3), LEAST_SETTINGS, MOST_SETTINGS)
        mode = np.where(from_first, first_parent.mode, second_parent.mode)
        if self.shop.setups.families:
            key = self._mutate(key, mode, first_parent.makespan, random)
        return Start(np.argsort(key, kind="stable"), mode, settings)

    def _mutate(self, key: Ints, mode: Ints, makespan: int, random: np.random.Generator) -> Ints:
        """Shift one job and reassign one task. A task can cause a critical setup without being critical."""
        tasks = self.shop.tasks
        task = random.integers(len(mode))
        mode[task] = random.integers(tasks.first_mode[task], tasks.first_mode[task + 1])
        return key + (tasks.job == random.choice(tasks.job)) * round(random.normal(0, makespan / 2))

    def _middles(self, member: Member) -> Ints:
        """Twice the middle of each task, which orders tasks as their jobs and machines do."""
        return 2 * member.end - self.shop.tasks.mode_duration[member.mode]

    def _distance(self, one: Member, other: Member) -> float:
        """How far the tasks lie apart, in mean durations; another machine counts as one more."""
        duration = max(1.0, self.shop.tasks.mode_duration[one.mode].mean())
        return float(np.abs(one.end - other.end).sum() / duration + (one.mode != other.mode).sum())
