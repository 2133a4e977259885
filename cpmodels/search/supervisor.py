"""Runs a search in its own thread, so that the caller's stays free for signals and progress."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from cpmodels.base.budget import Clock
from cpmodels.results.result import Progress, Result
from cpmodels.search.run import COMPILING, Journal, logger

POLL_SECONDS = 0.01
PROGRESS_SECONDS = 0.25
CHECKPOINT_SECONDS = 5.0
# How long a search may take to wind down before it is left behind.
GRACE_SECONDS = 0.7
OPEN_ENDED_STAGES = ("cp", "minizinc", "explain", "cluster")


@dataclass(frozen=True)
class Observers:
    """The caller's hooks. They are only ever used from the caller's own thread."""

    progress: Callable[[Progress], object] | None = None
    checkpoint: Callable[[Result], object] | None = None
    stop: threading.Event | None = None


def supervise(
    search: Callable[[], None],
    clock: Clock,
    journal: Journal,
    observers: Observers,
    stalled: Callable[[], bool] = lambda: False,
) -> Result:
    """Run `search`, and return the journal's result when it ends, is stopped or overruns its time.

    A first schedule is waited for beyond the time limit, unless `stalled` says that none is on its way.
    """
    failures: list[BaseException] = []
    ended = threading.Event()

    def work() -> None:
        try:
            search()
        except BaseException as error:
            failures.append(error)
        finally:
            ended.set()

    watch = _Watch(clock, journal, observers, stalled)
    try:
        threading.Thread(target=work, name="cpmodels search", daemon=True).start()
        while not ended.wait(POLL_SECONDS) and not watch.must_stop():
            watch.report()
    except KeyboardInterrupt:
        watch.stopped = True
    finally:
        clock.halted = True
        patience = time.monotonic() + (0 if clock.is_paused else GRACE_SECONDS)
        while not ended.wait(POLL_SECONDS) and time.monotonic() < patience:
            clock.interrupt_overdue()
    if failures:
        raise failures[0]
    if watch.stopped:
        journal.warnings.append("the search was stopped before its time limit")
    if observers.progress and journal.progress:
        observers.progress(journal.progress())
    return watch.result()


class _Watch:
    def __init__(
        self, clock: Clock, journal: Journal, observers: Observers, stalled: Callable[[], bool]
    ) -> None:
        self.clock, self.journal, self.observers, self.stalled = clock, journal, observers, stalled
        self.stopped = False
        self._owes_notice = observers.progress is None
        self._shown: Progress | None = None
        self._saved: tuple[float | None, ...] = (None,)
        self._next_checkpoint = 1.0

    def must_stop(self) -> bool:
        self.clock.interrupt_overdue()
        self.stopped = self.observers.stop is not None and self.observers.stop.is_set()
        if self.stopped or self.clock.wall_seconds_left > -GRACE_SECONDS:
            return self.stopped
        # A heuristic's first schedule is waited for, however short the limit. A solver's may never come.
        has_schedule = self.journal.progress is not None and self.journal.progress().objective is not None
        return has_schedule or self.journal.stage in OPEN_ENDED_STAGES or self.stalled()

    def report(self) -> None:
        if self.journal.progress is None:
            return
        now, shown = self.journal.progress(), self._shown
        if now.stage == COMPILING and self._owes_notice:
            self._owes_notice = False
            logger.warning("cpmodels is compiling kernels on first use, which adds some seconds")
        changed = shown is None or (now.stage, now.objective) != (shown.stage, shown.objective)
        if self.observers.progress and (
            changed or (shown and now.seconds > shown.seconds + PROGRESS_SECONDS)
        ):
            self._shown = now
            self.observers.progress(now)
        scores = (now.objective, *self.journal.tie_scores())
        if self.observers.checkpoint and scores != self._saved and now.seconds > self._next_checkpoint:
            result = self.result()
            if result.schedule is not None:
                self.observers.checkpoint(result)
            self._saved = scores
            # Checking and saving a large schedule may take a twentieth of the time at most.
            cost = self.clock.elapsed - now.seconds
            self._next_checkpoint = now.seconds + max(CHECKPOINT_SECONDS, 20 * cost)

    def result(self) -> Result:
        result = self.journal.annotate(self.journal.result())
        record = {
            "stages": tuple(self.journal.stages),
            "warnings": tuple(self.journal.warnings),
            "seconds": round(self.clock.elapsed, 3),
        }
        return result.model_copy(update=record)
