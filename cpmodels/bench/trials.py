"""One contender on one file with one seed."""

import math
from dataclasses import dataclass
from functools import cached_property

from cpmodels.bench.cases import Case
from cpmodels.bench.contenders import Contender, Settings
from cpmodels.bench.records import Key, Record
from cpmodels.cluster.verification import fault_in
from cpmodels.results.result import Problem, Result


@dataclass(frozen=True)
class Trial:
    case: Case
    contender: Contender
    seed: int
    settings: Settings

    def __str__(self) -> str:
        return f"{self.case.name}, {self.contender.name}, seed {self.seed}"

    @cached_property
    def key(self) -> Key:
        settings = self.settings
        return Key(
            digest=self.case.digest,
            format=self.case.reference.format,
            method=self.contender.name,
            version=self.contender.version,
            seed=self.seed,
            time_limit=None if settings.time_limit == math.inf else settings.time_limit,
            iterations=settings.iterations,
            workers=settings.workers,
            label=settings.label,
            instance=self.case.reference.instance,
        )

    def record(self, problem: Problem, result: Result) -> Record:
        """No value is recorded that the checker has not confirmed."""
        if fault := fault_in(problem, result):
            return Record(key=self.key, file=self.case.name, status="invalid", notes=(fault,))
        history: dict[float, float] = {}
        for point in result.history:
            if point.objective is not None:
                history.setdefault(point.objective, point.seconds)
        if result.objective is not None:
            history.setdefault(result.objective, result.seconds)
        return Record(
            key=self.key,
            file=self.case.name,
            status=result.status,
            objective=result.objective,
            bound=result.bound,
            seconds=result.seconds,
            history=tuple((seconds, value) for value, seconds in history.items()),
            stages=result.stages,
            notes=result.warnings,
        )
