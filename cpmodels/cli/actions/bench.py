"""Runs a benchmark, and prints and draws its figures."""

import json
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from cpmodels.base.errors import InputError
from cpmodels.bench.cases import select_cases
from cpmodels.bench.contenders import OwnMethod, Settings
from cpmodels.bench.records import ResultsFile
from cpmodels.bench.running import Bench
from cpmodels.bench.summary import Runs, inconsistencies, summarise
from cpmodels.bench.tables import family_table, file_table
from cpmodels.cli.common import print_json, tell
from cpmodels.cli.process import BAD_INPUT, FAILED_CHECK, INTERRUPTED, SUCCESS, signals_as_event
from cpmodels.cluster.connecting import connected, threads_by_worker
from cpmodels.formats.files import check_output, write_atomically
from cpmodels.search.options import MAX_WORKERS, available_cores, time_limit_for

if TYPE_CHECKING:
    from distributed import Client


def run(
    files: list[Path],
    bounds: Path | None,
    *,
    panel: bool,
    format: str | None,
    instances: list[str],
    methods: list[str],
    seeds: range,
    time_limit: float | None,
    iterations: int | None,
    workers: int | None,
    results: Path,
    label: str,
    plot: Path | None,
    by_file: bool,
    cluster: str | None,
    as_json: bool,
    quiet: bool,
) -> int:
    cases = select_cases(files, bounds, panel=panel, format=format, instances=instances)
    contenders = list(dict.fromkeys(map(OwnMethod.named, methods)))
    check_outputs(results, plot, [*(case.path for case in cases), *([bounds] if bounds else [])])
    time_limit = time_limit_for(time_limit, iterations)
    with ExitStack() as stack:
        client = None if cluster is None else stack.enter_context(connected(cluster))
        settings = Settings(time_limit, _cores(client) if workers is None else workers, iterations, label)
        harness = Bench(ResultsFile(results), stop=stack.enter_context(signals_as_event()))
        if not quiet:
            harness.tell = tell
        trials = harness.plan(cases, contenders, seeds, settings)
        harness.run(trials, client)
    return conclude(harness, harness.finished(trials), plot, by_file, as_json)


def check_outputs(results: Path, plot: Path | None, inputs: list[Path]) -> None:
    check_output(results, inputs)
    if plot:
        if plot.suffix.lower() not in (".svg", ".png"):
            raise InputError(f"{plot}: the plot is written as .svg or .png")
        check_output(plot, [*inputs, results])


def conclude(harness: Bench, runs: Runs, plot: Path | None, by_file: bool, as_json: bool = False) -> int:
    """Print and draw the figures, say what went wrong, and return the exit status."""
    if runs or as_json:
        _print_figures(runs, by_file, as_json)
    if harness.stop.is_set():
        tell(f"stopped; the finished runs are in {harness.results.path}, and the same command goes on")
        return INTERRUPTED
    if plot and runs:
        from cpmodels.bench.plot import gap_plot  # noqa: PLC0415 - matplotlib is slow to load

        write_atomically(plot, gap_plot(runs, "svg" if plot.suffix.lower() == ".svg" else "png"))
    inconsistent = list(inconsistencies(runs))
    for line in "\n".join([*inconsistent, *harness.errors]).splitlines():
        tell(f"error: {line}")
    if inconsistent:
        return FAILED_CHECK
    return BAD_INPUT if harness.errors else SUCCESS


def _print_figures(runs: Runs, by_file: bool, as_json: bool) -> None:
    if as_json:
        families, files = summarise(runs, lambda case: case.family), summarise(runs, lambda case: case.name)
        figures = {"families": [dict(row) for row in families], "files": [dict(row) for row in files]}
        print_json(json.dumps(figures, indent=1))
        return
    if by_file or all(case.reference.best_known is None for case, _ in runs):
        print(file_table(runs), end="\n\n")
    print(family_table(runs), flush=True)


def _cores(client: "Client | None") -> int:
    """On a cluster, all runs get as many cores as the smallest worker has."""
    if client is None:
        return available_cores()
    return min(MAX_WORKERS, min(threads_by_worker(client).values(), default=1))
