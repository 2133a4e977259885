"""The shops that the peers are given, and the way back from their solutions to a schedule."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel
from pydantic import BaseModel

from cpmodels.base.errors import InputError
from cpmodels.cpsat.solver import Values
from cpmodels.results.result import Problem
from cpmodels.shop.data import Shop
from cpmodels.shop.schedule import Schedule, ScheduledOperation

# For each operation, job by job: an index into its `ways`, and its start.
Placements = Sequence[tuple[int, int]]


def _within(path: str, fields: str) -> set[str]:
    return {path, *(f"{path}.{field}" for field in fields.split())}


_CLASSIC_FIELDS = {
    *("name", "permutation"),
    *_within("objective", "weights"),
    *_within("machines", "name setups setups.between"),
    *_within("jobs", "name family due tardiness_weight"),
    *_within("jobs.operations", "name family durations"),
}
# What each peer's model states. It would leave out any other field, and so solve an easier problem.
STATED_FIELDS = {
    "textbook": _CLASSIC_FIELDS,
    "pyjobshop": {
        *_CLASSIC_FIELDS,
        "jobs.route",
        *_within("jobs.operations", "needs consumes"),
        *_within("jobs.operations.modes", "machine duration needs consumes"),
        *_within("links", "first second kind min"),
        *_within("resources", "name capacity"),
        *_within("materials", "name stock"),
    },
}


class PeerModel(NamedTuple):
    cp: CpModel
    read: Callable[[Values], Placements]


def shop_for(peer: str, problem: Problem) -> Shop:
    """The problem, if the peer's model states all of it."""
    if not isinstance(problem, Shop):
        raise InputError(f"the model for {peer} cannot state a {problem.kind}")
    lacking = list(dict.fromkeys(_unstated(problem, STATED_FIELDS[peer])))
    if problem.objective.weights not in ({"makespan": 1}, {"tardiness": 1}):
        lacking.append("objective.weights other than makespan or tardiness alone")
    if problem.permutation and not _is_flow_shop(problem):
        lacking.append("a permutation outside a flow shop")
    if lacking:
        raise InputError(f"the model for {peer} cannot state: {', '.join(lacking)}")
    return problem


def to_schedule(shop: Shop, placements: Placements) -> Schedule:
    """The peers leave room for each setup. This puts the setups there."""
    steps = [(job, index) for job in shop.jobs for index in range(len(job.operations))]
    entries = []
    for (job, index), (choice, start) in zip(steps, placements, strict=True):
        operation = job.operations[index]
        way = operation.ways[choice]
        entry = ScheduledOperation(
            job=job.name,
            operation=index,
            machine=way.machine,
            setup_start=start,
            start=start,
            end=start + way.duration,
            mode=choice if operation.modes else None,
        )
        entries.append((entry, job.family_of(index)))
    tables = {machine.name: machine.setups for machine in shop.machines}
    last_family: dict[str | None, str] = {}
    operations = []
    for entry, family in sorted(entries, key=lambda pair: (pair[0].start, pair[0].end)):
        table = tables.get(entry.machine)
        setup = table.time(last_family.get(entry.machine), family) if table else 0
        operations.append(entry.model_copy(update={"setup_start": entry.start - setup}))
        last_family[entry.machine] = family
    return Schedule(operations=tuple(operations))


def _unstated(record: BaseModel, stated: Collection[str], prefix: str = "") -> Iterator[str]:
    """The paths of the fields that are set and not stated, or that have decimals."""
    for name, field in type(record).model_fields.items():
        path, value = prefix + name, getattr(record, name)
        if value == field.default:
            continue
        if path not in stated:
            yield path
        elif _has_decimals(value):
            yield f"decimals in {path}"
        else:
            for part in value if isinstance(value, tuple) else [value]:
                if isinstance(part, BaseModel):
                    yield from _unstated(part, stated, f"{path}.")


def _has_decimals(value: object) -> bool:
    return any(map(_has_decimals, value.values())) if isinstance(value, dict) else isinstance(value, float)


def _is_flow_shop(shop: Shop) -> bool:
    line = [[machine.name] for machine in shop.machines]
    return all(
        job.route == "sequence" and [list(operation.durations) for operation in job.operations] == line
        for job in shop.jobs
    )
