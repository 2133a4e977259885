"""PSPLIB's and MMLIB's files."""

import pytest

import cpmodels
from cpmodels import InputError, Mode, read
from cpmodels.formats.writing import write_problem
from tests.formats.helpers import PROJECTS, faults, notices, saved


def changed(tmp_path, name, old, new):
    text = (PROJECTS / name).read_text()
    assert text.count(old) == 1
    return saved(tmp_path / name, text.replace(old, new))


def test_a_project_is_one_job_with_links():
    shop = read(PROJECTS / "shed.sm")
    [job] = shop.jobs
    assert (job.route, job.due, shop.machines, shop.materials) == ("parallel", None, (), ())
    assert [operation.modes[0].duration for operation in job.operations] == [0, 3, 4, 2, 0]
    assert job.operations[1].modes == (Mode(duration=3, needs={"R1": 2}),)
    assert [(link.first[1], link.second[1]) for link in shop.links] == [
        (0, 1),
        (0, 2),
        (1, 3),
        (2, 4),
        (3, 4),
    ]
    assert {resource.name: resource.capacity for resource in shop.resources} == {"R1": 3, "R2": 2}
    assert notices(PROJECTS / "shed.sm") == []


def test_nonrenewable_resources_are_materials_in_both_libraries():
    shop = read(PROJECTS / "fence.mm")
    assert shop.jobs[0].operations[2].modes == (
        Mode(duration=2, needs={"R1": 2}, consumes={"N1": 5}),
        Mode(duration=6, needs={"R1": 1}),
    )
    assert [(material.name, material.stock) for material in shop.materials] == [("N1", 8)]
    assert read(PROJECTS / "fence-mmlib.mm").model_copy(update={"name": "fence"}) == shop


@pytest.mark.parametrize(("name", "makespan"), [("shed.sm", 7), ("fence.mm", 5)])
def test_the_optimum_worked_out_by_hand(name, makespan):
    result = cpmodels.solve(read(PROJECTS / name), method="cp", warm_start="none", workers=1)
    assert (result.status, result.objective) == ("optimal", makespan)


@pytest.mark.parametrize("name", ["shed.sm", "fence-mmlib.mm"])
def test_it_is_recognised_under_any_extension_and_line_ending(tmp_path, name):
    text = (PROJECTS / name).read_text().replace("\n", "\r\n")
    assert read(saved((tmp_path / name).with_suffix(".txt"), text)) == read(PROJECTS / name)


def test_the_release_date_is_kept(tmp_path):
    assert read(changed(tmp_path, "shed.sm", "3      0        5", "3      4        5")).jobs[0].release == 4


@pytest.mark.parametrize(
    ("name", "old", "new", "fault"),
    [
        ("shed.sm", ":  1\njobs", ":  2\njobs", "line 5: only a file of one project"),
        ("shed.sm", "):  5", "):  five", "line 6: 'five' is not a number"),
        ("shed.sm", "):  5", "):  6", "line 25: expected job 6 of 6"),
        ("shed.sm", "):  5", "):  99999999", "line 6: 99,999,999 jobs are more than the limit"),
        ("shed.sm", "jobs (incl.", "(incl.", "line 17: expected the line `jobs"),
        ("shed.sm", "PRECEDENCE", "", "line 36: the file ends before the caption PRECEDENCE RELATIONS"),
        ("shed.sm", "2   3\n", "2\n", "line 19: job 1 should have 2 successors, but lists 1"),
        ("shed.sm", "2   3\n", "2   6\n", "line 19: job 1 has the successor 6, but the jobs are 1 to 5"),
        (
            "shed.sm",
            "4        1          1           5",
            "4 1 1 2",
            "line 20: the successors form a cycle: 2, 4, 2",
        ),
        ("shed.sm", "REQUESTS/DURATIONS:\n", "", "line 25: expected the caption REQUESTS/DURATIONS"),
        ("shed.sm", "duration  R 1  R 2", "duration  R 1  D 1", "line 26: D1 is neither a renewable"),
        (
            "shed.sm",
            "duration  R 1  R 2",
            "duration  R 1  R 1",
            "line 26: expected each resource's name once",
        ),
        ("shed.sm", "3       2    0", "3       2", "line 29: expected 5 numbers for mode 1 of job 2"),
        ("shed.sm", "3       2    0", "-3       2    0", "line 29: -3 must not be negative"),
        ("shed.sm", "3       2    0", "3       4    0", "line 29: job 2 needs 4 of R1, whose capacity is 3"),
        (
            "shed.sm",
            "\n  R 1  R 2",
            "\n  R 1  N 1",
            "line 35: expected the resources of the requests: R1, R2",
        ),
        ("shed.sm", "    3    2\n", "", "line 35: the file ends before the resource availabilities"),
        ("shed.sm", "    3    2\n", "    3    2\n1\n", "line 37: expected the end of the file"),
        ("fence.mm", "         2     2       2    6\n", "", "line 29: expected mode 2 of job 2"),
        (
            "fence.mm",
            "    3    8",
            "    0    8",
            "line 28: job 2 needs 9 of R1, whose capacity is 0, and no other",
        ),
    ],
)
def test_a_fault_names_its_line_and_cause(tmp_path, name, old, new, fault):
    [line] = faults(changed(tmp_path, name, old, new))
    assert line.startswith(fault)


def test_it_is_not_written(tmp_path):
    with pytest.raises(InputError, match="psplib is read, but not written"):
        write_problem(read(PROJECTS / "shed.sm"), tmp_path / "p.sm", "psplib")
