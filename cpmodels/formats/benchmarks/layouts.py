"""A reader for each layout. Jobs are named J1, J2 and so on, and machines M1, M2, however the file counts."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from cpmodels.base.fields import FrozenDict, Setups
from cpmodels.base.limits import MAX_OPERATIONS
from cpmodels.formats.benchmarks.lines import Lines
from cpmodels.formats.documents import Document

# For each operation of a job, its duration on each machine, by the file's number for the machine.
Route: TypeAlias = list[dict[float, float]]


def fjsp(lines: Lines) -> Document:
    """A line a job: its operations, each with its options. A setup matrix for each machine may follow."""
    jobs, machines = lines.header(extras=1)
    routes = Routes(lines, machines, first=1)
    for job in range(1, jobs + 1):
        routes.add(_flexible_route(lines, job, jobs))
    shop = routes.shop()
    if lines and len(lines.peek().split()) == routes.operations:
        _add_operation_setups(lines, shop)
    lines.end(f"the {jobs} jobs of the header")
    return shop


def jobshop(lines: Lines, *, in_order: bool = False) -> Document:
    """A line a job, of `machine duration` pairs."""
    return _paired(lines, *lines.header(), in_order=in_order)


def flowshop(lines: Lines) -> Document:
    """As a job shop, with all jobs on one route and in one order."""
    return jobshop(lines, in_order=True) | {"permutation": True}


def flowshop_setups(lines: Lines) -> Document:
    """Durations, jobs by machines; then for each machine its setups, jobs by jobs."""
    jobs, machines = lines.header()
    shop = _flow(_matrix(lines, jobs, machines, "the durations of job"))
    names = [job["name"] for job in shop["jobs"]]
    for machine in shop["machines"]:
        rows = (lines.row(f"the setups on {machine['name']} after {name}", jobs) for name in names)
        between = [FrozenDict(zip(names, row, strict=True)) for row in rows]
        machine["setups"] = _setups(dict(zip(names, between, strict=True)))
    lines.end("the last machine's setups")
    return shop


def flowshop_due(lines: Lines) -> Document:
    """A line of due dates; then durations, jobs by machines."""
    jobs, machines = lines.header()
    dues = lines.row("the due dates", jobs)
    shop = _flow(_matrix(lines, jobs, machines, "the durations of job"))
    for job, due in zip(shop["jobs"], dues, strict=True):
        job["due"] = due
    lines.end(f"the {jobs} jobs of the header")
    return shop | {"objective": {"weights": {"tardiness": 1}}}


def taillard(lines: Lines) -> Document:
    """A flow shop's durations, machines by jobs. The header may add a seed and two bounds."""
    jobs, machines = lines.header(extras=3)
    shop = _flow(list(zip(*_matrix(lines, machines, jobs, "the durations on machine"), strict=True)))
    lines.end(f"the {machines} machines of the header")
    return shop


def taillard_jobshop(lines: Lines) -> Document:
    """A job shop's durations, a line a job; then its machines likewise, counted from 1."""
    jobs, machines = lines.header(extras=4)
    return _with_machines(lines, _matrix(lines, jobs, machines, "the durations of job"))


def openshop(lines: Lines) -> Document:
    """As either kind of job shop, or only the durations, jobs by machines."""
    jobs, machines = lines.header(extras=4)
    if len(lines.peek().split()) >= 2 * machines:
        shop = _paired(lines, jobs, machines)
    else:
        durations = _matrix(lines, jobs, machines, "the durations of job")
        shop = _with_machines(lines, durations) if lines else _on_all_machines(durations)
    return shop | {"jobs": [job | {"route": "any_order"} for job in shop["jobs"]]}


class Routes:
    """Collects jobs, and works out whether their machines count from 0 or from 1. `first` is the custom."""

    def __init__(self, lines: Lines, machines: int, first: int) -> None:
        self.lines, self.machines, self.first = lines, machines, first
        self.routes: list[Route] = []
        self.used: set[float] = set()
        self.operations = 0

    def add(self, route: Route) -> None:
        for machine in set().union(*route) - self.used:
            if not isinstance(machine, int) or machine > self.machines:
                raise self.lines.fault(f"there is no machine {machine}: the header has {self.machines}")
            self.used.add(machine)
        if {0, self.machines} <= self.used:
            raise self.lines.fault(
                f"machines 0 and {self.machines} are both used, but the header has only {self.machines}"
            )
        self.operations = self.lines.count(self.operations + len(route), "operations", MAX_OPERATIONS)
        self.routes.append(route)

    def shop(self) -> Document:
        first = 0 if 0 in self.used else 1 if self.machines in self.used else self.first
        if self.used.isdisjoint({0, self.machines}):
            self.lines.notes.append(f"machines could count from 0 or from 1; took {first}")
        return _shop(self.routes, self.machines, first)


def _paired(lines: Lines, jobs: int, machines: int, *, in_order: bool = False) -> Document:
    routes = Routes(lines, machines, first=0)
    for job in range(1, jobs + 1):
        words = lines.words(f"job {job} of {jobs}")
        row = lines.numbers(words[:-2] if words[-2:] == ["-1", "-1"] else words)
        if len(row) % 2 or not row:
            raise lines.fault(f"job {job} needs pairs of machine and duration, but has {len(row)} numbers")
        if in_order and row[::2] not in (list(range(machines)), list(range(1, machines + 1))):
            raise lines.fault(f"job {job} does not visit every machine in order, as in a flow shop")
        routes.add([{machine: time} for machine, time in zip(row[::2], row[1::2], strict=True)])
    lines.end(f"the {jobs} jobs of the header")
    return routes.shop()


def _with_machines(lines: Lines, durations: list[list[float]]) -> Document:
    """Reads the machine of each duration, a line a job."""
    machines = len(durations[0])
    routes = Routes(lines, machines, first=1)
    for job, times in enumerate(durations, 1):
        visits = lines.row(f"the machines of job {job}", machines)
        if len(set(visits)) != machines:
            raise lines.fault(f"job {job} must visit each machine once")
        routes.add([{machine: time} for machine, time in zip(visits, times, strict=True)])
    lines.end(f"the {len(durations)} jobs of the header")
    return routes.shop()


def _flexible_route(lines: Lines, job: int, jobs: int) -> Route:
    row = lines.numbers(lines.words(f"job {job} of {jobs}"))
    route: Route = []
    at = 1
    for operation in range(1, lines.count(row[0], "operations", MAX_OPERATIONS) + 1):
        options = lines.count(row[at], "an operation's machines", MAX_OPERATIONS) if at < len(row) else 1
        pairs = row[at + 1 : at + 1 + 2 * options]
        if len(pairs) < 2 * options:
            raise lines.fault(f"the line ends within operation {operation} of job {job}, which has {row[0]}")
        route.append(dict(zip(pairs[::2], pairs[1::2], strict=True)))
        if len(set(zip(pairs[::2], pairs[1::2], strict=True))) > len(route[-1]):
            raise lines.fault(f"operation {operation} of job {job} has two durations on one machine")
        at += 1 + 2 * options
    if at < len(row):
        raise lines.fault(f"{len(row) - at} numbers are left over after the {row[0]} operations of job {job}")
    return route


def _add_operation_setups(lines: Lines, shop: Document) -> None:
    """Each operation is a family of its own. Pairs that the machine cannot run are left out."""
    operations = []
    for job in shop["jobs"]:
        for number, operation in enumerate(job["operations"], 1):
            operation["family"] = f"{job['name']}.{number}"
            operations.append(operation)
    for machine in shop["machines"]:
        runs = {
            at: each["family"] for at, each in enumerate(operations) if machine["name"] in each["durations"]
        }
        between = {}
        for at, operation in enumerate(operations):
            row = lines.row(f"the setups on {machine['name']} after {operation['family']}", len(operations))
            if at in runs:
                between[runs[at]] = FrozenDict((family, row[column]) for column, family in runs.items())
        if between:
            machine["setups"] = _setups(between)


def _setups(between: dict[str, Any]) -> Setups:
    """The numbers were checked as they were read, and are too many to go through again."""
    return Setups.model_construct(between=FrozenDict(between))


def _matrix(lines: Lines, rows: int, columns: int, what: str) -> list[list[float]]:
    lines.count(rows * columns, "operations", MAX_OPERATIONS)
    return [lines.row(f"{what} {row}", columns) for row in range(1, rows + 1)]


def _flow(durations: Sequence[Sequence[float]]) -> Document:
    return _on_all_machines(durations) | {"permutation": True}


def _on_all_machines(durations: Sequence[Sequence[float]]) -> Document:
    routes: list[Route] = [[{machine: time} for machine, time in enumerate(row)] for row in durations]
    return _shop(routes, len(durations[0]), first=0)


def _shop(routes: list[Route], machines: int, first: int) -> Document:
    names: dict[float, str] = {first + index: f"M{index + 1}" for index in range(machines)}
    operations = (
        [{"durations": FrozenDict({names[m]: time for m, time in options.items()})} for options in route]
        for route in routes
    )
    return {
        "machines": [{"name": name} for name in names.values()],
        "jobs": [{"name": f"J{job}", "operations": steps} for job, steps in enumerate(operations, 1)],
    }
