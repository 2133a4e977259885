"""Setups as lists, with wildcards, and as matrices."""

import pytest

from cpmodels.formats.reading import read
from tests.formats.helpers import faults, folder, saved

OPERATIONS = "job,machine,duration,family\nA,Line,2,white\nB,Line,2,black\nA,Oven,1,white\nB,Oven,1,black"
PAIRS = [(None, "white"), (None, "black"), ("white", "black"), ("black", "white"), ("white", "white")]


def times(tmp_path, setups, machine=0):
    table = read(folder(tmp_path, operations=OPERATIONS, setups=setups)).machines[machine].setups
    return [table.time(*pair) for pair in PAIRS]


@pytest.mark.parametrize(
    ("setups", "expected"),
    [
        ("family,setup\nwhite,1\nblack,2", [1, 2, 2, 1, 0]),
        ("from,duration\nwhite,1\nblack,2", [0, 0, 1, 2, 0]),
        ("machine,duration\nLine,3", [3, 3, 3, 3, 0]),
        ("from,to,duration\nAny,white,1\nwhite,*,2", [1, 0, 2, 1, 0]),
        ("from,to,duration\n*,*,5\n*,white,1\nwhite,black,0\nwhite,white,2", [1, 5, 0, 1, 2]),
        ("from,to,duration\n,*,4\nbl*,white,1", [4, 4, 0, 1, 0]),
        ('from,to,duration\nstart,"white, black",4', [4, 4, 0, 0, 0]),
        ("machine,from,to,duration\nLine,white,black,7\n*,*,*,1", [1, 1, 7, 1, 0]),
        ("Changeovers\n,white,black\nwhite,-,1\nblack,3,x", [0, 0, 1, 3, 0]),
        ("From \\ To,white,black\n,4,5\nwhite,,1\nblack,3,", [4, 5, 1, 3, 0]),
        ("FROM,WHITE,BLACK\nWhite,-,1\nblack,3,0", [0, 0, 1, 3, 0]),
        ("to/from,white,black\nwhite,0,1\nblack,3,0", [0, 0, 3, 1, 0]),
        ("machine;from;white;black\nOven;white;0;9\nLine;white;0;1,5", [0, 0, 1.5, 0, 0]),
    ],
)
def test_setups_however_they_are_laid_out(tmp_path, setups, expected):
    assert times(tmp_path, setups) == expected


def test_a_row_for_one_machine_leaves_the_others_alone(tmp_path):
    assert times(tmp_path, "machine,from,to,duration\nLine,white,black,7\n*,*,*,1", 1) == [1, 1, 1, 1, 0]


@pytest.mark.parametrize(
    ("setups", "fault"),
    [
        ("from,to,duration\n*,black,1\nwhite,*,2", "row 3, column C (duration): differs from row 2"),
        ("from,to,duration\n*,*,-1", "row 2, column C (duration): must not be negative"),
        ("from,white,black\nwhite,0,x", "row 2, column C (duration): must be a number"),
        ("from,weiss,schwarz\nwhite,0,1", "row 1: the header has no column 'duration'"),
        ("Line,white,black\nwhite,0,1", "row 1: the matrix has 'Line' in its corner"),
        ("from,to,Dauer\nwhite,black,1", "row 1, column C: 'Dauer' looks like a time"),
    ],
)
def test_unclear_setups_are_refused(tmp_path, setups, fault):
    assert faults(folder(tmp_path, operations=OPERATIONS, setups=setups))[0].startswith(
        f"sheet setups.csv, {fault}"
    )


def test_washes_take_a_matrix_with_its_unit(tmp_path):
    path = folder(
        tmp_path,
        worts="wort,demand,yeast,fermentation\nPale,1,ale,5\nStout,1,ale,5",
        brewhouses="brewhouse,cycle\nB,2",
        tanks="tank,capacity\nT,1",
        washes="from (min),Pale,Stout\nPale,0,30\nStout,90,0",
        settings="time_unit,hour",
    )
    assert read(path).brewhouses[0].washes.time("Stout", "Pale") == 1.5


def test_a_wildcard_in_a_document_is_not_taken_for_a_family(tmp_path):
    text = "machines: [{name: M, setups: {between: {'*': {A: 1}}}}]\n"
    [fault] = faults(
        saved(tmp_path / "p.yaml", text + "jobs: [{name: A, operations: [{durations: {M: 1}}]}]")
    )
    assert fault.startswith("machines[0].setups: '*' stands for any family only in a spreadsheet")
