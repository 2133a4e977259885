"""The starting rules, and the grinder that turns an order of jobs into a schedule."""

import math

from heuristics.arrays import NEVER, NONE, copy_into
from heuristics.compiling import inline, routine
from heuristics.papers.parallel.data import Plant, setup_and_end
from heuristics.randomness import below
from heuristics.shop.builder.measures import cost, count_completion
from heuristics.shop.data import SETUP_TIME, ShopArrays


@routine
def grind(shop: ShopArrays, plant: Plant) -> float:
    """Give each job in turn to the machine that ends it first, and return the cost."""
    empty_machines(shop, plant)
    for job in plant.current.order:
        load(shop, plant, job)
    return cost(shop.costs, plant.measures)


@inline
def empty_machines(shop: ShopArrays, plant: Plant) -> None:
    copy_into(plant.measures, shop.costs.settled)
    for machine in range(len(plant.free_at)):
        plant.free_at[machine], plant.last_family[machine] = shop.machines.ready[machine], NONE


@inline
def load(shop: ShopArrays, plant: Plant, job: int) -> None:
    machine, setup, end = _quickest(shop, plant, job)
    plant.current.mode[job] = plant.mode[job, machine]
    plant.free_at[machine], plant.last_family[machine] = end, shop.tasks.family[job]
    plant.measures[SETUP_TIME] += setup
    count_completion(shop.jobs, job, end + shop.jobs.delivery[job], plant.measures)


@routine
def place_next(shop: ShopArrays, plant: Plant, placed: int) -> None:
    """Extend the order by the job that the rule picks among those after the first `placed`."""
    order = plant.current.order
    if placed == 0:
        empty_machines(shop, plant)
    if plant.recipe.at_random:
        chosen = placed + below(plant.rng, len(order) - placed)
    else:
        chosen = _by_index(shop, plant, placed)
    order[placed], order[chosen] = order[chosen], order[placed]
    load(shop, plant, order[placed])


@inline
def _by_index(shop: ShopArrays, plant: Plant, placed: int) -> int:
    """The lowest index or, with a `beta`, any index up to (1 + beta) times the lowest."""
    order, index, alpha = plant.current.order, plant.priority, plant.recipe.alpha
    chosen, lowest = placed, math.inf
    for position in range(placed, len(order)):
        job = order[position]
        due = shop.horizon if shop.jobs.due[job] == NONE else shop.jobs.due[job]
        index[position] = alpha * due + (1 - alpha) * _quickest(shop, plant, job)[2]
        if index[position] < lowest or (index[position] == lowest and job < order[chosen]):
            chosen, lowest = position, index[position]
    candidates = 0
    for position in range(placed, len(order) if plant.recipe.beta else 0):
        if index[position] <= (1 + plant.recipe.beta) * lowest:
            candidates += 1
            if below(plant.rng, candidates) == 0:
                chosen = position
    return chosen


@inline
def _quickest(shop: ShopArrays, plant: Plant, job: int) -> tuple[int, int, int]:
    """The machine that would end the job first, the setup there, and that end."""
    quickest, its_setup, soonest = 0, 0, NEVER
    for machine in range(len(plant.free_at)):
        mode = plant.mode[job, machine]
        setup, end = setup_and_end(shop, mode, job, plant.free_at[machine], plant.last_family[machine])
        if end < soonest:
            quickest, its_setup, soonest = machine, setup, end
    return quickest, its_setup, soonest
