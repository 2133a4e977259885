import pytest

from cpmodels.brewery.data import GeneralStop
from cpmodels.core.brewery import model_size
from cpmodels.core.brewery.bounds import lower_bound
from cpmodels.core.brewery.scaling import to_instance
from cpmodels.search.brewery import strategy
from cpmodels.variants.brewery import generate
from tests.brewery.enumeration import has_plan
from tests.brewery.judging import model_value
from tests.brewery.plants import EXPECTED, case, plant, random_dated_plant, random_plant, solved, wort

# The enumeration takes too long on the seeds left out.
SEEDS = [seed for seed in range(45) if seed not in (19, 38)]


@pytest.mark.parametrize("name", EXPECTED)
@pytest.mark.parametrize("options", [{}, {"method": "cp", "warm_start": "none"}])
def test_the_small_cases_are_proved(name, options):
    result = solved(case(name), **options)
    assert (result.status, result.objective) == ("optimal", EXPECTED[name]["objective"])


@pytest.mark.parametrize("seed", SEEDS)
def test_model_and_bound_agree_with_enumeration(seed, monkeypatch):
    monkeypatch.setattr(strategy, "lower_bound", lambda *_: 0)
    brewery = random_plant(seed)
    result = solved(brewery, method="cp")
    if result.status == "infeasible":
        assert result.conflict and not has_plan(brewery, 18)
    else:
        assert result.status == "optimal"
        assert has_plan(brewery, result.objective) and not has_plan(brewery, result.objective - 1)
        assert lower_bound(to_instance(brewery), 1000) <= result.objective


@pytest.mark.parametrize("seed", range(25))
def test_the_heuristics_obey_checker_model_and_bound(seed):
    brewery = random_plant(seed, size=3)
    for name in ("greedy", "annealing", "grasp"):
        result = solved(brewery, iterations=1, method="heuristic", warm_start=name)
        if result.schedule:
            assert result.bound <= result.objective == model_value(brewery, result.schedule)
        else:
            assert result.conflict or brewery.stop.duration >= brewery.stop.max_gap


# The model or the enumeration takes too long on the seeds left out.
@pytest.mark.parametrize("seed", [seed for seed in range(60) if seed not in (5, 9, 13, 19, 30, 34, 38)])
def test_proofs_with_calendars_and_due_dates_agree_with_enumeration(seed, monkeypatch):
    monkeypatch.setattr(strategy, "lower_bound", lambda *_: 0)
    brewery = random_dated_plant(seed)
    result, by_tardiness = solved(brewery, method="cp", warm_start="greedy"), brewery.objective == "tardiness"
    if result.status == "infeasible":
        assert result.conflict and not has_plan(brewery, 18, 1000 if by_tardiness else None)
        return
    best, end = result.objective, result.measures["brewing_end"]
    assert result.status == "optimal" and lower_bound(to_instance(brewery), 1000) <= best
    if by_tardiness:
        assert has_plan(brewery, end, best) and not has_plan(brewery, end + 15, best - 1)
    else:
        assert has_plan(brewery, best) and not has_plan(brewery, best - 1)


@pytest.mark.parametrize("seed", range(14))
def test_the_heuristics_and_lns_obey_calendars_and_due_dates(seed):
    brewery = random_dated_plant(seed, size=2)
    for method, name in (("heuristic", "annealing"), ("heuristic", "grasp"), ("lns", "greedy")):
        result = solved(brewery, iterations=2, method=method, warm_start=name)
        if result.schedule:
            assert result.bound <= result.objective == model_value(brewery, result.schedule)
        else:
            assert result.conflict or brewery.stop.duration >= brewery.stop.max_gap


def worts_of(result):
    return "".join(batch.wort for batch in result.schedule.batches)


def test_a_yeast_limit_forces_fillers():
    result = solved(plant([wort("A", 3), wort("F", 0, "other")], yeast_limits={"Y": 1}))
    assert (result.status, worts_of(result)) == ("optimal", "AFAFA")


def test_a_filler_leads_round_a_long_wash():
    washes = {"initial": {"B": 20, "F": 20}, "between": {"A": {"B": 20}}}
    result = solved(plant([wort("A", 1), wort("B", 1), wort("F", 0)], house={"washes": washes}))
    assert (result.status, worts_of(result)) == ("optimal", "AFB")


def test_a_stop_stands_in_for_every_long_wash():
    house = {"short_wash": {"every": 1, "duration": 20}, "washes": {"initial": {"A": 20}}}
    result = solved(plant([wort("A", 3)], house=house, stop={"duration": 1, "min_gap": 0, "max_gap": 99}))
    assert (result.status, result.objective, len(result.schedule.stops)) == ("optimal", 6, 3)


def test_too_few_slots_prove_nothing(monkeypatch):
    monkeypatch.setattr(model_size, "SLOTS_PER_BATCH", 1)
    monkeypatch.setattr(model_size, "SPARE_SLOTS", 0)
    washes = {"initial": {"B": 20, "F": 20}, "between": {"A": {"B": 20}}}
    brewery = plant([wort("A", 1), wort("B", 1), wort("F", 0)], house={"washes": washes})
    result = solved(brewery, method="cp", warm_start="none")
    assert result.status == "feasible" and result.bound <= 3 < result.objective


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"yeast_limits": {"Y": 2}}, "raise the limit of yeast Y to 3"),
        ({"yeast_limits": {"Y": 0}}, "wort A"),
        ({"stop": {"duration": 5, "min_gap": 0, "max_gap": 2}}, "max_gap"),
    ],
)
def test_an_infeasible_brewery_is_explained(fields, named):
    result = solved(plant([wort("A", 3)], **fields))
    assert result.status == "infeasible"
    assert named in " ".join(result.conflict.causes + result.conflict.remedies)


@pytest.mark.parametrize("method", ["auto", "heuristic"])
def test_a_month_that_no_stop_allows_is_explained(method):
    stop = GeneralStop(duration=240, min_gap=0, max_gap=24)
    result = solved(generate().model_copy(update={"stop": stop}), iterations=0, method=method)
    assert result.status == "infeasible" and "max_gap" in result.conflict.remedies[0]


def test_a_stop_that_may_be_the_cause_is_named_even_at_the_largest_times():
    worts = [wort("A", 3, fermentation=0.001), wort("B", 1, fermentation=10**9)]
    house = {"cycle": 0.001, "washes": {"initial": {"A": 10**9, "B": 0}, "between": {"B": {"A": 10**9}}}}
    stop = {"duration": 10**9, "min_gap": 0, "max_gap": 10**8}
    result = solved(plant(worts, house=house, stop=stop), iterations=1, method="heuristic")
    assert result.status == "unknown" and "max_gap" in result.warnings[0]


@pytest.mark.parametrize(("tanks", "gap"), [(25, 0.05), (8, 0.15)])
def test_the_bound_is_useful_on_a_month(tanks, gap):
    assert solved(generate(tanks=tanks), iterations=25, method="heuristic").gap < gap
