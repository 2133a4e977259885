"""Loads compiled kernels, and tells the user when they have to be compiled first."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from numba.core import event

from cpmodels.search.run import COMPILING, Run
from heuristics.compiling import WAITING_EVENT


@contextmanager
def compiling_off_the_clock(
    run: Run[Any], on_compiling: Callable[[], object] = lambda: None
) -> Iterator[None]:
    """Make each kernel's first call in here, on no work. If that compiles it, the time limit waits."""
    thread, stage = threading.get_ident(), run.journal.stage
    with ExitStack() as stack:

        class Notice(event.Listener):  # type: ignore[misc]
            def on_start(self, _event: object) -> None:
                if threading.get_ident() == thread and run.journal.stage != COMPILING:
                    run.journal.stage = COMPILING
                    stack.enter_context(run.budget.clock.paused())
                    on_compiling()

            def on_end(self, _event: object) -> None:
                pass

        try:
            with (
                event.install_listener("numba:compile", Notice()),
                event.install_listener(WAITING_EVENT, Notice()),
            ):
                yield
        finally:
            run.journal.stage = stage
