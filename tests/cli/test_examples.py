from pathlib import Path

from cpmodels.api.examples import example, example_paths
from cpmodels.formats.reading import read


def test_every_example_is_listed_with_its_size(cpmodels):
    lines = cpmodels("examples").out.splitlines()
    assert [line.split()[0] for line in lines] == [path.name for path in example_paths()]
    assert all("machine" in line or "tank" in line for line in lines)


def test_all_can_be_copied(cpmodels):
    assert cpmodels("examples --to mine").status == 0
    assert example_paths() and all(read(Path("mine", path.name)) == read(path) for path in example_paths())


def test_an_edited_copy_is_not_replaced(cpmodels):
    assert cpmodels("examples parallel-paper").status == 0
    copy = Path("parallel-paper.json")
    assert copy.read_bytes() == example(copy.name).read_bytes()
    copy.write_text("edited")
    assert (cpmodels("examples parallel-paper").status, copy.read_text()) == (2, "edited")


def test_an_unknown_name_gets_the_list(cpmodels):
    status, _, err = cpmodels("examples paper")
    assert status == 2 and "parallel-paper.json" in err


def test_a_folder_that_cannot_be_made_is_named(cpmodels):
    outcome = cpmodels("examples parallel-paper --to shop.json")
    assert (outcome.status, outcome.err) == (2, "error: shop.json: the folder cannot be made: file exists\n")
