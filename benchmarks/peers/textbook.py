"""The CP-SAT models that one would write from the textbook, with the solver's default search."""

from itertools import combinations, pairwise, permutations

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar

from benchmarks.peers.plain import PeerModel, Placements
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.instance import Instance, Task
from cpmodels.cpsat.solver import Values
from cpmodels.shop.data import Shop


def build(shop: Shop) -> PeerModel:
    instance = to_instance(shop)
    model = _Model(instance)
    for job in instance.jobs:
        for before, after in pairwise(job.tasks):
            model.cp.add(model.end[before] <= model.start[after])
    if instance.permutation and instance.has_setups:
        _tour_the_jobs(model)
    elif instance.permutation:
        _order_pairs_of_jobs(model)
    elif instance.has_setups:
        _tour_each_machine(model)
    _minimise(model)
    return PeerModel(model.cp, model.read)


def _durations_of(task: Task) -> dict[int, int]:
    """By machine, in the order of the operation's `durations`."""
    return {mode.machine: mode.duration for mode in task.modes if mode.machine is not None}


class _Model:
    """An interval for each task, an optional one for each choice of machine, and no overlaps."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.cp = instance, CpModel()
        self.start = [self.time() for _ in instance.tasks]
        self.end = [self.time() for _ in instance.tasks]
        self.on: list[dict[int, IntVar]] = []
        intervals: list[list[IntervalVar]] = [[] for _ in instance.machines]
        cp = self.cp
        for task, start, end in zip(instance.tasks, self.start, self.end, strict=True):
            if len(_durations_of(task)) == 1:
                ((machine, duration),) = _durations_of(task).items()
                intervals[machine].append(cp.new_interval_var(start, duration, end, ""))
                self.on.append({machine: cp.new_constant(1)})
                continue
            length = cp.new_int_var_from_domain(Domain.from_values(list(_durations_of(task).values())), "")
            cp.new_interval_var(start, length, end, "")
            self.on.append({machine: cp.new_bool_var("") for machine in _durations_of(task)})
            cp.add_exactly_one(self.on[-1].values())
            for machine, chosen in self.on[-1].items():
                duration = _durations_of(task)[machine]
                cp.add(length == duration).only_enforce_if(chosen)
                intervals[machine].append(
                    cp.new_optional_fixed_size_interval_var(start, duration, chosen, "")
                )
        for on_machine in intervals:
            cp.add_no_overlap(on_machine)

    def time(self) -> IntVar:
        return self.cp.new_int_var(0, self.instance.horizon, "")

    def follow(self, before: int, after: int, machine: int, literal: IntVar) -> None:
        tasks = self.instance.tasks
        setup = self.instance.machines[machine].setup(tasks[before].family, tasks[after].family)
        self.cp.add(self.end[before] + setup <= self.start[after]).only_enforce_if(literal)

    def follow_everywhere(self, first: int, second: int, literal: IntVar) -> None:
        jobs = self.instance.jobs
        for machine, (before, after) in enumerate(zip(jobs[first].tasks, jobs[second].tasks, strict=True)):
            self.follow(before, after, machine, literal)

    def read(self, values: Values) -> Placements:
        return [
            (next(way for way, chosen in enumerate(on.values()) if values.value(chosen)), values.value(start))
            for on, start in zip(self.on, self.start, strict=True)
        ]


def _order_pairs_of_jobs(model: _Model) -> None:
    for first, second in combinations(range(len(model.instance.jobs)), 2):
        in_order = model.cp.new_bool_var("")
        model.follow_everywhere(first, second, in_order)
        model.follow_everywhere(second, first, ~in_order)


def _tour_the_jobs(model: _Model) -> None:
    """One circuit serves all machines."""
    depot = len(model.instance.jobs)
    arcs = [(first, second, model.cp.new_bool_var("")) for first, second in permutations(range(depot + 1), 2)]
    model.cp.add_circuit(arcs)
    for first, second, arc in arcs:
        if depot not in (first, second):
            model.follow_everywhere(first, second, arc)


def _tour_each_machine(model: _Model) -> None:
    cp, depot = model.cp, len(model.instance.tasks)
    for machine, tasks in enumerate(model.instance.eligible):
        arcs = [(before, after, cp.new_bool_var("")) for before, after in permutations([*tasks, depot], 2)]
        absent = [(task, task, ~model.on[task][machine]) for task in tasks]
        idle = cp.new_bool_var("")
        cp.add_bool_and(literal for _, _, literal in absent).only_enforce_if(idle)
        cp.add_circuit([*arcs, *absent, (depot, depot, idle)])
        for before, after, arc in arcs:
            if depot not in (before, after):
                model.follow(before, after, machine, arc)


def _minimise(model: _Model) -> None:
    cp, jobs = model.cp, model.instance.jobs
    if model.instance.goal.makespan_only:
        makespan = model.time()
        cp.add_max_equality(makespan, [model.end[job.tasks[-1]] for job in jobs])
        cp.minimize(makespan)
        return
    costs = []
    for job in jobs:
        if job.due is not None:
            tardiness = model.time()
            cp.add_max_equality(tardiness, [model.end[job.tasks[-1]] - job.due, 0])
            costs.append(job.tardiness_weight * tardiness)
    cp.minimize(sum(costs))
