"""Differential testing: each method solves a problem alone, and its claims are compared with the others'."""

import math
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from cpmodels.base.budget import STEP_SECONDS, Budget, OutOfTimeError
from cpmodels.cpsat.shop.objective import CeilingTooLargeError
from cpmodels.minizinc.dzn import TooLargeError
from cpmodels.results.result import Status
from cpmodels.search.options import Options
from cpmodels.search.run import Journal, Judge, Run
from cpmodels.search.supervisor import Observers, supervise
from cpmodels.validation.findings import Disagreement, Trial
from cpmodels.validation.recording import RecordingRun

S = TypeVar("S")


@dataclass(frozen=True)
class Methods(Generic[S]):
    """The methods to compare on one goal. The `exact` ones may prove bounds or infeasibility.

    A scorer gives its model's score for each solution, or None where the model rejects one.
    """

    goal: str
    judge: Judge[S]
    exact: Mapping[str, Callable[[Run[S]], object]]
    heuristics: Mapping[str, Callable[[Run[S]], object]]
    scorers: Mapping[str, Callable[[Sequence[S], Budget], Sequence[int | None]]]


class Checked(NamedTuple, Generic[S]):
    """A method's best solution, which the checker has confirmed."""

    method: str
    solution: S
    score: int


@dataclass
class DifferentialTest:
    """The settings and findings of one problem's test. The checker is the test's oracle."""

    options: Options
    heuristic_seconds: float
    stop: threading.Event
    trials: list[Trial] = field(default_factory=list)
    disagreements: list[Disagreement] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def compare(self, methods: Methods[S]) -> S | None:
        """Run the methods, record what they claim, and return the best checked solution."""
        return _Comparison(self, methods).run()


class _Comparison(Generic[S]):
    def __init__(self, test: DifferentialTest, methods: Methods[S]) -> None:
        self.test, self.methods, self.value = test, methods, methods.judge.value
        self.runs: dict[str, RecordingRun[S]] = {}
        self.checked: list[Checked[S]] = []

    def run(self) -> S | None:
        seconds = self.test.options.time_limit
        # Counted work makes a heuristic's failure repeatable.
        steps = math.ceil(min(self.test.heuristic_seconds, 3600) / STEP_SECONDS)
        for name, method in self.methods.exact.items():
            self._run_method(name, method, Budget.of(seconds))
        for name, method in self.methods.heuristics.items():
            self._run_method(name, method, Budget.of(seconds, steps))
        if not self.checked:
            return None
        best = min(self.checked, key=lambda each: each.score)
        for name, run in self.runs.items():
            self._test_proof(name, run, best)
        for name in self.methods.scorers:
            self._cross_check(name, Budget.of(seconds))
        return best.solution

    def _run_method(self, name: str, method: Callable[[Run[S]], object], budget: Budget) -> None:
        if self.test.stop.is_set():
            return
        run = self.runs[name] = RecordingRun(self.test.options, budget, self.methods.judge)
        error = self._attempt(name, lambda: method(run), budget)
        seconds = round(budget.clock.elapsed, 3)
        self.test.notes += [f"{name}: {warning}" for warning in run.journal.warnings]
        claims = run.claims
        faults = [next(self._faults(*claim), None) for claim in claims]
        if fault := next(filter(None, faults), None):
            self._blame(name, fault)
        if claims and faults[0] is None:
            self.checked.append(Checked(name, *claims[0]))
        trial = {
            "goal": self.methods.goal,
            "method": name,
            "status": "failed" if fault else error or _status_of(run),
            "value": self.value(claims[0][1]) if claims else None,
            "bound": None if run.bound is None or run.infeasible else self.value(run.bound),
            "seconds": seconds,
        }
        self.test.trials.append(Trial.model_validate(trial))

    def _attempt(self, name: str, work: Callable[[], object], budget: Budget) -> str | None:
        """Return the trial's status if the work ends in an error."""

        def search() -> None:
            work()

        try:
            supervise(search, budget.clock, Journal(stage=name), Observers(stop=self.test.stop))
        except OutOfTimeError:
            pass
        except (TooLargeError, CeilingTooLargeError) as error:
            self.test.notes.append(f"{name}: {error}")
            return "skipped"
        except Exception as error:
            self._blame(name, f"it failed with {type(error).__name__}: {error}")
            return "failed"
        return None

    def _faults(self, solution: S, score: int) -> Iterator[str]:
        try:
            _, verdict = self.methods.judge.check(solution)
        except Exception as error:
            yield f"its schedule is too malformed for the checker: {type(error).__name__}: {error}"
            return
        for violation in verdict.violations:
            yield f"its schedule breaks the checker's rule `{violation.rule}`: {violation}"
        claimed, actual = self.value(score), verdict.objective
        if actual is not None and not is_same_value(claimed, actual):
            yield f"it values its schedule at {claimed}, but the checker at {actual}"

    def _test_proof(self, name: str, run: RecordingRun[S], best: Checked[S]) -> None:
        """Of two proved optima that differ, this finds the higher wrong, if the checker passed the lower."""
        evidence = f"{best.method} has a checked schedule of {self.value(best.score)}"
        if run.infeasible:
            self._blame(name, f"it proves that there is no schedule, but {evidence}")
        elif run.bound is not None and run.bound > best.score:
            claim = "an optimum" if run.bound == run.score else "a bound"
            self._blame(name, f"it proves {claim} of {self.value(run.bound)}, but {evidence}")

    def _cross_check(self, model: str, budget: Budget) -> None:
        """The model has to accept every other method's schedule, at the same value."""
        others: list[Checked[S]] = []
        for each in self.checked:
            if each.method != model and all(each.solution != other.solution for other in others):
                others.append(each)
        if not others or self.test.stop.is_set():
            return None
        scores: list[int | None] = []
        scorer, solutions = self.methods.scorers[model], [each.solution for each in others]
        if not self._attempt(model, lambda: scores.extend(scorer(solutions, budget)), budget) and not scores:
            self.test.notes.append(f"{model}: the time ran out before it had judged the others' schedules")
        for each, score in zip(others, scores, strict=False):
            schedule = f"the checked schedule of {each.method}"
            if score is None:
                return self._blame(model, f"the model rejects {schedule}")
            if score != each.score:
                return self._blame(
                    model, f"the model values {schedule} at {self.value(score)}, not {self.value(each.score)}"
                )
        return None

    def _blame(self, culprit: str, message: str) -> None:
        self.test.disagreements.append(Disagreement(goal=self.methods.goal, culprit=culprit, message=message))


def is_same_value(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-7)


def _status_of(run: Run[S]) -> Status:
    if run.infeasible:
        return "infeasible"
    if run.settled:
        return "optimal"
    return "unknown" if run.best is None else "feasible"
