"""One search's shared state: the best solution, what is proved, and the record of its stages."""

import logging
import math
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Generic, Protocol, TypeVar

from cpmodels.base.budget import Budget, OutOfTimeError
from cpmodels.base.errors import InputError
from cpmodels.base.verdict import Verdict
from cpmodels.results.result import AnySchedule, Progress, Result, Stage, Status
from cpmodels.search.options import Options

S = TypeVar("S")
S_contra = TypeVar("S_contra", contravariant=True)
COMPILING = "compiling"
logger = logging.getLogger("cpmodels")


class Judge(Protocol[S_contra]):
    """Turns the search's integers into the user's terms, and asks the checker."""

    def value(self, score: int) -> float: ...

    def check(self, solution: S_contra) -> tuple[AnySchedule, Verdict]: ...


@dataclass
class Journal:
    """What outlives a run when one `solve` makes several, and what the supervisor watches."""

    stage: str = "start"
    stages: list[Stage] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    progress: Callable[[], Progress] | None = None
    result: Callable[[], Result] = lambda: Result(status="unknown")
    # It changes with a better schedule that has the same objective.
    tie_scores: Callable[[], tuple[int | None, ...]] = tuple
    annotate: Callable[[Result], Result] = lambda result: result


@dataclass(frozen=True)
class _Checked(Generic[S]):
    solution: S
    score: int
    schedule: AnySchedule
    verdict: Verdict


class Run(Generic[S]):
    """Stages offer it solutions and bounds from any thread. Scores are exact integers; lower is better."""

    def __init__(
        self, options: Options, budget: Budget, judge: Judge[S], journal: Journal, shown: bool = True
    ) -> None:
        self.options = options
        self.budget = replace(budget, settled=lambda: self.settled)
        self.judge = judge
        self.journal = journal
        self.best: S | None = None
        self.score: int | None = None
        self.bound: int | None = None
        self.infeasible = False
        # On the budget's clock.
        self.improved_at = 0.0
        # Where a check takes many seconds, stages leave it to the result, and only keep their best for it.
        self.defers_checks = False
        self._unchecked: list[tuple[S, int]] = []
        self._checked: _Checked[S] | None = None
        self._history: list[Progress] = []
        self._lock = threading.RLock()
        self._checking = threading.Lock()
        if shown:
            journal.progress, journal.result = self.progress, self.result

    @property
    def settled(self) -> bool:
        """Whether optimality or infeasibility is proved."""
        score, bound = self.score, self.bound
        return self.infeasible or (score is not None and bound is not None and score <= bound)

    def offer(self, solution: S, score: int) -> bool:
        """Keep a feasible solution if it is no worse than the best. Return whether it is better."""
        with self._lock:
            better = self.score is None or score < self.score
            if better or (score == self.score and not self.settled):
                self.best, self.score = solution, score
            if better:
                self.improved_at = self.budget.clock.now()
                self._record()
            return better

    def prefer(self, solution: S, score: int) -> None:
        """Break a tie with the best in favour of this solution, even after a proof or a check."""
        if self.offer(solution, score) or score != self.score:
            return
        schedule, verdict = self.judge.check(solution)
        if fault := self._fault(verdict, score):
            self.warn(f"a schedule from the {self.journal.stage} stage failed the checker: {fault}")
            return
        with self._lock:
            self.best, self._checked = solution, _Checked(solution, score, schedule, verdict)

    def raise_bound(self, bound: int) -> None:
        """Take a lower bound that is proved for the whole problem."""
        with self._lock:
            if self.bound is None or bound > self.bound:
                self.bound = bound
                self._record()

    def warn(self, message: str) -> None:
        if message not in self.journal.warnings:
            self.journal.warnings.append(message)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Record a step of the search. If it fails, the search goes on from the last checked solution."""
        clock = self.budget.clock
        began, self.journal.stage = clock.elapsed, name
        try:
            yield
        except OutOfTimeError:
            pass
        except InputError:
            raise
        except Exception as error:
            logger.debug("stage %s failed", name, exc_info=True)
            self.warn(f"the {name} stage failed and was skipped: {type(error).__name__}: {error}")
        if not self.defers_checks:
            self._check_best()
        elif self.best is not None and self.score is not None:
            self._unchecked.append((self.best, self.score))
        seconds = round(clock.elapsed - began, 3)
        self.journal.stages.append(Stage(name=name, seconds=seconds, objective=self._value(self.score)))

    def side_run(self) -> "Run[S]":
        """A run on the same clock and journal, of which nothing is shown or returned."""
        return Run(self.options, self.budget, self.judge, self.journal, shown=False)

    def on_all_workers(self, work: Callable[[int], None]) -> None:
        """Call `work(worker)` in a thread for each worker, and wait for them all."""
        if self.options.workers == 1:
            return work(0)
        with ThreadPoolExecutor(self.options.workers, "cpmodels") as pool:
            list(pool.map(work, range(self.options.workers)))
        return None

    def seed_for(self, worker: int) -> int:
        """A seed that differs by worker and by stage."""
        return hash((self.options.seed, len(self.journal.stages), worker)) % 2**31

    def progress(self) -> Progress:
        return Progress(
            seconds=round(self.budget.clock.elapsed, 3),
            stage=self.journal.stage,
            objective=self._value(self.score),
            bound=self._value(self.bound),
        )

    def result(self) -> Result:
        """The best solution that passes the checker, and what is proved about it."""
        self._check_best()
        checked, bound = self._checked, self.bound
        if checked is None:
            status: Status = "infeasible" if self.infeasible else "unknown"
            return Result(status=status, bound=None if self.infeasible else self._value(bound))
        if self.infeasible or (bound is not None and bound > checked.score):
            self.warn("a checked schedule contradicts the model's proof, so no bound is claimed")
            bound = None
        return Result(
            status="optimal" if bound == checked.score else "feasible",
            objective=self._value(checked.score),
            bound=self._value(bound),
            measures=checked.verdict.measures,
            then=checked.verdict.then,
            schedule=checked.schedule,
            history=tuple(self._history),
        )

    def _check_best(self) -> None:
        """Fall back until the best solution is one that passes the checker."""
        with self._checking:
            while True:
                with self._lock:
                    solution, score, last = self.best, self.score, self._checked
                if solution is None or score is None or (last and last.score == score):
                    return
                schedule, verdict = self.judge.check(solution)
                fault = self._fault(verdict, score)
                if fault is None:
                    self._checked, self._unchecked = _Checked(solution, score, schedule, verdict), []
                    return
                self.warn(f"a schedule from the {self.journal.stage} stage failed the checker: {fault}")
                self._fall_back(score)

    def _fall_back(self, refused: int) -> None:
        with self._lock:
            last = self._checked
            self._unchecked = [(solution, score) for solution, score in self._unchecked if score > refused]
            if self._unchecked:
                self.best, self.score = self._unchecked[-1]
            else:
                self.best, self.score = (last.solution, last.score) if last else (None, None)
            self._record()

    def _fault(self, verdict: Verdict, score: int) -> str | None:
        if verdict.violations:
            return verdict.violations[0].message
        claimed = self.judge.value(score)
        if verdict.objective is None or math.isclose(verdict.objective, claimed, rel_tol=1e-9, abs_tol=1e-6):
            return None
        return f"its value is {verdict.objective}, not {claimed}"

    def _value(self, score: int | None) -> float | None:
        return None if score is None else self.judge.value(score)

    def _record(self) -> None:
        """Points less than 2% of the elapsed time apart are merged, to keep the history short."""
        point = self.progress()
        if len(self._history) > 2 and point.seconds < 1.02 * self._history[-2].seconds:
            self._history.pop()
        self._history.append(point)
