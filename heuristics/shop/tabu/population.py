"""A pool of tabu results, from which new walks start between two members.

Members must keep a distance from each other that shrinks to nothing as time runs out, so the search is wide
at first and deep at the end (Constantino and Segura, 2022).
"""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import Ints
from heuristics.shop.data import ShopArrays

TUNE = dict(dist=0.5, spread=0.2, cross=0, power=1)


class Member(NamedTuple):
    makespan: int
    order: Ints
    option: Ints
    end: Ints


class Population:
    def __init__(self, shop: ShopArrays, size: int) -> None:
        self.shop = shop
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
        crowded = min(to_better) <= TUNE["dist"] * self._first_spread * (1 - progress) ** TUNE["power"]
        dropped = ranking[1 + int(np.argmin(to_better))] if crowded else ranking[-1]
        del self.members[dropped]
        self._distances = np.delete(np.delete(self._distances, dropped, 0), dropped, 1)

    def offspring(self, random: np.random.Generator) -> tuple[Ints, Ints]:
        """An order and options between two members: each job's times are a blend of theirs."""
        mother, father = (self.members[index] for index in random.permutation(len(self.members))[:2])
        jobs, job_of = len(self.shop.jobs.due), self.shop.tasks.job
        if TUNE["cross"] == 0 or (TUNE["cross"] == 2 and random.random() < 0.5):
            share = (0.5 + TUNE["spread"] * random.uniform(-1, 1, jobs))[job_of]
            option = np.where(random.random(len(job_of)) < share, mother.option, father.option)
            key = share * self._middles(mother) + (1 - share) * self._middles(father)
        elif TUNE["cross"] == 3:
            share = (random.random(jobs) < 0.5)[job_of]
            option = np.where(share, mother.option, father.option)
            key = np.where(share, self._middles(mother), self._middles(father))
        else:
            key = (self._middles(mother) + self._middles(father)) / 2
            first = key < random.uniform(0.15, 0.85) * key.max()
            option = np.where(first, mother.option, father.option)
            key = np.where(first, self._middles(mother), self._middles(father) + 2 * mother.makespan)
        return np.argsort(key, kind="stable"), option

    def _middles(self, member: Member) -> Ints:
        """Twice the middle of each task, which orders tasks as their jobs and machines do."""
        return 2 * member.end - self.shop.tasks.option_duration[member.option]

    def _distance(self, one: Member, other: Member) -> float:
        """How far the tasks lie apart, in mean durations; another machine counts as one more."""
        duration = max(1.0, self.shop.tasks.option_duration[one.option].mean())
        return float(np.abs(one.end - other.end).sum() / duration + (one.option != other.option).sum())


def random_start(shop: ShopArrays, order: Ints, option: Ints, random: np.random.Generator) -> tuple[Ints, Ints]:
    """A known order, with each job shifted by a random amount."""
    shift = random.normal(0, len(order) / 4, len(shop.jobs.due))[shop.tasks.job]
    return np.argsort(np.argsort(order) + shift, kind="stable"), option
