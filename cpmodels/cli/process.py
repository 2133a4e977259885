"""The process around a command: its streams, its signals and its end."""

import gc
import io
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

SUCCESS, FAILED_CHECK, BAD_INPUT, INFEASIBLE, NO_SCHEDULE, INTERRUPTED = 0, 1, 2, 3, 4, 130
# If a second signal comes this long after the first, the command counts as stuck and is interrupted.
PATIENCE_SECONDS = 2.0


class _Pipe(io.FileIO):
    """An output whose reader may leave, as `head` does. The command goes on, and writes its files."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except BrokenPipeError:
            return len(data)


def make_streams_forgiving() -> None:
    """Neither a closed pipe nor a character that the terminal lacks is an error."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif stream is getattr(sys, f"__{name}__"):
            setattr(sys, name, _forgiving(stream))


def _forgiving(stream: io.TextIOWrapper) -> io.TextIOWrapper:
    if not stream.isatty():
        pipe = _Pipe(stream.fileno(), "w", closefd=False)
        stream = io.TextIOWrapper(io.BufferedWriter(pipe), stream.encoding)
    stream.reconfigure(errors="backslashreplace", line_buffering=True)
    return stream


def tune_for_a_quick_start() -> None:
    """Collect garbage less often, as start-up makes many lasting objects, and start no BLAS threads."""
    gc.set_threshold(50_000)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@contextmanager
def signals_as_event() -> Iterator[threading.Event]:
    """In here, Ctrl-C and SIGTERM only set the event, so that they cannot cut a result short."""
    stop = threading.Event()
    moments: list[float] = []

    def handle(_signal: int, _frame: object) -> None:
        moments.append(time.monotonic())
        if len(moments) == 1:
            # A thread that is still compiling holds the GIL for a whole interval after each read or write.
            sys.setswitchinterval(0.0002)
            stop.set()
        elif moments[-1] - moments[0] > PATIENCE_SECONDS:
            raise KeyboardInterrupt

    before = {number: signal.signal(number, handle) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def leave(status: int) -> NoReturn:
    """End the process, without waiting for a search thread that is still inside a compiler or solver."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    if any(thread.name.startswith("cpmodels") for thread in threading.enumerate()):
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError):
                stream.flush()
        os._exit(status)
    # Collecting the solvers' objects one last time would take a noticeable moment.
    gc.freeze()
    sys.exit(status)
