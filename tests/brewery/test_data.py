import pytest

from cpmodels import InputError, solve
from cpmodels.variants.brewery import build, generate
from tests.brewery.plants import plant, solved, wort

A = wort("A", 1)


@pytest.mark.parametrize(
    ("message", "worts", "fields"),
    [
        ("no brewhouse can make wort 'A'", [wort("A", 1, brewhouses=[])], {}),
        ("no brewhouse can make wort 'A': their yield is 0", [A], {"house": {"yield": 0}}),
        ("wort 'A' names 'X'", [wort("A", 1, brewhouses=["X"])], {}),
        ("tank 'T2' has a capacity of 0", [A], {"capacities": (1, 0)}),
        ("no tank", [A], {"capacities": ()}),
        ("'A' is already the name", [A, A], {}),
        ("above the limit of 100,000", [wort("A", 10**9)], {}),
        ("name no wort", [A], {"house": {"washes": {"initial": {"a": 1}}}}),
        ("needs a time unit", [A], {"start": "2027-01-01T00:00"}),
    ],
)
def test_a_fault_is_named(message, worts, fields):
    with pytest.raises(ValueError, match=message):
        plant(worts, **fields)


def test_a_limit_on_an_unknown_yeast_is_warned_of():
    assert "'Z'" in solved(plant([A], yeast_limits={"Z": 1})).warnings[0]


def test_times_that_would_overflow_are_refused():
    with pytest.raises(InputError, match="larger time unit"):
        solve(plant([wort("A", 10**5, fermentation=10**9)], house={"cycle": 0.001}))


def test_the_generator_repeats_and_has_the_size_asked_for():
    brewery = generate(100, 7, 5, 3, seed=4)
    assert brewery == generate(100, 7, 5, 3, seed=4) != generate(100, 7, 5, 3, seed=5)
    assert sum(wort.demand for wort in brewery.worts) == 100
    assert (len(brewery.tanks), len(brewery.worts), len(brewery.brewhouses)) == (7, 5, 3)
    with pytest.raises(InputError, match="tanks"):
        generate(tanks=0)


def test_build_takes_plain_lists():
    brewery = build([2, 2], ["ale", "lager"], [5, 5], [1], [2, 2], washes=[[0, 3], [1, 0]])
    assert solved(brewery).objective == 5
