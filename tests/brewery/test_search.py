from pathlib import Path

import pytest

from cpmodels import Brewery, InputError, check, solve
from cpmodels.formats.reading import read
from cpmodels.variants.brewery import generate
from tests.brewery.plants import case, plant, solved, wort

METHODS = ("auto", "cp", "lns", "heuristic")
INSTANCES = Path(__file__).parents[2] / "instances"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("brewery", "objective"),
    [
        (plant([wort("A", 0)]), 0),
        (plant([], (), brewhouses=[]), 0),
        (plant([wort("A", 1)], (2,)), 2),
        (plant([wort("A", 5, fermentation=0)], house={"cycle": 0}), 0),
        (plant([wort("A", 2)], house={"slow_cycle": 4}, pace="slow"), 8),
        (plant([wort("A", 2)], pace="slow"), 2),
        (plant([wort("A", 0.3, fermentation=0.001)], (1,), house={"cycle": 0.1, "yield": 0.1}), 0.302),
    ],
)
def test_edge_cases(brewery, objective, method):
    result = solved(brewery, iterations=20, method=method)
    assert (result.status, result.objective) == ("optimal", objective)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("warm_start", ["auto", "grasp"])
def test_a_time_limit_of_zero_gives_a_plan(method, warm_start):
    brewery = generate()
    assert check(brewery, solve(brewery, 0, method=method, warm_start=warm_start)).ok


def test_annealing_beats_grasp_and_repeats():
    brewery = generate(seed=1)
    grasp, ours, again = (
        solved(brewery, iterations=15, method="heuristic", warm_start=name)
        for name in ("grasp", "auto", "auto")
    )
    assert ours.objective < 0.97 * grasp.objective
    assert ours.schedule == again.schedule


def test_lns_improves_the_greedy_plan():
    result = solved(generate(90, 8, 4), iterations=25, method="lns", warm_start="greedy")
    greedy, lns = result.stages
    assert lns.name == "lns" and lns.objective < greedy.objective


def test_lns_finds_its_own_first_plan():
    assert solved(case("brewery-washes"), iterations=20, method="lns", warm_start="none").schedule


def test_a_plant_ten_times_as_large_gets_a_plan():
    assert solved(generate(3080, 250, 80, 20), iterations=2).status == "feasible"


@pytest.mark.parametrize("name", ["brewery-small", "brewery-four-weeks"])
def test_the_examples_solve(name):
    brewery = read(INSTANCES / f"{name}.json")
    assert isinstance(brewery, Brewery) and "invented" in brewery.name
    assert solved(brewery, iterations=10).gap < 0.25


def test_an_unknown_warm_start_is_refused_with_the_list():
    with pytest.raises(InputError, match="auto, none, greedy, annealing, grasp"):
        solve(case("brewery-washes"), warm_start="tabu")


@pytest.mark.parametrize("method", ["cp", "lns"])
def test_cpsat_parameters_reach_the_solver(method):
    with pytest.raises(InputError, match="nonsense"):
        solved(case("brewery-washes"), method=method, warm_start="greedy", cpsat_parameters={"nonsense": 1})


def keep_w1_out_of_t3(model):
    for batch in model.batches:
        model.cp.add_implication(batch.is_wort("W1"), ~batch.in_tank("T3"))
        model.cp.add(batch.brews_on("H2") == 0).only_enforce_if(batch.is_wort("W2"))
        model.cp.add(batch.start >= model.time(40)).only_enforce_if(batch.is_wort("W2"))


@pytest.mark.parametrize("method", ["auto", "cp", "lns"])
def test_own_constraints_hold_although_every_warm_start_breaks_them(method):
    iterations = 30 if method == "lns" else 2000
    result = solved(case("brewery-washes"), iterations, method=method, constraints=keep_w1_out_of_t3)
    for batch in result.schedule.batches:
        assert (batch.wort, batch.tank) != ("W1", "T3")
        assert batch.wort == "W1" or all(b.brewhouse == "H1" and b.start >= 40 for b in batch.brews)
    assert method == "lns" or (result.status, result.objective) == ("optimal", 50)


@pytest.mark.parametrize("warm_start", ["annealing", "grasp"])
def test_own_constraints_without_demand(warm_start):
    def some_batch(model):
        model.cp.add_bool_or(batch.used for batch in model.batches)

    result = solved(plant([wort("A", 0)]), warm_start=warm_start, constraints=some_batch)
    assert (result.status, result.objective) == ("optimal", 1)
    assert solved(plant([], ()), warm_start=warm_start, constraints=lambda _: None).objective == 0


def test_impossible_own_constraints_give_no_plan():
    result = solved(plant([wort("A", 1)]), method="cp", constraints=lambda model: model.cp.add_bool_or([]))
    assert result.status == "unknown" and "your constraints" in result.warnings[0]


@pytest.mark.parametrize(
    ("constraints", "message"),
    [(lambda model: model.batches[0].in_tank("X"), "no tank named 'X'"), (lambda model: model.oops, "oops")],
)
def test_a_slip_in_own_constraints_is_raised(constraints, message):
    with pytest.raises(InputError, match=message):
        solve(case("brewery-washes"), constraints=constraints)


def test_a_month_whose_warm_starts_break_own_constraints_is_mended():
    def only_on_h1(model):
        for batch in model.batches:
            model.cp.add(batch.brews_on("H2") == 0).only_enforce_if(batch.is_wort("W1"))
            model.cp.add(batch.start >= model.time(200)).only_enforce_if(batch.is_wort("W1"))

    result = solved(
        generate(), iterations=200, method="heuristic", warm_start="greedy", constraints=only_on_h1
    )
    brews = [brew for batch in result.schedule.batches if batch.wort == "W1" for brew in batch.brews]
    assert all(brew.brewhouse == "H1" and brew.start >= 200 for brew in brews)
