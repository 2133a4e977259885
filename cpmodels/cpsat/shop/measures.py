"""The measures. Each variable is at least its measure, and minimising makes it equal."""

from collections.abc import Callable, Iterator

from ortools.sat.python.cp_model import IntVar

from cpmodels.core.shop.goal import MAXIMA
from cpmodels.core.shop.instance import Order
from cpmodels.cpsat.shop.variables import DEPOT, Linear, ShopModel, total
from cpmodels.shop.data import Measure

# A term of a measure, and the most that it can be.
Term = tuple[Linear, int]


def define_measures(model: ShopModel) -> None:
    """A variable for each measure in the goal, within its cap."""
    goal = model.instance.goal
    for measure in sorted(goal.measures):
        terms, settled = list(TERMS[measure](model)), model.instance.settled.get(measure, 0)
        ceilings = [settled, *(most for _, most in terms)]
        ceiling = max(ceilings) if measure in MAXIMA else sum(ceilings)
        variable = model.measures[measure] = model.int_var(
            settled, min(ceiling, goal.caps.get(measure, ceiling))
        )
        if measure in MAXIMA:
            for term, _ in terms:
                model.cp.add(variable >= term)
        else:
            model.cp.add(variable == settled + total(term for term, _ in terms))


def _completions(model: ShopModel) -> Iterator[Term]:
    for job, latest in zip(model.instance.jobs, model.latest, strict=True):
        yield model.completion(job), latest


def _makespan(model: ShopModel) -> Iterator[Term]:
    yield from _completions(model)
    for m, machine in enumerate(model.instance.machines):
        if machine.next_family is not None:
            yield _end_of_later_work(model, m, machine.next_family), model.horizon


def _end_of_later_work(model: ShopModel, m: int, family: str) -> IntVar:
    """In a repair, the work that follows on a machine waits for its last task and the setup from it."""
    machine, tasks = model.instance.machines[m], model.instance.tasks
    end = model.int_var(0, model.horizon)
    if not machine.has_setups:
        for task in model.instance.eligible[m]:
            model.cp.add(end >= model.tasks[task].end + machine.tail).only_enforce_if(model.tasks[task].on[m])
        return end
    for (last, after), closes in model.machines[m].arcs.items():
        if after == DEPOT:
            free = machine.ready if last == DEPOT else model.tasks[last].end
            setup = machine.setup(None if last == DEPOT else tasks[last].family, family)
            model.cp.add(end >= free + setup + machine.tail).only_enforce_if(closes)
    return end


def _flow_times(model: ShopModel) -> Iterator[Term]:
    for job, latest in zip(model.instance.jobs, model.latest, strict=True):
        yield model.completion(job) - job.release, latest


def _lateness(model: ShopModel, sign: int) -> Iterator[tuple[Order, Linear, int]]:
    """Each job that can be late (sign 1) or early (sign -1), by how much it is, and the most it can be."""
    for job, latest in zip(model.instance.jobs, model.latest, strict=True):
        if job.due is not None:
            most = latest - job.due if sign > 0 else job.due - job.arrival
            if most > 0:
                yield job, sign * (model.completion(job) - job.due), most


def _weighted(model: ShopModel, sign: int) -> Iterator[Term]:
    for job, lateness, most in _lateness(model, sign):
        weight = job.tardiness_weight if sign > 0 else job.earliness_weight
        amount = model.int_var(0, most)
        model.cp.add_max_equality(amount, [lateness, 0])
        yield weight * amount, weight * most


def _counted(model: ShopModel, sign: int) -> Iterator[Term]:
    for _, lateness, _ in _lateness(model, sign):
        misses = model.bool_var()
        model.cp.add(lateness > 0).only_enforce_if(misses)
        model.cp.add(lateness <= 0).only_enforce_if(~misses)
        yield misses, 1


def _setup_times(model: ShopModel) -> Iterator[Term]:
    for machine in model.machines:
        yield total(machine.setups.values()), model.horizon


def _energy(model: ShopModel) -> Iterator[Term]:
    cp = model.cp
    for m, machine in enumerate(model.instance.machines):
        if not machine.power or not model.instance.eligible[m]:
            continue
        since = machine.running_since
        last = max(model.horizon, since or 0)
        on = model.int_var(0, last) if since is None else since
        off = model.int_var(0, last)
        for task in (model.tasks[index] for index in model.instance.eligible[m]):
            cp.add(task.setup_start >= on).only_enforce_if(task.on[m])
            cp.add(task.end <= off).only_enforce_if(task.on[m])
        cp.add(off - on >= model.load(m))
        yield machine.power * (off - on), machine.power * last


TERMS: dict[Measure, Callable[[ShopModel], Iterator[Term]]] = {
    "makespan": _makespan,
    "completion_time": _completions,
    "flow_time": _flow_times,
    "tardiness": lambda model: _weighted(model, 1),
    "earliness": lambda model: _weighted(model, -1),
    "earliness_tardiness": lambda model: (term for sign in (1, -1) for term in _weighted(model, sign)),
    "max_tardiness": lambda model: ((late, most) for _, late, most in _lateness(model, 1)),
    "tardy_jobs": lambda model: _counted(model, 1),
    "early_jobs": lambda model: _counted(model, -1),
    "setup_time": _setup_times,
    "energy": _energy,
}
