"""The genetic algorithm of Jones et al. (2023): two parents and two children a generation."""

import math
from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints, ints
from heuristics.compiling import kernel, routine
from heuristics.papers.moves import move_task, reassign, scramble
from heuristics.papers.solutions import (
    COST,
    VIOLATION,
    Incumbent,
    Pool,
    assign,
    beats,
    keep_if_best,
    member,
    new_incumbent,
    new_pool,
)
from heuristics.randomness import Rng, below, new_rng
from heuristics.records import record
from heuristics.shop.builder.bookings import Bookings, new_bookings
from heuristics.shop.builder.building import build
from heuristics.shop.builder.measures import cost
from heuristics.shop.data import Sequencing, ShopArrays, new_sequencing

POPULATION, PARENTS = 4, 2
# A run has stabilised after this many generations a gene without a fitter chromosome.
PATIENCE = 100
GENERATION, STAGNANT = range(2)


@record
class Population(NamedTuple):
    """A chromosome is a sequencing: its genes are the tasks in order, each with its machine."""

    chromosomes: Pool
    grades: Floats
    counts: Ints
    best: Incumbent
    bookings: Bookings
    next_task: Ints
    rng: Rng


def new_population(shop: ShopArrays, seed: int) -> Population:
    population = Population(
        chromosomes=new_pool(shop, POPULATION),
        grades=np.full((POPULATION, 2), math.inf),
        counts=ints(2),
        best=new_incumbent(new_sequencing(shop)),
        bookings=new_bookings(shop),
        next_task=ints(len(shop.jobs.due)),
        rng=new_rng(seed),
    )
    population.chromosomes.order[:] = population.best.sequencing.order
    scramble(shop, population.best.sequencing, population.rng, population.next_task)
    return population


@kernel
def evolve(shop: ShopArrays, population: Population, generations: int) -> None:
    """The parents are in the first rows. A run that has stabilised gives way to a new one."""
    counts, rng = population.counts, population.rng
    for _ in range(generations):
        fresh = counts[GENERATION] == 0
        for row in range(0 if fresh else PARENTS, POPULATION):
            chromosome = member(population.chromosomes, row)
            if fresh:
                scramble(shop, chromosome, rng, population.next_task)
            else:
                _cross(shop, population, row - PARENTS, chromosome)
                _mutate(shop, chromosome, rng)
            violation = build(shop, chromosome, population.bookings)
            fitness = cost(shop.costs, population.bookings.measures)
            population.grades[row, VIOLATION], population.grades[row, COST] = violation, fitness
            keep_if_best(population.best, chromosome, violation, fitness)
        counts[GENERATION] += 1
        counts[STAGNANT] = 0 if _select(population) or fresh else counts[STAGNANT] + 1
        if counts[STAGNANT] > PATIENCE * len(shop.tasks.job):
            counts[GENERATION] = 0


@routine
def _cross(shop: ShopArrays, population: Population, parent: int, child: Sequencing) -> None:
    """One parent's genes up to a random point, then the missing ones as the other parent has them."""
    first, second = member(population.chromosomes, parent), member(population.chromosomes, 1 - parent)
    next_task, length = population.next_task, below(population.rng, len(child.order) + 1)
    for job in range(len(next_task)):
        next_task[job] = 0
    for position in range(length):
        task = first.order[position]
        child.order[position], child.mode[task] = task, first.mode[task]
        next_task[shop.tasks.job[task]] = task + 1
    for task in second.order:
        if task >= next_task[shop.tasks.job[task]]:
            child.order[length], child.mode[task] = task, second.mode[task]
            length += 1


@routine
def _mutate(shop: ShopArrays, child: Sequencing, rng: Rng) -> None:
    """One to three genes each get a random machine or a random place."""
    for _ in range(1 + below(rng, 3)):
        position = below(rng, len(child.order))
        if below(rng, 2):
            reassign(shop.tasks, child, rng, child.order[position])
        else:
            move_task(shop.tasks.job, child.order, rng, position)


@routine
def _select(population: Population) -> bool:
    """Each child replaces the worse parent, unless it is worse still. Return whether one beat both."""
    grades, improved = population.grades, False
    for child in range(PARENTS, POPULATION):
        worse = int(beats(grades[0, VIOLATION], grades[0, COST], grades[1]))
        if not beats(grades[worse, VIOLATION], grades[worse, COST], grades[child]):
            improved |= beats(grades[child, VIOLATION], grades[child, COST], grades[1 - worse])
            assign(member(population.chromosomes, worse), member(population.chromosomes, child))
            grades[worse, VIOLATION], grades[worse, COST] = grades[child, VIOLATION], grades[child, COST]
    return improved
