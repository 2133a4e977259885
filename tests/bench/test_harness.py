import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pytest

from cpmodels import Progress, Result, solve
from cpmodels.bench import contenders
from cpmodels.bench.bounds import Reference
from cpmodels.bench.cases import Case, select_cases
from cpmodels.bench.contenders import OwnMethod, Settings
from cpmodels.bench.plot import mean_gaps
from cpmodels.bench.records import Key, Record, ResultsFile
from cpmodels.bench.running import Bench
from cpmodels.bench.summary import inconsistencies, summarise
from cpmodels.results.result import Problem
from cpmodels.search.kernels import COMPILING

FILE = Path(__file__).parents[1] / "cases" / "parallel-no-triangle.json"
SETTINGS = Settings(time_limit=60, workers=1)


@dataclass(frozen=True)
class Tampering:
    name: str
    change: Callable[[Result, threading.Event], Any]
    version: str = "1"

    def solve(self, problem: Problem, seed: int, settings: Settings, stop: threading.Event) -> Result:
        result = solve(problem, iterations=1, workers=1, method="heuristic", warm_start="dispatch")
        return result.model_copy(update=self.change(result, stop))


def benched(folder: Path, *who: Tampering) -> tuple[Bench, list[tuple[Case, Record]]]:
    bench = Bench(ResultsFile(folder / "runs.jsonl"))
    trials = bench.plan(select_cases([FILE]), who, [0], SETTINGS)
    bench.run(trials)
    return bench, bench.finished(trials)


def run_of(case: Case, method: str, *history: tuple[float, float]) -> tuple[Case, Record]:
    key = Key(
        digest="",
        format=None,
        method=method,
        version="",
        seed=0,
        time_limit=1,
        iterations=None,
        workers=1,
        label="",
    )
    status, objective = ("feasible", history[-1][1]) if history else ("unknown", None)
    return case, Record(key=key, file=case.name, status=status, objective=objective, history=history)


def test_every_schedule_is_checked_and_a_crash_holds_up_nobody(tmp_path: Path) -> None:
    def shortened(result: Result, _: object) -> dict[str, object]:
        return {"schedule": result.schedule.model_copy(update={"operations": result.schedule.operations[1:]})}

    bench, runs = benched(
        tmp_path,
        Tampering("crashing", lambda *_: 1 / 0),
        Tampering("boastful", lambda *_: {"objective": 1}),
        Tampering("forgetful", shortened),
        Tampering("honest", lambda *_: {}),
    )
    assert [record.objective is None for _, record in runs] == [True, True, False]
    assert ["failed the checker" in line for line in inconsistencies(runs)] == [True, True]
    assert "ZeroDivisionError" in bench.errors[0]


def test_a_run_that_was_stopped_is_not_recorded(tmp_path: Path) -> None:
    benched(tmp_path, Tampering("whole", lambda *_: {}), Tampering("stopped", lambda _, stop: stop.set()))
    assert [key.method for key in ResultsFile(tmp_path / "runs.jsonl").records] == ["whole"]


def test_a_run_that_compiled_is_made_again(monkeypatch: pytest.MonkeyPatch) -> None:
    stages = [COMPILING, "tabu", "unused"]

    def staged(*_: object, progress: Callable[[Progress], None], **__: object) -> Result:
        progress(Progress(seconds=0, stage=stages.pop(0)))
        return Result(status="unknown", seconds=len(stages))

    monkeypatch.setattr(contenders, "solve", staged)
    assert OwnMethod("auto").solve(None, 0, SETTINGS, threading.Event()).seconds == 1


def test_gap_index_and_missing_schedules() -> None:
    first = Case(
        Path("a"), Reference(file="a", family="f", lower_bound=100, best_known=100, thesis_value=110)
    )
    second = Case(Path("b"), Reference(file="b", family="f", lower_bound=150, best_known=200))
    runs = [
        *(
            run_of(first, method, (1, value))
            for method, value in (("good", 100), ("fair", 110), ("poor", 140))
        ),
        *(run_of(second, "good", (1, 200)), run_of(second, "fair", (1, 240)), run_of(second, "poor")),
    ]
    good, fair, poor = summarise(runs, lambda case: case.family)
    assert (good.gap, good.index, good.best_known_reached, good.optimal, good.proved) == (0, 0, 2, 1, 0)
    assert (fair.gap, fair.index, fair.thesis_matched) == (pytest.approx(0.15), 0.625, 1)
    assert (poor.gap, poor.index, poor.thesis_matched, poor.no_schedule) == (0.4, 1, 0, 1)


def test_a_curve_begins_once_every_run_has_a_schedule() -> None:
    case = Case(Path("a"), Reference(file="a"))
    runs = [run_of(case, "m", (1, 200), (3, 150), (3, 100)), run_of(case, "m", (2, 150)), run_of(case, "m")]
    assert mean_gaps(runs, {case: 100}) == [(2, 0.75), (3, 0.5), (3, 0.25)]
