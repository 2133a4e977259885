"""A writer for each layout. Each writes what its layout can hold; reading that back shows what it cannot."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

from cpmodels.base.errors import InputError
from cpmodels.base.fields import Setups
from cpmodels.formats.benchmarks.detection import parse_benchmark
from cpmodels.formats.documents import to_problem
from cpmodels.formats.files import silent
from cpmodels.formats.losses import refuse_brewery, refuse_losses
from cpmodels.results.result import Problem
from cpmodels.shop.data import Job, Shop

Rows: TypeAlias = Iterator[Iterable[float | str]]
Numbers: TypeAlias = dict[str, int]


def benchmark_text(problem: Problem, layout: str) -> str:
    refuse_brewery(problem, layout)
    assert isinstance(problem, Shop)
    if any(operation.modes for job in problem.jobs for operation in job.operations):
        raise InputError(
            f"{layout} cannot hold this problem: it has no place for `modes`; JSON and YAML have"
        )
    numbers = {machine.name: index for index, machine in enumerate(problem.machines)}
    header: list[float] = [len(problem.jobs), len(problem.machines)]
    if layout == "fjsp":
        options = [len(operation.durations) for job in problem.jobs for operation in job.operations]
        header.append(round(sum(options) / max(1, len(options)), 2))
    text = "".join(" ".join(map(str, row)) + "\n" for row in (header, *_WRITERS[layout](problem, numbers)))
    refuse_losses(problem, layout, lambda: to_problem(parse_benchmark(text, layout, silent, problem.name)))
    return text


def _fjsp(shop: Shop, numbers: Numbers) -> Rows:
    for job in shop.jobs:
        row: list[float] = [len(job.operations)]
        for operation in job.operations:
            row.append(len(operation.durations))
            row += [n for name, time in operation.durations.items() for n in (numbers[name] + 1, time)]
        yield row
    if any(machine.setups for machine in shop.machines):
        yield from _setups(shop, [job.family_of(o) for job in shop.jobs for o in range(len(job.operations))])


def _jobshop(shop: Shop, numbers: Numbers) -> Rows:
    for job in shop.jobs:
        yield [n for name, time in _visits(job) for n in (numbers[name], time)]


def _flowshop_setups(shop: Shop, _numbers: Numbers) -> Rows:
    yield from _durations(shop)
    yield from _setups(shop, [job.family_of(0) for job in shop.jobs])


def _flowshop_due(shop: Shop, _numbers: Numbers) -> Rows:
    yield [job.due or 0 for job in shop.jobs]
    yield from _durations(shop)


def _taillard(shop: Shop, _numbers: Numbers) -> Rows:
    yield from zip(*_durations(shop), strict=True)


def _taillard_jobshop(shop: Shop, numbers: Numbers) -> Rows:
    yield from ([time for _, time in _visits(job)] for job in shop.jobs)
    yield from ([numbers[name] + 1 for name, _ in _visits(job)] for job in shop.jobs)


def _openshop(shop: Shop, numbers: Numbers) -> Rows:
    """Taillard's captions are what tells an open shop from a job shop."""
    rows = list(_taillard_jobshop(shop, numbers))
    yield from (["processing times :"], *rows[: len(shop.jobs)], ["machines :"], *rows[len(shop.jobs) :])


def _visits(job: Job) -> list[tuple[str, float]]:
    return [next(iter(operation.durations.items())) for operation in job.operations]


def _durations(shop: Shop) -> Rows:
    for job in shop.jobs:
        times = dict(_visits(job))
        yield [times.get(machine.name, 0) for machine in shop.machines]


def _setups(shop: Shop, families: Sequence[str]) -> Rows:
    for machine in shop.machines:
        table = machine.setups or Setups()
        yield from ([table.time(before, after) for after in families] for before in families)


_WRITERS: dict[str, Callable[[Shop, Numbers], Rows]] = {
    "fjsp": _fjsp,
    "jobshop": _jobshop,
    "flowshop": _jobshop,
    "flowshop-setups": _flowshop_setups,
    "flowshop-due": _flowshop_due,
    "taillard": _taillard,
    "taillard-jobshop": _taillard_jobshop,
    "openshop": _openshop,
}
