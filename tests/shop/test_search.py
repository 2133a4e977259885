"""What holds for a search whatever happens in it."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from cpmodels import InputError, check, solve
from cpmodels.search import lns
from cpmodels.search.shop import driver
from cpmodels.search.shop.stages import exact, repair
from cpmodels.variants import cell, energy, fjsp, parallel
from tests.shop.random_shops import random_shop

HARD = random_shop(1, jobs=25, machines=5, features={"flexible", "setups"}, measures=["flow_time"])


def outcome(shop, **options):
    result = solve(shop, iterations=25, workers=1, seed=7, **options)
    return result.objective, result.bound, result.schedule


@pytest.mark.parametrize("method", ["auto", "lns", "cp"])
@pytest.mark.parametrize("variant", [cell, energy, fjsp, parallel])
def test_a_seed_and_an_iteration_limit_repeat_even_side_by_side(variant, method):
    shop = variant.generate(14, 4, seed=1)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: outcome(shop, method=method), range(2))
    assert first == second


@pytest.mark.parametrize("method", ["auto", "cp", "lns", "heuristic"])
def test_a_search_can_be_stopped(method):
    stop = threading.Event()
    last_stage = {"cp": "cp", "lns": "lns"}.get(method, "tasks")
    start = "dispatch" if method in ("cp", "lns") else "auto"
    result = solve(
        HARD,
        600,
        method=method,
        warm_start=start,
        stop=stop,
        progress=lambda p: p.stage == last_stage and stop.set(),
    )
    assert check(HARD, result).ok
    assert result.warnings == ("the search was stopped before its time limit",)


def test_ctrl_c_returns_the_best_so_far():
    def press(progress):
        if progress.objective and not pressed:
            pressed.append(True)
            raise KeyboardInterrupt

    pressed = []
    assert check(HARD, solve(HARD, 600, progress=press)).ok


def test_checkpoints_are_checked_schedules():
    stop, saved = threading.Event(), []
    solve(HARD, 600, stop=stop, checkpoint=lambda result: (saved.append(result), stop.set()))
    assert check(HARD, saved[0]).objective == saved[0].objective


def test_lns_perturbs_its_way_out_of_a_local_optimum_of_tardiness(monkeypatch):
    shop = random_shop(3, jobs=20, machines=4, features={"dates", "no skips"}, measures=["tardiness"])
    shop = shop.model_copy(update={"jobs": tuple(job.model_copy(update={"due": 20}) for job in shop.jobs)})
    perturb, perturbed = repair.Repairer.perturb, []

    def recorded(repairer, *arguments):
        perturbed.append(step := perturb(repairer, *arguments))
        _, verdict = repairer.search.run.judge.check(step.solution)
        assert (verdict.ok, verdict.objective) == (True, repairer.search.run.judge.value(step.score))
        return step

    monkeypatch.setattr(repair.Repairer, "perturb", recorded)
    monkeypatch.setattr(lns, "DESCENT_PATIENCE", 1)
    result = solve(shop, iterations=80, method="lns", warm_start=None, workers=1)
    assert perturbed
    assert not result.warnings
    assert result.objective < result.stages[0].objective
    assert result.objective <= min(step.score for step in perturbed)


def test_a_stage_that_fails_leaves_the_last_schedule_and_a_warning(monkeypatch):
    monkeypatch.setattr(exact, "build_model", lambda *_, **__: 1 / 0)
    result = solve(HARD, iterations=10, method="cp", warm_start="dispatch")
    assert check(HARD, result).ok
    assert result.warnings == ("the cp stage failed and was skipped: ZeroDivisionError: division by zero",)


@pytest.mark.parametrize("many_tasks", [1, 10**6], ids=["checked at the end", "checked after each stage"])
def test_a_schedule_that_breaks_the_checker_is_never_returned(monkeypatch, many_tasks):
    monkeypatch.setattr(driver, "MANY_TASKS", many_tasks)

    def too_good(model, values):
        timetable = read_timetable(model, values)
        return replace(timetable, end=timetable.start, measures=dict(timetable.measures) | {"flow_time": 0})

    read_timetable = repair.read_timetable
    monkeypatch.setattr(repair, "read_timetable", too_good)
    result = solve(HARD, iterations=20, method="lns", warm_start=None, workers=1)
    assert (result.status, result.objective) == ("feasible", result.stages[0].objective)
    assert check(HARD, result).ok
    assert "from the lns stage failed the checker" in result.warnings[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"warm_start": "tabu"}, "'tabu' needs the makespan alone.*These fit this problem: .*local-search"),
        ({"warm_start": "magic"}, "none named 'magic'"),
        ({"method": "guess"}, "not one of auto, cp"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"workers": 0}, "workers"),
        ({"now": 3}, "needs the old plan"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        solve(HARD, **options)
