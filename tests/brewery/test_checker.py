import pytest

from cpmodels import Brewery, BreweryPlan, check
from cpmodels.brewery.measures import production
from cpmodels.brewery.washes import washes
from tests.brewery.judging import model_value
from tests.brewery.plants import EXPECTED, case, expected_plan, plant, wort

YIELDS = "brewery-yields"


def changed(data, path, value):
    *parents, last = path
    part = data
    for key in parents:
        part = part[key]
    part[last] = value
    return data


def broken_rules(brewery, plan):
    return {violation.rule for violation in check(brewery, plan).violations}


def one_brew_batches(*starts, stops=()):
    batches = [
        {
            "wort": "A",
            "tank": f"T{t}",
            "brews": [{"brewhouse": "H", "start": start, "end": start + 1}],
            "transfer_start": 50,
            "transfer_end": 50,
        }
        for t, start in enumerate(starts, 1)
    ]
    return BreweryPlan.model_validate(
        {"batches": batches, "stops": [{"start": s, "end": e} for s, e in stops]}
    )


@pytest.mark.parametrize("name", EXPECTED)
def test_checker_and_model_accept_the_reference_plans(name):
    verdict = check(case(name), expected_plan(name))
    assert verdict.violations == ()
    assert verdict.objective == model_value(case(name), expected_plan(name)) == EXPECTED[name]["objective"]


@pytest.mark.parametrize(
    ("rule", "path", "value"),
    [
        ("capacity", ("tanks", 0, "capacity"), 4),
        ("brewhouse", ("worts", 0, "brewhouses"), ["H1"]),
        ("cycle", ("brewhouses", 0, "cycle"), 3),
        ("overlap", ("brewhouses", 1, "available_from"), 5),
        ("wash", ("brewhouses", 0, "washes", "initial", "W2"), 5),
        ("wash", ("brewhouses", 0, "washes", "between", "W2", "W1"), 5),
        ("short_wash", ("brewhouses", 1, "short_wash", "duration"), 2),
        ("short_wash", ("brewhouses", 1, "short_wash", "every"), 1),
        ("fermentation", ("worts", 1, "fermentation"), 9),
        ("tank", ("tanks", 1, "available_from"), 5),
        ("yeast", ("yeast_limits", "Y1"), 0),
        ("stop", ("stop", "duration"), 5),
        ("min_gap", ("stop", "min_gap"), 18),
        ("max_gap", ("stop", "last"), -12),
        ("demand", ("worts", 0, "demand"), 14.001),
    ],
)
def test_a_tightened_rule_is_named_and_the_model_agrees(rule, path, value):
    data = case(YIELDS).model_dump(mode="json", by_alias=True)
    brewery = Brewery.model_validate(changed(data, path, value))
    assert broken_rules(brewery, expected_plan(YIELDS)) == {rule}
    assert model_value(brewery, expected_plan(YIELDS)) is None


@pytest.mark.parametrize(
    ("rule", "path", "value"),
    [
        ("names", ("batches", 0, "tank"), "nowhere"),
        ("names", ("batches", 0, "brews", 0, "brewhouse"), "nowhere"),
        ("capacity", ("batches", 0, "brews"), []),
        ("order", ("batches", 1, "brews", 1, "start"), 3),
        ("transfer", ("batches", 1, "transfer_end"), 29),
        ("line", ("batches", 1, "transfer_end"), 34),
        ("tank", ("batches", 0, "transfer_end"), 22),
        ("stop", ("stops", 0), {"start": 16, "end": 20}),
        ("last_stop", ("stops", 0), {"start": 40, "end": 44}),
        ("max_gap", ("stops",), []),
    ],
)
def test_an_edited_plan_is_caught(rule, path, value):
    plan = BreweryPlan.model_validate(changed(expected_plan(YIELDS).model_dump(mode="json"), path, value))
    assert rule in broken_rules(case(YIELDS), plan)


def test_idle_time_hosts_a_short_wash_but_does_not_bring_it_forward():
    brewery = plant([wort("A", 3)], house={"short_wash": {"every": 2, "duration": 3}})
    assert broken_rules(brewery, one_brew_batches(0, 1, 5)) == set()
    assert broken_rules(brewery, one_brew_batches(0, 10, 11)) == {"short_wash"}


def test_no_wash_follows_a_stop():
    house = {"short_wash": {"every": 1, "duration": 9}, "washes": {"initial": {"A": 9}}}
    brewery = plant([wort("A", 2)], house=house, stop={"duration": 1, "min_gap": 0, "max_gap": 5})
    assert broken_rules(brewery, one_brew_batches(1, 3, stops=[(0, 1), (2, 3)])) == set()


def test_washes_and_production_of_a_plan():
    plan = expected_plan(YIELDS)
    assert [(w.brewhouse, w.kind, w.start, w.end) for w in washes(case(YIELDS), plan)] == [
        ("H1", "initial", 0, 4),
        ("H2", "initial", 3, 4),
        ("H2", "short", 10, 11),
        ("H1", "change", 10, 14),
    ]
    assert production(case(YIELDS), plan) == [("W1", 14, 14, 0, 1, 5), ("W2", 13, 13, 0, 2, 6)]
