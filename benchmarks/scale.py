"""Solves large problems, each in a fresh process: `python -m benchmarks.scale --help`."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatch
from random import Random
from typing import Annotated, NamedTuple

import typer

from benchmarks.large_problems import CASES
from cpmodels import InputError, Progress, check, solve
from cpmodels.bench.contenders import MAX_ATTEMPTS, OwnMethod
from cpmodels.bench.tables import table
from cpmodels.cli.common import tell
from cpmodels.report.text import number, percent

HEADER = [
    "case",
    "operations",
    "first schedule, s",
    "first value",
    "value",
    "bound",
    "gap",
    "wall, s",
    "peak MB",
]


class Measurement(NamedTuple):
    cells: list[str]
    stages: set[str]
    notes: list[str]


def scale(
    cases: Annotated[
        list[str] | None, typer.Argument(help=f"Names or patterns such as '*-10k', of: {', '.join(CASES)}.")
    ] = None,
    time_limit: float = 60,
    workers: int = 2,
    seed: int = 0,
    method: Annotated[str, typer.Option(help="A method, or METHOD:WARM_START.")] = "auto",
) -> None:
    """Measure time and memory at scale. The times include loading the solvers, but no compiling."""
    from cpmodels.search.run import COMPILING  # noqa: PLC0415 - each case loads the search on its own clock

    for pattern in cases or ():
        if not any(fnmatch(name, pattern) for name in CASES):
            raise typer.BadParameter(f"{pattern!r} matches none of {', '.join(CASES)}")
    try:
        contender = OwnMethod.named(method)
    except InputError as error:
        raise typer.BadParameter(str(error)) from None
    rows = []
    for name in (name for name in CASES if any(fnmatch(name, pattern) for pattern in cases or ["*"])):
        for _ in range(MAX_ATTEMPTS):
            measurement = _in_fresh_process(name, contender, time_limit, workers, seed)
            if COMPILING not in measurement.stages:
                break
        rows.append([name, *measurement.cells])
        tell("; ".join([", ".join(rows[-1]), *measurement.notes]))
    print(table([HEADER, *rows], text_columns=1))


def _in_fresh_process(name: str, contender: OwnMethod, limit: float, workers: int, seed: int) -> Measurement:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        try:
            return pool.submit(_measure, name, contender, limit, workers, seed).result()
        except Exception as error:
            return Measurement(["failed"] * (len(HEADER) - 1), set(), [f"{type(error).__name__}: {error}"])


def _measure(name: str, contender: OwnMethod, limit: float, workers: int, seed: int) -> Measurement:
    shop = CASES[name](Random(0))
    seen: list[Progress] = []
    began = time.monotonic()
    result = solve(
        shop,
        limit,
        workers=workers,
        seed=seed,
        method=contender.method,
        warm_start=contender.warm_start,
        progress=seen.append,
    )
    wall, peak = time.monotonic() - began, _peak_megabytes()
    if result.schedule is not None and not (verdict := check(shop, result)):
        raise AssertionError(verdict.violations[0].message)
    first = next((point for point in result.history if point.objective is not None), None)
    cells = [
        str(sum(len(job.operations) for job in shop.jobs)),
        f"{first.seconds:.2f}" if first else "-",
        number(first.objective if first else None),
        "no schedule" if result.objective is None else number(result.objective),
        number(result.bound),
        percent(result.gap),
        f"{wall:.1f}",
        f"{peak:.0f}",
    ]
    stages = [f"{stage.name} {stage.seconds:.1f} s: {number(stage.objective)}" for stage in result.stages]
    return Measurement(cells, {point.stage for point in seen}, [*stages[:12], *result.warnings])


def _peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


if __name__ == "__main__":
    typer.run(scale)
