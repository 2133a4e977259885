"""A search's progress on standard error: one live line in a terminal, and a few plain ones elsewhere."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.text import Text

from cpmodels.report.terminal import plain_console
from cpmodels.report.text import number, percent, printable
from cpmodels.results.result import Progress

COMPILING_NOTICE = "Compiling kernels on first use, which adds some seconds. They are kept for next time."
_FRAME_SECONDS = 0.1
_HEARTBEAT_SECONDS = 60


@contextmanager
def showing_progress(
    quiet: bool = False, console: Console | None = None
) -> Iterator[Callable[[Progress], None]]:
    """Give a callback for `solve`. Even a quiet one says why a first run takes longer."""
    console = console or plain_console(stderr=True)
    if quiet or not console.is_interactive:
        yield _Display(console, None if quiet else _Log(console))
        return
    with Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False) as live:
        yield _Display(console, _LiveLine(live))


def _line(progress: Progress) -> Text:
    return Text.assemble(
        f"{progress.seconds:6.1f} s  ",
        (f"{printable(progress.stage):12}", "cyan"),
        "  best ",
        (number(progress.objective), "bold"),
        f"  bound {number(progress.bound)}  gap {percent(progress.gap)}",
    )


class _Display:
    def __init__(self, console: Console, show: Callable[[Progress], None] | None) -> None:
        self._console, self._show = console, show
        self._has_explained = False

    def __call__(self, progress: Progress) -> None:
        if progress.stage == "compiling" and not self._has_explained:
            self._has_explained = True
            self._console.print(COMPILING_NOTICE, style="yellow")
        if self._show:
            self._show(progress)


class _LiveLine:
    def __init__(self, live: Live) -> None:
        self._live = live
        self._next = 0.0

    def __call__(self, progress: Progress) -> None:
        if progress.seconds >= self._next or progress.stage == "compiling":
            self._next = progress.seconds + _FRAME_SECONDS
            self._live.update(
                _line(progress).append("   Ctrl-C stops and keeps the best", "dim"), refresh=True
            )


class _Log:
    """Prints the first schedule at once, and then improvements at growing intervals."""

    def __init__(self, console: Console) -> None:
        self._console = console
        self._last = Progress(seconds=0, stage="")

    def __call__(self, progress: Progress) -> None:
        last = self._last
        waited = progress.seconds - last.seconds
        is_first = last.objective is None and progress.objective is not None
        has_improved = (progress.objective, progress.bound) != (last.objective, last.bound)
        if is_first or waited >= _HEARTBEAT_SECONDS or (has_improved and waited >= max(1, last.seconds / 4)):
            self._last = progress
            self._console.print(_line(progress))
