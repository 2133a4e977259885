"""Due dates, and the objective that counts them."""

import pytest
from pydantic import ValidationError

from cpmodels import check
from tests.brewery.plants import plan_of, plant, solved, wort

METHODS = ("auto", "cp", "lns", "minizinc")


def dated(worts, *capacities, **fields):
    return plant(worts, capacities or (1, 1, 1), objective="tardiness", **fields)


def worts_of(result):
    return "".join(batch.wort for batch in result.schedule.batches)


def test_a_wort_is_complete_when_its_demand_has_left_the_tanks():
    brewery = dated([wort("A", 2, due=4.5), wort("F", 0, due=0)], 1, 1, 1, 1, transfer=1)
    plan = plan_of(
        ("A", "T1", [0], 30), ("A", "T2", [1], 6), ("A", "T3", [2], 4), ("F", "T4", [3], 9), transfer=1
    )
    verdict = check(brewery, plan)
    assert (verdict.ok, verdict.objective, verdict.measures["tardy_worts"]) == (True, 2.5, 1)


@pytest.mark.parametrize("method", METHODS)
def test_the_urgent_wort_goes_first_at_the_cost_of_a_longer_plan(method):
    house = {"washes": {"between": {"B": {"A": 9}}}}
    result = solved(dated([wort("A", 2), wort("B", 1, due=1)], house=house), iterations=30, method=method)
    assert (result.status, result.objective, worts_of(result)) == ("optimal", 1, "BAA")


@pytest.mark.parametrize("method", ["cp", "minizinc"])
def test_fillers_of_a_complete_wort_do_not_make_it_late(method):
    brewery = dated([wort("A", 4), wort("F", 1, "other", due=1)], yeast_limits={"Y": 1})
    result = solved(brewery, method=method, warm_start="none")
    assert (result.status, result.objective, worts_of(result)) == ("optimal", 1, "FAFAFAFA")


def test_a_filler_leads_round_a_long_wash_to_a_due_date():
    washes = {"initial": {"B": 20, "F": 20}, "between": {"A": {"B": 20}}}
    worts = [wort("A", 1), wort("B", 1, due=2), wort("F", 0)]
    result = solved(dated(worts, house={"washes": washes}), method="cp")
    assert (result.status, result.objective, worts_of(result)) == ("optimal", 2, "AFB")


@pytest.mark.parametrize("options", [{}, {"method": "cp", "warm_start": "none"}, {"method": "lns"}])
def test_a_plan_without_tardiness_is_compact(options):
    washes = {"between": {"A": {"B": 5}, "B": {"A": 1}}}
    brewery = dated([wort("A", 2, due=12), wort("B", 1, due=15), wort("F", 0)], house={"washes": washes})
    result = solved(brewery, iterations=200, **options)
    assert (result.status, result.objective) == ("optimal", 0)
    assert (worts_of(result), result.measures["transfer_end"]) == ("BAA", 5)


def test_an_old_plan_without_tardiness_stays_as_it_is():
    old = plan_of(("A", "T1", [3], 9), ("A", "T2", [10], 20))
    result = solved(dated([wort("A", 2, due=40)]), start_from=old, now=4)
    assert (result.status, result.schedule, result.changes) == ("optimal", old, ())


def test_a_replan_counts_the_past_and_sends_the_urgent_batch_down_the_line_first():
    worts = [wort("A", 1, due=3), wort("B", 1, fermentation=8, due=40), wort("C", 1, fermentation=8, due=13)]
    old = plan_of(("A", "T1", [0], 2), ("B", "T2", [1], 10), ("C", "T3", [2], 13), transfer=3)
    result = solved(dated(worts, transfer=3), start_from=old, now=6)
    assert (result.status, result.objective) == ("optimal", 2 + 1)
    assert [batch.transfer_start for batch in result.schedule.batches] == [2, 14, 11]


def test_own_constraints_may_put_work_off_and_leave_tardiness_unproved():
    def late_worts(model):
        for batch in model.batches:
            model.cp.add(batch.start >= model.time(50)).only_enforce_if(batch.is_wort("A"))
            model.cp.add(batch.start >= model.time(3)).only_enforce_if(batch.is_wort("B"))

    result = solved(dated([wort("A", 1), wort("B", 1, due=4)]), 100, method="cp", constraints=late_worts)
    assert (result.status, result.objective, result.bound) == ("feasible", 1, 0)
    assert [batch.brews[0].start for batch in result.schedule.batches] == [3, 50]


def test_minizinc_text_may_call_for_a_late_batch_beyond_the_demand():
    text = "constraint used[2] /\\ start[2] >= 300;"
    result = solved(dated([wort("A", 1, due=4)]), method="minizinc", minizinc_text=text)
    assert (result.status, result.objective, worts_of(result)) == ("optimal", 0, "AA")


def test_tardiness_needs_a_due_date():
    with pytest.raises(ValidationError, match="objective: tardiness needs due dates"):
        dated([wort("A", 1)])


def test_due_dates_under_another_objective_are_measured_and_told():
    result = solved(plant([wort("A", 2, due=1)]), method="cp")
    assert (result.objective, result.measures["tardiness"]) == (2, 2)
    assert "set `objective` to tardiness" in result.warnings[0]
