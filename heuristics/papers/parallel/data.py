"""The state of a search on parallel machines. Each job is one task, and can run on every machine."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints, ints
from heuristics.compiling import inline
from heuristics.papers.solutions import Incumbent, new_incumbent
from heuristics.randomness import Rng, new_rng
from heuristics.records import record
from heuristics.shop.data import MEASURE_COUNT, Sequencing, ShopArrays, new_sequencing, setup_before

# The phases of a run. A recipe names the one after BUILDING as its `descent`.
BUILDING, MACHINE_SSA, BETWEEN_MACHINES, SSA, FINISHED = range(5)
PHASE, PLACED, CHAMBER, NEIGHBOUR, FRUITLESS = range(5)


class Recipe(NamedTuple):
    """The index of a job is `alpha * due + (1 - alpha) * end`, and `beta` widens the choice."""

    alpha: float
    beta: float
    at_random: bool
    descent: int


class Lines(NamedTuple):
    """Each machine's jobs as a ring, through the node `jobs + machine`, and their measures."""

    after: Ints
    before: Ints
    machine: Ints
    measures: Ints


@record
class Plant(NamedTuple):
    """`mode` is by job and machine, `priority` is the rule's index, and `cost[0]` the current cost."""

    recipe: Recipe
    mode: Ints
    current: Sequencing
    cost: Floats
    best: Incumbent
    lines: Lines
    revolver: Ints
    counts: Ints
    free_at: Ints
    last_family: Ints
    priority: Floats
    measures: Ints
    rng: Rng


def new_plant(shop: ShopArrays, recipe: Recipe, seed: int) -> Plant:
    jobs, machines = len(shop.jobs.due), len(shop.machines.ready)
    nodes = jobs + machines
    by_machine = np.argsort(shop.tasks.mode_machine.reshape(jobs, machines), axis=1)
    return Plant(
        recipe=recipe,
        mode=by_machine + shop.tasks.first_mode[:-1, np.newaxis],
        current=new_sequencing(shop),
        cost=np.zeros(1),
        best=new_incumbent(new_sequencing(shop)),
        lines=Lines(ints(nodes), ints(nodes), ints(nodes), ints(machines, MEASURE_COUNT)),
        revolver=np.arange(jobs, dtype=np.int64),
        counts=ints(5),
        free_at=ints(machines),
        last_family=ints(machines),
        priority=np.zeros(jobs),
        measures=ints(MEASURE_COUNT),
        rng=new_rng(seed),
    )


@inline
def setup_and_end(shop: ShopArrays, mode: int, job: int, free_at: int, family: int) -> tuple[int, int]:
    """A job's setup and end, on a machine that is free from `free_at` and last ran `family`."""
    setup = setup_before(shop.setups, shop.tasks, shop.tasks.mode_machine[mode], family, job)
    arrival = shop.jobs.arrival[job] + (setup if shop.attached else 0)
    return setup, max(free_at + setup, arrival) + shop.tasks.mode_duration[mode]
