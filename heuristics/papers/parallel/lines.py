"""A solution as a sequence for each machine, which the machine neighbourhood works on."""

from heuristics.arrays import NONE, copy_into
from heuristics.compiling import inline, routine
from heuristics.papers.parallel.data import Lines, Plant, setup_and_end
from heuristics.shop.builder.measures import cost, count_completion
from heuristics.shop.data import MAKESPAN, MAX_TARDINESS, MEASURE_COUNT, SETUP_TIME, ShopArrays


@routine
def form_lines(shop: ShopArrays, plant: Plant) -> None:
    """From the current sequencing."""
    lines, jobs = plant.lines, len(plant.priority)
    for head in range(jobs, len(lines.after)):
        lines.after[head] = lines.before[head] = head
        lines.machine[head] = head - jobs
    for job in plant.current.order:
        _link(lines, job, lines.before[jobs + shop.tasks.mode_machine[plant.current.mode[job]]])
    for machine in range(len(plant.free_at)):
        measure_line(shop, plant, machine)


@routine
def read_lines(plant: Plant) -> None:
    """Into the current sequencing."""
    lines, jobs, position = plant.lines, len(plant.priority), 0
    for machine in range(len(plant.free_at)):
        job = lines.after[jobs + machine]
        while job < jobs:
            plant.current.order[position], plant.current.mode[job] = job, plant.mode[job, machine]
            position, job = position + 1, lines.after[job]


@routine
def move_behind(lines: Lines, job: int, node: int) -> int:
    """Put a job directly after another node, and return the node that it followed until now."""
    former = lines.before[job]
    lines.after[former], lines.before[lines.after[job]] = lines.after[job], former
    _link(lines, job, node)
    return former


@routine
def exchange(lines: Lines, job: int, other: int) -> None:
    """Two jobs on different machines take each other's place."""
    move_behind(lines, other, move_behind(lines, job, other))


@routine
def measure_line(shop: ShopArrays, plant: Plant, machine: int) -> None:
    measures, jobs = plant.lines.measures[machine], len(plant.priority)
    for measure in range(MEASURE_COUNT):
        measures[measure] = 0
    job, end, family = plant.lines.after[jobs + machine], shop.machines.ready[machine], NONE
    while job < jobs:
        setup, end = setup_and_end(shop, plant.mode[job, machine], job, end, family)
        measures[SETUP_TIME] += setup
        count_completion(shop.jobs, job, end + shop.jobs.delivery[job], measures)
        job, family = plant.lines.after[job], shop.tasks.family[job]


@routine
def cost_after_change(shop: ShopArrays, plant: Plant, machine: int, other: int) -> float:
    """The cost, once the lines of these two machines have been measured again."""
    measure_line(shop, plant, machine)
    if other != machine:
        measure_line(shop, plant, other)
    total = plant.measures
    copy_into(total, shop.costs.settled)
    for line in range(len(plant.free_at)):
        for measure in range(MEASURE_COUNT):
            part = plant.lines.measures[line, measure]
            is_maximum = measure in (MAKESPAN, MAX_TARDINESS)
            total[measure] = max(total[measure], part) if is_maximum else total[measure] + part
    return cost(shop.costs, total)


@inline
def _link(lines: Lines, job: int, node: int) -> None:
    lines.before[job], lines.after[job], lines.machine[job] = node, lines.after[node], lines.machine[node]
    lines.before[lines.after[node]] = job
    lines.after[node] = job
