"""`cpmodels bench`."""

from pathlib import Path
from typing import Annotated

import typer

from cpmodels.cli import actions
from cpmodels.cli.common import AsJson, Format, Quiet, TimeLimit, Workers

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
Instances = Annotated[
    list[str] | None,
    typer.Option("--instance", metavar="NAME", help="Which of a file's instances to run. Repeatable."),
]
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
    instances: Instances = None,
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
    status = actions.bench.run(
        files or [],
        bounds,
        panel=panel,
        format=format,
        instances=instances or [],
        methods=methods or ["auto"],
        seeds=range(seed, seed + seeds),
        time_limit=time_limit,
        iterations=iterations,
        workers=workers,
        results=results,
        label=label,
        plot=plot,
        by_file=by_file,
        cluster=cluster,
        as_json=as_json,
        quiet=quiet,
    )
    raise typer.Exit(status)
