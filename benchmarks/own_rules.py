"""Shops with a rule that can be stated as a field or as own constraints, and ways to write each."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple

from cpmodels import NamedModel, Shop

MACHINES, STEPS, FAMILIES, CREW = 10, 4, "ABCDEF", 6
LONGEST_SETUP, LONGEST_WAIT = 20, 10
Fields = dict[str, Any]


class Case(NamedTuple):
    """`plain` lacks the rule. `with_field` has it, unless no field can state it."""

    plain: Shop
    with_field: Shop | None
    constraints: Callable[[NamedModel], None]


def make_case(rule: str, objective: str, jobs: int = 250, seed: int = 0) -> Case:
    add_field, constraints = RULES[rule]
    fields = _plain(jobs, objective, rule.startswith("setter"), Random(seed))
    plain = Shop(**fields)
    if add_field:
        add_field(fields)
    return Case(plain, Shop(**fields) if add_field else None, partial(constraints, plain))


def _plain(jobs: int, objective: str, has_setups: bool, random: Random) -> Fields:
    """A job shop in which every other operation has a second machine."""
    names = [f"M{m}" for m in range(MACHINES)]

    def operation(machine: str) -> Fields:
        options = [machine, random.choice(names)][: random.randint(1, 2)]
        return {"durations": {name: random.randint(5, 50) for name in options}}

    def job(j: int) -> Fields:
        operations = [operation(machine) for machine in random.sample(names, STEPS)]
        due = random.randint(0, 10 * jobs)
        return {"name": f"J{j}", "family": random.choice(FAMILIES), "due": due, "operations": operations}

    def setups() -> Fields:
        between = {a: {b: random.randint(5, LONGEST_SETUP) for b in FAMILIES if b != a} for a in FAMILIES}
        return {"initial": dict.fromkeys(FAMILIES, 5), "between": between}

    return {
        "jobs": [job(j) for j in range(jobs)],
        "machines": [{"name": name, "setups": setups() if has_setups else None} for name in names],
        "objective": {"weights": {objective: 1}},
    }


def _assemblies(names: list[str]) -> list[tuple[str, str]]:
    """Every fifth job is put together from the two that are listed after it."""
    return [(names[j], part) for j in range(0, len(names), 5) for part in names[j + 1 : j + 3]]


def _crew_field(fields: Fields) -> None:
    fields["resources"] = [{"name": "crew", "capacity": CREW}]
    for job in fields["jobs"]:
        for operation in job["operations"]:
            operation["needs"] = {"crew": 1}


def _setter_field(fields: Fields) -> None:
    fields["resources"] = [{"name": "setter"}]
    for machine in fields["machines"]:
        machine["setup_needs"] = {"setter": 1}


def _assembly_field(fields: Fields) -> None:
    jobs = {job["name"]: job for job in fields["jobs"]}
    for name, part in _assemblies(list(jobs)):
        jobs[name].setdefault("after", []).append(part)


def _operations(shop: Shop, model: NamedModel) -> list[Any]:
    return [operation for job in shop.jobs for operation in model.job(job.name).operations]


def _crew(shop: Shop, model: NamedModel) -> None:
    intervals = [operation.interval for operation in _operations(shop, model)]
    model.cp.add_cumulative(intervals, [1] * len(intervals), CREW)


def _crew_by_name(shop: Shop, model: NamedModel) -> None:
    """Each operation is given to one of the workers."""
    cp, workers = model.cp, [[] for _ in range(CREW)]
    for operation in _operations(shop, model):
        chosen = [cp.new_bool_var("") for _ in workers]
        cp.add_exactly_one(chosen)
        for intervals, literal in zip(workers, chosen, strict=True):
            size = operation.interval.size_expr()
            intervals.append(cp.new_optional_interval_var(operation.start, size, operation.end, literal, ""))
    for intervals in workers:
        cp.add_no_overlap(intervals)


def _setups(shop: Shop, model: NamedModel) -> list[Any]:
    return [
        model.cp.new_interval_var(
            each.setup_start, model.cp.new_int_var(0, LONGEST_SETUP, ""), each.start, ""
        )
        for each in _operations(shop, model)
    ]


def _setter(shop: Shop, model: NamedModel) -> None:
    setups = _setups(shop, model)
    model.cp.add_cumulative(setups, [1] * len(setups), 1)


def _strict_setter(shop: Shop, model: NamedModel) -> None:
    """This asks for more than the field: not even an empty setup may lie inside another."""
    model.cp.add_no_overlap(_setups(shop, model))


def _assembly(shop: Shop, model: NamedModel) -> None:
    for name, part in _assemblies([job.name for job in shop.jobs]):
        model.cp.add(model.job(name).start >= model.job(part).completion)


def _waits(shop: Shop, model: NamedModel) -> None:
    for job in shop.jobs:
        for before, after in pairwise(model.job(job.name).operations):
            model.cp.add(after.start <= before.end + LONGEST_WAIT)


def _blocking(shop: Shop, model: NamedModel) -> None:
    """A job stays on its machine until its next operation starts."""
    cp, stays = model.cp, {machine.name: [] for machine in shop.machines}
    for job in shop.jobs:
        operations = model.job(job.name).operations
        leaves = [*(operation.start for operation in operations[1:]), operations[-1].end]
        for operation, end in zip(operations, leaves, strict=True):
            length = cp.new_int_var(0, 10**6, "")
            for machine, on in operation.on.items():
                stays[machine].append(cp.new_optional_interval_var(operation.start, length, end, on, ""))
    for intervals in stays.values():
        cp.add_no_overlap(intervals)


def _pallets(shop: Shop, model: NamedModel) -> None:
    intervals = [model.job(job.name).interval for job in shop.jobs]
    model.cp.add_cumulative(intervals, [1] * len(intervals), MACHINES)


RULES: dict[str, tuple[Callable[[Fields], None] | None, Callable[[Shop, NamedModel], None]]] = {
    "crew": (_crew_field, _crew),
    "setter": (_setter_field, _setter),
    "assembly": (_assembly_field, _assembly),
    "crew-by-name": (_crew_field, _crew_by_name),
    "setter-strict": (_setter_field, _strict_setter),
    "waits": (None, _waits),
    "blocking": (None, _blocking),
    "pallets": (None, _pallets),
}
