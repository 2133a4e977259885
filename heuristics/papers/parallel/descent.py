"""A rule, then a descent by SSA or in the machine neighbourhood, one neighbour at a time."""

from heuristics.arrays import NONE
from heuristics.compiling import inline, kernel, routine
from heuristics.papers.parallel.data import (
    BETWEEN_MACHINES,
    BUILDING,
    CHAMBER,
    FINISHED,
    FRUITLESS,
    MACHINE_SSA,
    NEIGHBOUR,
    PHASE,
    PLACED,
    SSA,
    Plant,
)
from heuristics.papers.parallel.lines import cost_after_change, exchange, form_lines, move_behind, read_lines
from heuristics.papers.parallel.rules import grind, place_next
from heuristics.papers.solutions import keep_if_best
from heuristics.randomness import shuffle, uniform
from heuristics.shop.data import ShopArrays

TIE_CHANCE = 0.5


@kernel
def descend(shop: ShopArrays, plant: Plant, work: int) -> None:
    """Go on for about `work` placings of a job on a machine. A finished run gives way to a new one."""
    counts = plant.counts
    while work > 0:
        work -= _effort(plant)
        if counts[PHASE] == BUILDING:
            build_on(shop, plant)
        elif counts[PHASE] == SSA:
            _swap_in_order(shop, plant)
        elif counts[PHASE] == MACHINE_SSA:
            _swap_on_machine(shop, plant)
        elif counts[PHASE] == BETWEEN_MACHINES:
            _move_between_machines(shop, plant)

        if counts[PHASE] == FINISHED or (work <= 0 and counts[PHASE] != BUILDING):
            if plant.recipe.descent == MACHINE_SSA:
                read_lines(plant)
            elif plant.recipe.descent == SSA:
                grind(shop, plant)
            keep_if_best(plant.best, plant.current, 0.0, plant.cost[0])
        if counts[PHASE] == FINISHED:
            counts[PHASE], counts[PLACED] = BUILDING, 0


@routine
def build_on(shop: ShopArrays, plant: Plant) -> None:
    """Place one more job by the rule. After the last, the descent begins."""
    counts = plant.counts
    place_next(shop, plant, counts[PLACED])
    counts[PLACED] += 1
    if counts[PLACED] == len(plant.priority):
        plant.cost[0] = grind(shop, plant)
        counts[PHASE], counts[FRUITLESS] = plant.recipe.descent, 0
        _spin(plant)
        if plant.recipe.descent == MACHINE_SSA:
            form_lines(shop, plant)


@routine
def _swap_in_order(shop: ShopArrays, plant: Plant) -> None:
    """SSA: two neighbours in the order change places, and the grinder finds the machines."""
    order, position = plant.current.order, _next_chamber(plant)
    if position == NONE:
        plant.counts[PHASE] = FINISHED
    elif position + 1 < len(order):
        order[position], order[position + 1] = order[position + 1], order[position]
        if not _ssa_accepts(plant, grind(shop, plant)):
            order[position], order[position + 1] = order[position + 1], order[position]


@routine
def _swap_on_machine(shop: ShopArrays, plant: Plant) -> None:
    """The first move: SSA on each machine's own sequence."""
    lines, job = plant.lines, _next_chamber(plant)
    if job == NONE:
        plant.counts[PHASE] = BETWEEN_MACHINES
    elif lines.after[job] < len(plant.priority):
        machine, former = lines.machine[job], move_behind(lines, job, lines.after[job])
        if not _ssa_accepts(plant, cost_after_change(shop, plant, machine, machine)):
            move_behind(lines, job, former)
            cost_after_change(shop, plant, machine, machine)


@routine
def _move_between_machines(shop: ShopArrays, plant: Plant) -> None:
    """The second and third moves: all exchanges, then all insertions. SSA follows each gain."""
    lines, counts, jobs, nodes = plant.lines, plant.counts, len(plant.priority), len(plant.lines.after)
    neighbours = 2 * jobs * nodes
    counts[FRUITLESS] += 1
    if counts[FRUITLESS] > neighbours:
        counts[PHASE] = FINISHED
        return
    neighbour = counts[NEIGHBOUR] = (counts[NEIGHBOUR] + 1) % neighbours
    inserts, job, node = neighbour >= jobs * nodes, neighbour // nodes % jobs, neighbour % nodes
    source, target = lines.machine[job], lines.machine[node]
    if source == target or not (inserts or node < job):
        return

    former = lines.before[job]
    if inserts:
        move_behind(lines, job, node)
    else:
        exchange(lines, job, node)
    changed = cost_after_change(shop, plant, source, target)
    if changed < plant.cost[0]:
        plant.cost[0], counts[FRUITLESS], counts[PHASE] = changed, 0, MACHINE_SSA
        _spin(plant)
        return
    if inserts:
        move_behind(lines, job, former)
    else:
        exchange(lines, job, node)
    cost_after_change(shop, plant, source, target)


@routine
def _ssa_accepts(plant: Plant, changed: float) -> bool:
    """A gain spins the revolver afresh. A tie may be taken, but does not prolong the descent."""
    if changed < plant.cost[0]:
        plant.cost[0] = changed
        _spin(plant)
        return True
    return changed == plant.cost[0] and uniform(plant.rng) < TIE_CHANCE


@inline
def _effort(plant: Plant) -> int:
    """The placings that the next move takes, and a few more for its overhead."""
    phase, jobs, machines = plant.counts[PHASE], len(plant.priority), len(plant.free_at)
    if phase in (MACHINE_SSA, BETWEEN_MACHINES):
        return 8 + 3 * (jobs // machines + machines)
    return 8 + (machines if phase == BUILDING and plant.recipe.at_random else jobs * machines)


@inline
def _spin(plant: Plant) -> None:
    shuffle(plant.rng, plant.revolver, len(plant.revolver))
    plant.counts[CHAMBER] = 0


@inline
def _next_chamber(plant: Plant) -> int:
    """The next neighbour in the revolver's random order, or NONE when all have been tried."""
    plant.counts[CHAMBER] += 1
    return plant.revolver[plant.counts[CHAMBER] - 1] if plant.counts[CHAMBER] <= len(plant.revolver) else NONE
