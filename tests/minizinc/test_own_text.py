import pytest

from cpmodels import InputError
from tests.brewery.plants import plant, solved, wort
from tests.minizinc.shops import by_minizinc, case, job, shop

SHOP = shop(job('the "big" one', {"M": 2, "N": 4}), job("B", {"M": 3, "N": 2.5}))
BIG = 'task_of("the \\"big\\" one", 0)'


def test_jobs_and_machines_are_found_by_name():
    result = by_minizinc(SHOP, minizinc_text=f'constraint machine[{BIG}] = machine_named("N");')
    assert (result.status, result.objective) == ("optimal", 4)


def test_neither_a_warm_start_nor_the_horizon_overrules_the_text():
    text = f"constraint start[{BIG}] >= steps(1000.5);"
    result = by_minizinc(SHOP, minizinc_text=text, warm_start="auto", start_from=by_minizinc(SHOP))
    assert (result.status, result.objective) == ("optimal", 1002.5)


def test_the_best_schedule_within_the_horizon_is_not_taken_for_the_optimum():
    machines = {"M": {"power": 1}, "N": {"power": 5}}
    problem = shop(job("A", {"M": 1, "N": 1}), machines=machines, objective={"weights": {"energy": 1}})
    result = by_minizinc(
        problem, minizinc_text='constraint machine[1] = machine_named("M") -> start[1] > 500;'
    )
    assert (result.status, result.objective) == ("optimal", 1)


def test_text_that_nothing_satisfies_is_infeasible():
    assert (
        by_minizinc(SHOP, minizinc_text='constraint completion[job_named("B")] < steps(2);').status
        == "infeasible"
    )


def test_a_brewery_is_given_the_room_that_the_text_needs():
    text = """
        constraint forall (b in BATCH) (wort[b] = wort_named("W2") -> start[b] >= 22);
        constraint transfer_start[1] > 900;
    """
    result = by_minizinc(case("brewery-washes"), minizinc_text=text, warm_start="auto")
    assert (result.status, result.objective) == ("optimal", 28)
    assert result.schedule.batches[0].transfer_start > 900


def test_a_brewerys_old_plan_does_not_overrule_the_text():
    brewery = plant([wort("A", 2)])
    result = by_minizinc(brewery, minizinc_text="constraint start[1] >= 10;", start_from=solved(brewery))
    assert (result.status, result.objective) == ("optimal", 12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nconstraint start[1] >= ;", "MiniZinc text, line 2: syntax error"),
        ("constraint finish[1] > 0;", "MiniZinc text, line 1: undefined identifier `finish'"),
        ('constraint completion[job_named("C")] > 0;', "there is no job named C"),
        ('constraint start[task_of("B", 1)] > 0;', "B has no operation 1"),
        ("constraint start[1] > steps(0.25);", "more decimals"),
        ("solve satisfy;", "MiniZinc text.*solve item"),
    ],
)
def test_faults_in_the_text_are_the_users_to_see(text, message):
    with pytest.raises(InputError, match=message):
        by_minizinc(SHOP, minizinc_text=text)
