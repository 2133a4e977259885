import json
from pathlib import Path

from cpmodels.api.writing import write
from tests.report import plans


def check(cpmodels, problem, result, flags=""):
    write(problem, "problem.json")
    write(problem, "plan.json", result)
    return cpmodels(f"check problem.json plan.json {flags}")


def test_a_sound_plan_passes_with_its_measures(cpmodels):
    status, out, _ = check(cpmodels, *plans.brewery())
    assert status == 0 and "keeps every rule" in out and "transfer_end 20" in out


def test_the_sums_that_break_ties_are_shown(cpmodels):
    assert "46 (2 work_in_process)" in check(cpmodels, *plans.joinery()).out


def test_every_violation_is_listed(cpmodels):
    shop, _ = plans.flow_line(2, 1, duration=10)
    _, too_short = plans.flow_line(2, 1, duration=9)
    status, out, _ = check(cpmodels, shop, too_short)
    assert status == 1 and "2 violations" in out and "J0" in out and "J1" in out
    verdict = json.loads(check(cpmodels, shop, too_short, "--json").out)
    assert (verdict["ok"], len(verdict["violations"])) == (False, 2)


def test_a_stale_objective_is_pointed_out(cpmodels):
    shop, result = plans.workshop()
    assert (
        "26.5 (the file states 20)" in check(cpmodels, shop, result.model_copy(update={"objective": 20})).out
    )


def test_a_result_without_a_schedule_is_bad_input(cpmodels):
    Path("plan.json").write_text('{"status": "unknown"}')
    status, _, err = cpmodels("check shop.json plan.json")
    assert status == 2 and "plan.json: the result holds no schedule" in err


def test_a_result_may_end_in_yml_as_a_problem_may(cpmodels):
    assert cpmodels("solve shop.json --method cp --warm-start none --workers 1 -o plan.yml").status == 0
    assert cpmodels("check shop.json plan.yml").status == 0
