import pytest

from cpmodels import InputError, Schedule, Shop, check, solve
from cpmodels.base.budget import Budget
from cpmodels.core.shop.bounds import lower_bound
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.replanning.freezing import freeze_past
from cpmodels.core.shop.replanning.past import past_of
from cpmodels.core.shop.timetable import to_schedule
from cpmodels.cpsat.shop.building import build_model
from cpmodels.cpsat.shop.reading import read_timetable
from cpmodels.cpsat.solver import solve_model
from tests.shop.random_shops import feasible_shop
from tests.shop.test_cases import job
from tests.shop.test_checker import entry

MACHINES = [{"name": "M"}, {"name": "N"}]
JOBS = [job("A", {"M": 4}, {"N": 2}), job("B", {"M": 3, "N": 5})]
OLD = Schedule(
    operations=[entry("A", 0, "M", 0, 0, 4), entry("A", 1, "N", 4, 4, 6), entry("B", 0, "M", 4, 4, 7)]
)


def places(result):
    return {(e.job, e.operation): (e.machine, e.start) for e in result.schedule.operations}


@pytest.mark.parametrize("seed", range(60))
def test_the_past_stays_and_nothing_else_begins_before_now(seed):
    shop, old = feasible_shop(seed, jobs=4)
    now = sorted(e.end for e in old.schedule.operations)[seed % 3] - 0.5 * (seed % 2)
    now = max(0, now)
    new = solve(
        shop,
        iterations=25,
        start_from=old,
        now=now,
        workers=1,
        method=["auto", "lns", "heuristic"][seed // 3 % 3],
    )
    assert not new.warnings
    assert check(shop, new).objective == pytest.approx(new.objective)
    assert new.objective <= old.objective + 1e-9
    assert {e for e in new.schedule.operations if e.setup_start < now} == {
        e for e in old.schedule.operations if e.setup_start < now
    }
    assert {s for s in new.schedule.maintenance if s.start < now} <= set(old.schedule.maintenance)


def test_a_plan_that_cannot_be_improved_does_not_move():
    result = solve(Shop(machines=MACHINES, jobs=JOBS), start_from=OLD, now=2)
    assert (result.status, result.changes) == ("optimal", ())


def test_added_and_removed_jobs_are_reported():
    result = solve(Shop(machines=MACHINES, jobs=[JOBS[0], job("C", {"N": 3})]), start_from=OLD, now=1)
    assert places(result) == {("A", 0): ("M", 0), ("C", 0): ("N", 1), ("A", 1): ("N", 4)}
    assert result.changes == ("B was removed", "C is new: it starts on N at 1")


def test_work_that_a_breakdown_cuts_short_starts_again():
    broken = [{"name": "M", "downtime": [{"start": 2, "end": 10}]}, {"name": "N"}]
    result = solve(Shop(machines=broken, jobs=JOBS), start_from=OLD, now=2)
    assert places(result)["A", 0] == ("M", 10)
    assert "operation 0 of A was cut short, and starts again on M at 10, not on M at 0" in result.changes


def test_running_work_that_takes_longer_keeps_its_start():
    result = solve(Shop(machines=MACHINES, jobs=[job("A", {"M": 6}, {"N": 2})]), start_from=OLD, now=2)
    assert places(result) == {("A", 0): ("M", 0), ("A", 1): ("N", 6)}


def test_a_past_that_contradicts_the_problem_is_refused():
    shop = Shop(machines=MACHINES, jobs=[job("A", {"M": 4}, {"N": 2}, release=1)])
    with pytest.raises(InputError, match=r"what began before 2 does not fit.*arrives at 1"):
        solve(shop, start_from=OLD, now=2)


def test_a_given_schedule_is_kept_or_improved():
    shop = Shop(machines=MACHINES, jobs=JOBS)
    late = Schedule(
        operations=[entry("A", 0, "M", 9, 9, 13), entry("A", 1, "N", 13, 13, 15), OLD.operations[2]]
    )
    assert solve(shop, 0, method="cp", warm_start=None, start_from=late).objective == 15
    assert solve(shop, start_from=late).objective == 7


def test_a_begun_setup_keeps_the_work_and_the_stops_before_it():
    window = {"earliest_start": 2, "latest_start": 2, "duration": 2}
    machines = [
        {"name": "M", "maintenance_windows": [window]},
        {"name": "N", "setups": {"initial": {"A": 7}}},
    ]
    shop = Shop(machines=machines, jobs=[job("A", {"M": 3}, {"N": 1})])
    old = solve(shop)
    new = solve(shop, start_from=old, now=1)
    assert (new.schedule, new.status, new.bound) == (old.schedule, "feasible", None)


@pytest.mark.parametrize(("first_machine", "status"), [("N", "feasible"), ("M", "optimal")])
def test_a_permutation_replan_is_only_proved_where_the_past_forces_the_order(first_machine, status):
    jobs = [job("B", {"M": 10}, {"L": 1}), job("A", {first_machine: 1}, {"L": 1}, release=2)]
    shop = Shop(machines=[*MACHINES, {"name": "L"}], jobs=jobs, permutation=True)
    old = solve(shop)
    new = solve(shop, start_from=old, now=1)
    assert new.status == status
    assert new.objective <= old.objective


@pytest.mark.parametrize(
    "steps",
    [[{"N": 2}], [{"N": 1}, {"M": 4}, {"N": 2}]],
    ids=["the finished step is left out", "a step is put in front"],
)
def test_a_begun_job_whose_steps_have_shifted_is_refused(steps):
    with pytest.raises(InputError, match=r"A has begun.*unclear which are done; keep all its operations"):
        solve(Shop(machines=MACHINES, jobs=[job("A", *steps)]), start_from=OLD, now=4)


def test_an_export_without_the_finished_step_is_refused_even_if_the_next_looks_the_same():
    old = Schedule(operations=[entry("A", 0, "M", 0, 0, 4), entry("A", 1, "M", 4, 4, 8)])
    with pytest.raises(InputError, match="unclear which are done"):
        solve(Shop(machines=MACHINES, jobs=[job("A", {"M": 4})]), start_from=old, now=4)


@pytest.mark.parametrize(("steps", "makespan"), [([{"M": 4}], 4), ([{"M": 4}, {"N": 2}, {"M": 1}], 7)])
def test_a_begun_job_may_gain_or_lose_steps_at_its_end(steps, makespan):
    assert (
        solve(Shop(machines=MACHINES, jobs=[job("A", *steps)]), start_from=OLD, now=1).objective == makespan
    )


@pytest.mark.parametrize("seed", range(100, 130))
def test_a_replan_from_the_optimum_proves_nothing_better_and_nothing_worse(seed):
    shop, _ = feasible_shop(seed, jobs=3)
    best = solve(shop, 60, method="cp", warm_start=None, workers=1)
    now = sorted(entry.end for entry in best.schedule.operations)[1]
    instance = to_instance(shop, [now])
    frozen, _ = freeze_past(
        instance, best.schedule, past_of(shop, instance, best.schedule, now), round(now * instance.scale)
    )
    model = build_model(frozen, Budget.of(60))
    outcome = solve_model(model.cp, Budget.of(60))
    verdict = check(shop, to_schedule(frozen, read_timetable(model, outcome.values)))
    assert verdict.ok
    assert frozen.goal.value(lower_bound(frozen)) <= verdict.objective + 1e-9
    assert verdict.objective == pytest.approx(best.objective)


def test_slips_in_an_edited_plan_are_pointed_out():
    shop = Shop(machines=MACHINES, jobs=JOBS)
    with pytest.raises(InputError, match="lists operation 0 of A twice"):
        solve(shop, start_from=Schedule(operations=[*OLD.operations, OLD.operations[0]]))
    mistyped = Schedule(operations=[*OLD.operations[:2], entry("B", 0, "MM", 4, 4, 7)])
    assert "no machine named MM" in solve(shop, start_from=mistyped, now=5).warnings[0]
