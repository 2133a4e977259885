"""Steps and machines, however a table spells them."""

import pytest

from cpmodels.formats.reading import read
from tests.formats.helpers import faults, folder, notices, routes, saved, workbook


def table(tmp_path, labels, header="operation"):
    """One job, whose rows are on the machines a, b, c and so on."""
    rows = [f"J,{label},{chr(ord('a') + at)},1" for at, label in enumerate(labels)]
    return saved(tmp_path / "p.csv", "\n".join([f"job,{header},machine,duration", *rows]))


def steps(path):
    return " ".join("".join(step) for step in routes(read(path))["J"])


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["Turn", "turn", "Harden", "Turn", "Turn"], "ab c de"),
        (["Op-20", "OP 010", "op100"], "b a c"),
        (["20 Mill", "10 - Saw"], "b a"),
        (["10B", "20", "10A", "10"], "d c a b"),
        (["5 axis", "Deburr", "3 axis"], "a b c"),
        (["1.10", "1.1", "1.2"], "b c a"),
        (["1.2", "1.11"], "a b"),
        (["1.25", "1.5"], "a b"),
        (["1.1", "1.05"], "b a"),
        (["1.2.1", "1.1.10", "1.1.2"], "c b a"),
        (["Coat 1", "Coat 2"], "a b"),
    ],
)
def test_the_order_of_steps(tmp_path, labels, expected):
    assert steps(table(tmp_path, labels)) == expected


@pytest.mark.parametrize("header", ["Op No,Operation", "Step,Operation", "Op #,Operation", "Operation,Step"])
def test_numbers_beside_names_give_the_order(tmp_path, header):
    assert steps(table(tmp_path, ["30,Turn", "10,Turn", "20,Turn", "10,Turn"], header)) == "bd c a"


def test_number_cells_that_lost_their_zeros(tmp_path):
    rows = [["J", float(f"1.{step}"), f"M{step}", 1] for step in range(1, 22)]
    path = workbook(tmp_path / "p.xlsx", operations=[["job", "step", "machine", "duration"], *rows])
    assert steps(path).split() == [f"M{step}" for step in range(1, 22)]


@pytest.mark.parametrize(
    ("header", "labels", "cause"),
    [
        ("operation", ["T20", "T10"], "seem numbered"),
        ("operation", ["1.1", "1.1", "1.2", "1.9"], "one of them may be 1.10"),
        ("operation", ["1.8", "1.9", "1.1"], "may be 1.10"),
        ("operation", ["2", "1.5", "1.25"], "in one order as decimals"),
        ("seq,operation", ["1,20", "2,10"], "order the job differently"),
        ("seq,operation", ["1,Turn", "1,Mill"], "but another name"),
        ("seq,operation", ["1,Turn", ",Mill"], "is empty"),
        ("order", ["2", "1"], "'order' is a second job column"),
    ],
)
def test_an_unclear_order_is_refused(tmp_path, header, labels, cause):
    [fault] = faults(table(tmp_path, labels, header))
    assert cause in fault


def with_cell(tmp_path, cell):
    return saved(tmp_path / "p.csv", f'job,machine,duration\nA,Saw,1\nB,Laser,1\nC,Säge 1,1\nJ,"{cell}",4')


@pytest.mark.parametrize(
    ("cell", "machines"),
    [
        *((f"Saw{mark}laser", ["Saw", "Laser"]) for mark in (",", "; ", "/", " | ", "\n", " or ")),
        ("M1/M2", ["M1", "M2"]),
        ("Lathe A, Lathe B", ["Lathe A", "Lathe B"]),
        ("Lathe 1, 2", ["Lathe 1", "Lathe 2"]),
        ("SAGE-01", ["Säge 1"]),
        ("Säge 1.1", ["Säge 1.1"]),
        ("Press, large", ["Press, large"]),
        ("Cut/Fold", ["Cut/Fold"]),
        ("Pick & Place", ["Pick & Place"]),
    ],
)
def test_the_machines_in_a_cell(tmp_path, cell, machines):
    assert routes(read(with_cell(tmp_path, cell)))["J"] == [dict.fromkeys(machines, 4)]


@pytest.mark.parametrize("cell", ["Saw + Crane", "M1 M2", "Haas, Mazak", "Saw/Plasma", "any", "?"])
def test_no_machine_is_invented(tmp_path, cell):
    [fault] = faults(with_cell(tmp_path, cell))
    assert fault.startswith(f"row 5, column B (machine): {cell!r}") and "machines sheet" in fault


def test_a_list_of_machines_settles_their_names(tmp_path):
    path = folder(
        tmp_path,
        machines='machine\nSaw\nSAW\n"Saw, Laser"\nLaser',
        operations='job,machine,duration\nJ,"Saw, Laser",1\nJ,SAW,1\nJ,Saw or laser,1',
    )
    assert [list(step) for step in routes(read(path))["J"]] == [["Saw, Laser"], ["SAW"], ["Saw", "Laser"]]


def test_a_step_that_comes_back_is_told(tmp_path):
    [notice] = notices(table(tmp_path, ["cut", "bend", "cut"]))
    assert notice.startswith("row 4, column B (operation): 'cut' comes back")
