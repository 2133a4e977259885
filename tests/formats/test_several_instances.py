"""OR-Library's and Taillard's files of several instances."""

import pytest

from cpmodels import InputError, read
from tests.formats.helpers import INSTANCES, PLANNERS, notices, routes, saved

TWO = PLANNERS / "multi-instance.txt"
# The first job takes {} on M1.
TAILLARDS = {
    "taillard": "number of jobs, number of machines :\n3 2 11 9 8\nprocessing times :\n{} 3 5\n2 4 6\n",
    "taillard-jobshop": "Nb of jobs, Nb of Machines\n1 2 11 22 9 8\nTimes\n{} 6\nMachines\n1 2\n",
    "openshop": "number of jobs :\n1 2 11 22 9 8\nprocessing times :\n{} 6\nmachines :\n1 2\n",
}


def refusal(path, instance):
    with pytest.raises(InputError) as error:
        read(path, instance=instance)
    return str(error.value).removeprefix(f"{path}: ")


@pytest.mark.parametrize("instance", ["two", "TWO", 2, "2"])
def test_one_is_chosen_by_name_or_number(instance):
    told = []
    shop = read(TWO, instance=instance, notice=told.append)
    assert routes(shop) == {"J1": [{"M1": 5}, {"M2": 2}], "J2": [{"M2": 1}, {"M1": 1}]}
    assert (shop.name, told) == ("multi-instance two", [])


def test_without_a_choice_the_first_is_read_and_the_others_are_listed():
    assert routes(read(TWO)) == routes(read(PLANNERS / "one-cut-out.txt"))
    [notice] = notices(TWO)
    assert "took the first, one" in notice and notice.endswith("--instance chooses among the others: two")
    assert notices(PLANNERS / "one-cut-out.txt") == []


@pytest.mark.parametrize("layout", TAILLARDS)
def test_taillards_instances_have_numbers(tmp_path, layout):
    path = saved(tmp_path / "p.txt", "".join(map(TAILLARDS[layout].format, (7, 8, 9))))
    assert [routes(read(path, instance=number))["J1"][0]["M1"] for number in (1, 2, 3)] == [7, 8, 9]
    assert read(path, instance=3) == read(path, layout, instance=3)
    assert notices(path)[0].endswith("others: 2, 3")


def test_a_long_preface_with_page_numbers_and_a_closing_line(tmp_path):
    preface = "Both instances are from\n   A. Author (1988),\n   225-251.\n" * 30
    flow = " instance car\n +++++++\n A 2x2 flow shop\n 2 2\n 0 3 1 2\n 0 4 1 1\n+++++ EOF +++++\n"
    path = saved(tmp_path / "p.txt", (preface + TWO.read_text() + flow).replace("\n", "\r\n"))
    assert routes(read(path)) == routes(read(TWO))
    assert read(path, instance="car").permutation


def test_an_instance_that_lost_its_heading_is_not_taken_for_a_preface(tmp_path):
    path = saved(tmp_path / "p.txt", TWO.read_text().replace("instance one", ""))
    assert routes(read(path)) == routes(read(TWO))


def test_a_name_comes_before_a_number(tmp_path):
    path = saved(tmp_path / "p.txt", TWO.read_text().replace("instance one", "instance 2"))
    assert routes(read(path, instance="2")) == routes(read(TWO, instance="one"))
    assert routes(read(path, instance=2)) == routes(read(TWO, instance="two"))


def test_a_fault_has_its_line_in_the_whole_file_and_spoils_no_other_instance(tmp_path):
    path = saved(tmp_path / "p.txt", TWO.read_text().replace("1 1 0 1", "1 1 0 x"))
    assert refusal(path, "two").startswith("line 20: 'x' is not a number")
    assert routes(read(path)) == routes(read(TWO))


@pytest.mark.parametrize("instance", ["three", 0, 3, -1, ""])
def test_an_unknown_instance_gets_the_list(instance):
    assert refusal(TWO, instance) == f"there is no instance {instance!r}; the file holds 2: one, two"


def test_a_name_that_comes_twice_is_refused(tmp_path):
    path = saved(tmp_path / "p.txt", TWO.read_text().replace("instance two", "instance one"))
    assert refusal(path, "one").startswith("line 14: the instance at line 5 is named 'one' too")


def test_a_choice_is_never_ignored():
    assert "only a benchmark file has instances" in refusal(INSTANCES / "fjsp-small.json", 2)
    assert "the file holds 1: one" in refusal(PLANNERS / "one-cut-out.txt", 2)
