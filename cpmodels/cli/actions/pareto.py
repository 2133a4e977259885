"""Finds a shop's Pareto front, prints it and writes its files."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from rich.live import Live

from cpmodels.api import front_writing, writing
from cpmodels.base.errors import InputError
from cpmodels.cli.common import print_json, tell
from cpmodels.cli.process import BAD_INPUT, INFEASIBLE, NO_SCHEDULE, SUCCESS, signals_as_event
from cpmodels.formats.reading import read
from cpmodels.report.front_table import front_text
from cpmodels.report.progress import showing_progress
from cpmodels.report.terminal import plain_console
from cpmodels.results.result import Problem, Progress, Result
from cpmodels.search.pareto import strategy
from cpmodels.shop.data import Shop

EXIT_STATUS = {"exact": SUCCESS, "approximate": SUCCESS, "infeasible": INFEASIBLE, "unknown": NO_SCHEDULE}


def run(
    file: Path,
    format: str | None,
    instance: str | None,
    outputs: list[Path],
    schedules: list[Path],
    *,
    as_json: bool,
    quiet: bool,
    **arguments: Any,
) -> int:
    """The remaining `arguments` go to `pareto` as they are."""
    shop = read(file, format, instance=instance, notice=tell)
    if not isinstance(shop, Shop):
        raise InputError(f"{file}: trade-offs are between a shop's measures, and this is a {shop.kind}")
    front_writing.check_front_paths(outputs, [file])
    writing.check_result_paths([_numbered(path, 1) for path in schedules], [file])
    front_writing.load_plotter(outputs)

    with signals_as_event() as stop:
        with _showing_stage(quiet) as progress:
            front = strategy.pareto(shop, progress=progress, stop=stop, **arguments)
        writers = {path: partial(front_writing.write_front, shop, path, front) for path in outputs}
        for pattern in schedules:
            for index, point in enumerate(front.points, start=1):
                path = _numbered(pattern, index)
                writers.setdefault(path, partial(_write_point, shop, path, point, file))
        written = [path for path, write in writers.items() if _succeeds(write)]
        if as_json:
            print_json(front_writing.front_json(shop, front))
        else:
            print(front_text(shop, front))
    for warning in front.warnings:
        tell(f"warning: {warning}")
    if written:
        shown = written if len(written) < 8 else [*written[:5], "...", written[-1]]
        tell(f"Wrote {', '.join(map(str, shown))}")
    elif front.points and not (writers or as_json or quiet):
        tell("-o front.png draws the front, and --schedules plan.xlsx writes each point's schedule.")
    return BAD_INPUT if len(written) < len(writers) else EXIT_STATUS[front.status]


def _numbered(pattern: Path, index: int) -> Path:
    return pattern.parent / f"{pattern.stem}-{index}{pattern.suffix}"


def _write_point(problem: Problem, path: Path, point: Result, source: Path) -> None:
    writing.check_result_paths([path], [source])
    writing.write(problem, path, point)


def _succeeds(write: Callable[[], None]) -> bool:
    """One file's failure must not cost the user the others."""
    try:
        write()
    except InputError as error:
        tell(f"error: {error}")
        return False
    return True


@contextmanager
def _showing_stage(quiet: bool) -> Iterator[Callable[[Progress], None]]:
    """A front has no best value to show, so a terminal gets the time and the stage."""
    console = plain_console(stderr=True)
    live = Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False)
    with showing_progress(quiet=True, console=console) as explain_compiling:
        if quiet or not console.is_interactive:
            yield explain_compiling
            return

        def show(progress: Progress) -> None:
            explain_compiling(progress)
            line = f"{progress.seconds:6.1f} s  {progress.stage:12}  Ctrl-C stops and keeps the front so far"
            live.update(line, refresh=True)

        with live:
            yield show
