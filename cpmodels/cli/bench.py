"""`cpmodels bench`."""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cpmodels.base.errors import InputError
from cpmodels.cli.common import AsJson, Format, Quiet, TimeLimit, Workers, print_json, tell
from cpmodels.cli.process import BAD_INPUT, FAILED_CHECK, INTERRUPTED, SUCCESS, signals_as_event

if TYPE_CHECKING:
    from distributed import Client

    from cpmodels.bench.running import Bench
    from cpmodels.bench.summary import Runs

Files = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="[FILES]...", help="Problems, or folders of the files in --bounds. By default, all of those."
    ),
]
Bounds = Annotated[
    Path | None, typer.Option(metavar="CSV", help="A table of each file's format and best known value.")
]
Panel = Annotated[bool, typer.Option("--panel", help="Only the files that --bounds marks as its panel.")]
Methods = Annotated[
    list[str] | None,
    typer.Option(
        "--method",
        metavar="M[:START]",
        help="A method, and maybe its warm start. Repeatable.  [default: auto]",
    ),
]
Seeds = Annotated[int, typer.Option(metavar="N", min=1, max=10_000, help="How many seeds to run.")]
FirstSeed = Annotated[int, typer.Option("--seed", metavar="N", help="The first seed.")]
Iterations = Annotated[int | None, typer.Option(metavar="N", help="Limit the work instead of the time.")]
Results = Annotated[Path, typer.Option(metavar="FILE", help="Where runs are kept, and resumed from.")]
Label = Annotated[
    str, typer.Option(metavar="TEXT", help="Keep these runs apart from those of other code or hardware.")
]
Plot = Annotated[
    Path | None, typer.Option("--plot", "-o", metavar="OUT", help="Draw gap against time, as .svg or .png.")
]
ByFile = Annotated[bool, typer.Option("--by-file", help="Also print the figures of each file.")]
Cluster = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Spread the runs over a Dask cluster.")]


def bench(
    files: Files = None,
    bounds: Bounds = None,
    panel: Panel = False,
    format: Format = None,
    methods: Methods = None,
    seeds: Seeds = 1,
    seed: FirstSeed = 0,
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    workers: Workers = None,
    results: Results = Path("bench-results.jsonl"),
    label: Label = "",
    plot: Plot = None,
    by_file: ByFile = False,
    cluster: Cluster = None,
    as_json: AsJson = False,
    quiet: Quiet = False,
) -> None:
    """Compare methods on many files.

    Every run is checked and added to the results file. The same command goes on from where it was stopped.
    The exit status is 1 if a run fails its check, and 2 if a file or a run gave an error.
    """
    from cpmodels.bench.cases import select_cases
    from cpmodels.bench.contenders import OwnMethod, Settings
    from cpmodels.bench.records import ResultsFile
    from cpmodels.bench.running import Bench
    from cpmodels.cluster.connecting import connected
    from cpmodels.search.options import time_limit_for

    cases = select_cases(files or [], bounds, panel=panel, format=format)
    contenders = list(dict.fromkeys(map(OwnMethod.named, methods or ["auto"])))
    check_outputs(results, plot, [*(case.path for case in cases), *([bounds] if bounds else [])])
    time_limit = time_limit_for(time_limit, iterations)
    with ExitStack() as stack:
        client = None if cluster is None else stack.enter_context(connected(cluster))
        settings = Settings(time_limit, _cores(client) if workers is None else workers, iterations, label)
        harness = Bench(ResultsFile(results), stop=stack.enter_context(signals_as_event()))
        if not quiet:
            harness.tell = tell
        trials = harness.plan(cases, contenders, range(seed, seed + seeds), settings)
        harness.run(trials, client)
    raise typer.Exit(conclude(harness, harness.finished(trials), plot, by_file, as_json))


def check_outputs(results: Path, plot: Path | None, inputs: list[Path]) -> None:
    from cpmodels.formats.files import check_output

    check_output(results, inputs)
    if plot:
        if plot.suffix.lower() not in (".svg", ".png"):
            raise InputError(f"{plot}: the plot is written as .svg or .png")
        check_output(plot, [*inputs, results])


def conclude(harness: "Bench", runs: "Runs", plot: Path | None, by_file: bool, as_json: bool = False) -> int:
    """Print and draw the figures, say what went wrong, and return the exit status."""
    from cpmodels.bench.summary import doubts

    if runs or as_json:
        _print_figures(runs, by_file, as_json)
    if harness.stop.is_set():
        tell(f"stopped; the finished runs are in {harness.results.path}, and the same command goes on")
        return INTERRUPTED
    if plot and runs:
        from cpmodels.bench.plot import gap_plot
        from cpmodels.formats.files import write_atomically

        write_atomically(plot, gap_plot(runs, "svg" if plot.suffix.lower() == ".svg" else "png"))
    doubtful = list(doubts(runs))
    for line in "\n".join([*doubtful, *harness.errors]).splitlines():
        tell(f"error: {line}")
    return FAILED_CHECK if doubtful else BAD_INPUT if harness.errors else SUCCESS


def _print_figures(runs: "Runs", by_file: bool, as_json: bool) -> None:
    import json

    from cpmodels.bench.summary import summarise
    from cpmodels.bench.tables import family_table, file_table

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
    from cpmodels.cluster.connecting import threads_by_worker
    from cpmodels.search.options import MAX_WORKERS, available_cores

    if client is None:
        return available_cores()
    return min(MAX_WORKERS, min(threads_by_worker(client).values(), default=1))
