"""The figures of a benchmark."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from statistics import fmean
from typing import TypeVar

from cpmodels.base.fields import Frozen
from cpmodels.bench.cases import Case
from cpmodels.bench.records import Record

Runs = Sequence[tuple[Case, Record]]
K = TypeVar("K")

TOLERANCE = 1e-6


class Figures(Frozen):
    """One method on a family or a file. Means are over the runs that gave a schedule, except `index`."""

    group: str
    method: str
    runs: int
    no_schedule: int
    value: float | None
    gap: float | None
    best_known_reached: int
    optimal: int
    proved: int
    index: float
    thesis_runs: int
    thesis_matched: int
    seconds: float


def grouped(runs: Runs, key: Callable[[Case, Record], K]) -> dict[K, list[tuple[Case, Record]]]:
    groups = defaultdict(list)
    for run in runs:
        groups[key(*run)].append(run)
    return groups


def summarise(runs: Runs, group_of: Callable[[Case], str]) -> list[Figures]:
    on_case = grouped(runs, lambda case, _: case)
    baselines = {case: _Baseline(case, [record for _, record in own]) for case, own in on_case.items()}
    return [
        _figures(group, method, [(baselines[case], record) for case, record in of_method])
        for group, of_group in grouped(runs, lambda case, _: group_of(case)).items()
        for method, of_method in grouped(of_group, lambda _, record: record.key.method).items()
    ]


def inconsistencies(runs: Runs) -> Iterator[str]:
    """Runs that the checker refused, or that contradict the table of bounds."""
    for case, record in runs:
        run = f"{case.name}, {record.key.method}, seed {record.key.seed}"
        least, best = case.reference.lower_bound, case.reference.best_known
        bound = math.inf if record.status == "infeasible" else record.bound
        if record.status == "invalid":
            yield f"{run}: the schedule failed the checker: {record.notes[0]}"
        elif least is not None and record.objective is not None and record.objective < least - TOLERANCE:
            yield f"{run}: its value of {record.objective} is below the table's lower bound of {least:.12g}"
        elif best is not None and bound is not None and bound > best + TOLERANCE:
            yield f"{run}: its bound of {bound} is above the table's best known value of {best:.12g}"


class _Baseline:
    """What the runs on one file are held against."""

    def __init__(self, case: Case, records: Sequence[Record]) -> None:
        self.case, self.reference = case, case.reference
        self.values = [record.objective for record in records if record.objective is not None]
        bounds = [self.reference.lower_bound, *(record.bound for record in records)]
        self.bound = max((bound for bound in bounds if bound is not None), default=None)

    def index(self, value: float | None) -> float:
        """Ribas, Companys and Mateo's index: 0 for the best run on the file, 1 for the worst."""
        if value is None:
            return 1.0 if self.values else 0.0
        least, most = min(self.values), max(self.values)
        return (value - least) / (most - least) if most > least else 0.0


def _figures(group: str, method: str, runs: Sequence[tuple[_Baseline, Record]]) -> Figures:
    solved = [(baseline, record.objective) for baseline, record in runs if record.objective is not None]
    gaps = [gap for baseline, value in solved if (gap := baseline.case.gap(value)) is not None]
    return Figures(
        group=group,
        method=method,
        runs=len(runs),
        no_schedule=len(runs) - len(solved),
        value=fmean(value for _, value in solved) if solved else None,
        gap=fmean(gaps) if gaps else None,
        best_known_reached=sum(_reaches(value, baseline.reference.best_known) for baseline, value in solved),
        optimal=sum(_reaches(value, baseline.bound) for baseline, value in solved),
        proved=sum(record.status == "optimal" for _, record in runs),
        index=fmean(baseline.index(record.objective) for baseline, record in runs),
        thesis_runs=sum(baseline.reference.thesis_value is not None for baseline, _ in runs),
        thesis_matched=sum(_reaches(value, baseline.reference.thesis_value) for baseline, value in solved),
        seconds=fmean(record.seconds for _, record in runs),
    )


def _reaches(value: float, target: float | None) -> bool:
    return target is not None and value <= target + TOLERANCE
