"""Runs cpmodels and its peers through one harness: `python -m benchmarks.compare --help`."""

import math
from collections.abc import Collection
from pathlib import Path
from statistics import fmean
from typing import Annotated

import typer

from benchmarks.peers.contender import MODULES, Peer
from cpmodels.base.errors import InputError
from cpmodels.bench.cases import select_cases
from cpmodels.bench.contenders import Contender, OwnMethod, Settings
from cpmodels.bench.records import ResultsFile
from cpmodels.bench.running import Bench
from cpmodels.bench.summary import Runs, grouped
from cpmodels.cli import bench as cli
from cpmodels.cli.actions.bench import check_outputs, conclude
from cpmodels.cli.common import tell
from cpmodels.cli.process import BAD_INPUT, signals_as_event

EVERYONE = ["auto", "pyjobshop@2", "pyjobshop@8", "textbook@2", "textbook@8"]

Contenders = Annotated[
    list[str] | None,
    typer.Option(
        "--method", help=f"One of ours, or PEER@WORKERS. Repeatable. By default {', '.join(EVERYONE)}."
    ),
]


def compare(
    files: cli.Files = None,
    bounds: cli.Bounds = None,
    panel: cli.Panel = False,
    instances: cli.Instances = None,
    methods: Contenders = None,
    seeds: cli.Seeds = 1,
    time_limit: float = 10,
    workers: int = 2,
    build_limit: Annotated[float, typer.Option(help="A peer's extra seconds to build its model.")] = 20,
    memory: Annotated[float, typer.Option(help="A peer's most memory, in GB.")] = 4,
    results: cli.Results = Path("bench-results.jsonl"),
    label: cli.Label = "",
    plot: cli.Plot = None,
    by_file: cli.ByFile = False,
) -> None:
    """Compare cpmodels with PyJobShop and with textbook CP-SAT models."""
    cases = select_cases(files or [], bounds, panel=panel, instances=instances or [])
    contenders = [_contender(name, build_limit, memory) for name in dict.fromkeys(methods or EVERYONE)]
    check_outputs(results, plot, [*(case.path for case in cases), *([bounds] if bounds else [])])
    with signals_as_event() as stop:
        harness = Bench(ResultsFile(results), tell, stop)
        trials = harness.plan(cases, contenders, range(seeds), Settings(time_limit, workers, label=label))
        harness.run(trials)
    runs = harness.finished(trials)
    peers = [contender.name for contender in contenders if isinstance(contender, Peer)]
    best = _best_peer(runs, peers) if len(peers) > 1 else []
    raise typer.Exit(conclude(harness, [*runs, *best], plot, by_file))


def _contender(name: str, build_seconds: float, gigabytes: float) -> Contender:
    library, _, workers = name.partition("@")
    if library not in MODULES:
        return OwnMethod.named(name)
    if not workers.isdecimal() or int(workers) == 0:
        raise InputError(f"method: give the peer its number of workers, as in {library}@8")
    return Peer(library, int(workers), build_seconds, gigabytes)


def _best_peer(runs: Runs, peers: Collection[str]) -> Runs:
    """File by file, the runs of the peer that most often gave a schedule, and then the best on average."""

    def shortfall(own: Runs) -> tuple[float, float, int]:
        values = [record.objective for _, record in own if record.objective is not None]
        proofs = sum(record.status == "optimal" for _, record in own)
        return -len(values) / len(own), fmean(values) if values else math.inf, -proofs

    best = []
    for on_case in grouped(
        [run for run in runs if run[1].key.method in peers], lambda case, _: case
    ).values():
        for case, record in min(
            grouped(on_case, lambda _, record: record.key.method).values(), key=shortfall
        ):
            key = record.key.model_copy(update={"method": "best peer"})
            best.append((case, record.model_copy(update={"key": key})))
    return best


if __name__ == "__main__":
    try:
        typer.run(compare)
    except InputError as error:
        for fault in error.faults:
            tell(f"error: {fault}")
        raise SystemExit(BAD_INPUT) from None
