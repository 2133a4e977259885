"""What the runs on a cluster add up to: the best checked schedule, and the proofs that hold for it."""

import math
from collections.abc import Mapping

from cpmodels.results.checking import check
from cpmodels.results.result import Conflict, Problem, Progress, Result


class MergedRuns:
    """A `deviation` is measured against the least value seen for each measure, whichever run saw it.

    With `own_costs`, a run's value may include costs of the user's own model. Of equal values the one with
    the lesser `then` wins. No bound speaks of those, so only a run's own proof makes them `optimal`.
    """

    def __init__(self, problem: Problem, own_costs: bool = False) -> None:
        self.problem = problem
        self.own_costs = own_costs
        self.best: Result | None = None
        self.bound: float | None = None
        self.infeasible = False
        self.conflict: Conflict | None = None
        self._ideals_proved = False
        self._proved_then: tuple[float, ...] | None = None
        self._history: list[Progress] = []

    @property
    def objective(self) -> float | None:
        return self.best.objective if self.best else None

    @property
    def settled(self) -> bool:
        return self.result().status in ("optimal", "infeasible")

    @property
    def contradicted(self) -> bool:
        objective, bound = self.objective, self.bound
        return objective is not None and (self.infeasible or (bound is not None and bound > objective))

    def add(self, result: Result, began: float) -> None:
        """Take in a checked run, which began at that many seconds."""
        if result.status == "infeasible":
            self.infeasible, self.conflict = True, result.conflict
            return
        ideals = self._least_ideals(result)
        if self.best and ideals != self.best.ideals:
            self.bound, self._history, self.best = None, [], self._valued(self.best, ideals)
        # A bound holds for the ideals that its run worked with, and for no others.
        if result.ideals == ideals and (ideals or not self._needs_ideals):
            self._ideals_proved |= result.status == "optimal"
            self._proved_then = result.then if result.status == "optimal" else self._proved_then
            self._history += [p.model_copy(update={"seconds": began + p.seconds}) for p in result.history]
            if result.bound is not None:
                self.bound = result.bound if self.bound is None else max(self.bound, result.bound)
        if result.schedule is not None:
            result = self._valued(result, ideals)
            if self.best is None or _rank(result) <= _rank(self.best):
                self.best = result

    def result(self) -> Result:
        best, bound = self.best, None if self.contradicted else self.bound
        if best is None and self.infeasible:
            return Result(status="infeasible", conflict=self.conflict)
        if best is None:
            return Result(status="unknown", bound=bound)
        proved = bound == best.objective and (self._ideals_proved or not self._needs_ideals)
        ties_proved = not best.then or best.then == self._proved_then
        status = "optimal" if proved and ties_proved else "feasible"
        return best.model_copy(update={"status": status, "bound": bound, "history": self._improvements()})

    @property
    def _needs_ideals(self) -> bool:
        return getattr(self.problem.objective, "combine", None) == "deviation"

    def _least_ideals(self, result: Result) -> dict[str, float] | None:
        known = self.best.ideals if self.best else None
        if result.schedule is None or not result.ideals:
            return known
        seen: list[Mapping[str, float]] = [result.ideals, result.measures, known or {}]
        return {measure: min(one.get(measure, math.inf) for one in seen) for measure in result.ideals}

    def _valued(self, result: Result, ideals: dict[str, float] | None) -> Result:
        if result.ideals == ideals:
            return result
        revalued = result.model_copy(update={"ideals": ideals})
        value = check(self.problem, revalued).objective or 0
        if self.own_costs:
            value += _value(result) - (check(self.problem, result).objective or 0)
        return revalued.model_copy(update={"objective": value})

    def _improvements(self) -> tuple[Progress, ...]:
        """The runs' histories as one, in which the value only falls and the bound only rises."""
        merged: list[Progress] = []
        objective = bound = None
        for point in sorted(self._history, key=lambda point: point.seconds):
            before = objective, bound
            objective = min((z for z in (objective, point.objective) if z is not None), default=None)
            bound = max((z for z in (bound, point.bound) if z is not None), default=None)
            if (objective, bound) != before:
                state = {"seconds": round(point.seconds, 3), "objective": objective, "bound": bound}
                merged.append(point.model_copy(update=state))
        return tuple(merged)


def _rank(result: Result) -> tuple[float, ...]:
    return _value(result), *result.then


def _value(result: Result) -> float:
    assert result.objective is not None
    return result.objective
