"""The time that a search may spend, and its shares."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

# What one iteration stands for. Kernels size their slices of work to take about this long.
STEP_SECONDS = 0.02
# The clock stands still for this long while kernels compile. Further compiling counts against the time limit,
# up to this share of it, so that a first run neither takes much longer nor ends without a search.
FREE_PAUSE_SECONDS = 9
PAUSE_SHARE = 0.6


class OutOfTimeError(Exception):
    """The budget ran out in the middle of work that cannot be used half done."""


class Clock:
    """Wall-clock time or, under an iteration limit, counted work, so that a run can be repeated."""

    def __init__(self, seconds: float, iterations: int | None = None) -> None:
        self.counts_work = iterations is not None
        self.total = seconds if iterations is None else iterations * STEP_SECONDS
        self.halted = False
        self._seconds = seconds
        self._began = time.monotonic()
        self._work = 0.0
        self._paused_for = 0.0
        self._paused_at: float | None = None
        self._interrupters: dict[Callable[[], object], Budget] = {}
        self._lock = threading.Lock()

    @property
    def elapsed(self) -> float:
        """Real seconds since the start, pauses included."""
        return time.monotonic() - self._began

    @property
    def wall_seconds_left(self) -> float:
        return self._seconds - self._running_for()

    @property
    def is_paused(self) -> bool:
        return self._paused_at is not None

    def now(self) -> float:
        return self._work if self.counts_work else self._running_for()

    def spend(self, seconds: float) -> None:
        with self._lock:
            self._work += seconds

    @contextmanager
    def paused(self) -> Iterator[None]:
        self._paused_at = self.elapsed
        try:
            yield
        finally:
            self._paused_for += self.elapsed - self._paused_at
            self._paused_at = None

    @contextmanager
    def watching(self, interrupt: Callable[[], object], budget: "Budget") -> Iterator[None]:
        with self._lock:
            self._interrupters[interrupt] = budget
        try:
            yield
        finally:
            with self._lock:
                del self._interrupters[interrupt]

    def interrupt_overdue(self) -> None:
        """Break into solvers whose budget is over. The supervising thread calls this often."""
        with self._lock:
            overdue = [interrupt for interrupt, budget in self._interrupters.items() if budget.over]
        for interrupt in overdue:
            interrupt()

    def _running_for(self) -> float:
        paused_at, elapsed = self._paused_at, self.elapsed
        pauses = self._paused_for + (0 if paused_at is None else elapsed - paused_at)
        counted = (
            0 if self.counts_work else min(max(0, pauses - FREE_PAUSE_SECONDS), PAUSE_SHARE * self._seconds)
        )
        return elapsed - pauses + counted


@dataclass(frozen=True)
class Budget:
    """A span of the clock's time. It is also over once `settled` says that nothing is left to find."""

    clock: Clock
    begin: float
    end: float
    settled: Callable[[], bool] = lambda: False

    @classmethod
    def of(cls, seconds: float, iterations: int | None = None) -> "Budget":
        clock = Clock(seconds, iterations)
        return cls(clock, 0, clock.total)

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.end - self.clock.now())

    @property
    def progress(self) -> float:
        """The share that is spent, from 0 to 1."""
        length = self.end - self.begin
        return 1 - self.seconds_left / length if 0 < length < math.inf else float(length <= 0)

    @property
    def over(self) -> bool:
        clock = self.clock
        return clock.halted or self.seconds_left <= 1e-9 or clock.wall_seconds_left <= 0 or self.settled()

    def share(self, fraction: float = 1, at_most: float = math.inf) -> "Budget":
        """A budget that begins now, with a fraction of the time that is left."""
        now = self.clock.now()
        return Budget(self.clock, now, now + min(self.seconds_left * fraction, at_most), self.settled)

    def steps(self) -> Iterator[float]:
        """Yield the progress before each iteration, until the budget is over."""
        while not self.over:
            yield self.progress
            self.clock.spend(STEP_SECONDS)

    def require_time(self) -> None:
        if self.over:
            raise OutOfTimeError

    @contextmanager
    def interrupting(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """Have `interrupt` called, from another thread and maybe many times, once this budget is over."""
        with self.clock.watching(interrupt, self):
            yield
