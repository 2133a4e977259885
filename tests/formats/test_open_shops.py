"""An open shop's file looks like a job shop's or a flow shop's. Neither reading is taken in silence."""

import pytest

from cpmodels import read
from cpmodels.formats.writing import write_problem
from tests.formats.helpers import PLANNERS, faults, notices, routes, saved

DURATIONS = "3 3\n5 4 5\n4 5 6\n7 8 9\n"
WITH_MACHINES = "3 3\n4 5 5\n4 5 6\n9 8 7\n2 1 3\n1 2 3\n3 2 1\n"
PAIRS = "3 3\n0 5 1 4 2 5\n0 4 1 5 2 6\n0 7 1 8 2 9\n"


def is_open(shop):
    return not shop.permutation and all(job.route == "any_order" for job in shop.jobs)


@pytest.mark.parametrize("text", [DURATIONS, WITH_MACHINES, PAIRS])
def test_bare_numbers_are_an_open_shop_only_on_request(tmp_path, text):
    path = saved(tmp_path / "p.txt", text)
    assert "openshop, which --format can choose" in notices(path)[0] and not is_open(read(path))
    shop = read(path, "openshop")
    times = [{m: time for step in route for m, time in step.items()} for route in routes(shop).values()]
    assert [[each[m] for m in ("M1", "M2", "M3")] for each in times] == [[5, 4, 5], [4, 5, 6], [7, 8, 9]]
    assert is_open(shop)


@pytest.mark.parametrize(
    ("name", "text", "sign"),
    [
        ("openshop-2.txt", DURATIONS, "name"),
        ("p.txt", f"An open shop\n{PAIRS}", "title"),
        ("p.txt", (PLANNERS / "openshop.txt").read_text(), "captions"),
    ],
)
def test_words_tell_an_open_shop(tmp_path, name, text, sign):
    path = saved(tmp_path / name, text)
    [notice] = notices(path)
    assert is_open(read(path)) and notice.startswith(f"read as openshop, by its {sign}")


def test_a_named_format_overrules_the_words():
    assert not is_open(read(PLANNERS / "openshop.txt", "taillard-jobshop"))


def test_a_fault_says_why_the_file_was_taken_for_an_open_shop(tmp_path):
    [fault] = faults(saved(tmp_path / "openshop.txt", DURATIONS[:-2]))
    assert fault.startswith("line 4: expected 3 numbers") and "read as openshop, by its name" in fault


def test_what_is_written_is_recognised(tmp_path):
    shop = read(saved(tmp_path / "p.txt", WITH_MACHINES), "openshop")
    write_problem(shop, tmp_path / "p.txt", "openshop")
    assert read(tmp_path / "p.txt") == shop
