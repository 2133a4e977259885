"""Past a limit, a file is refused by a process that has little memory and little time."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

from cpmodels.base import limits
from tests.formats.helpers import saved, workbook

UNDER_A_CAP = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (2**29, 2**29))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from cpmodels.base.errors import InputError
from cpmodels.formats.reading import read
for path in sys.argv[1:]:
    try:
        read(path)
    except InputError as error:
        print(json.dumps([path, error.faults[-1]]))
"""
ALIASES = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(25))


def text(make):
    return lambda path: saved(path, make())


def sparse(path):
    with path.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)


def padded_workbook(path):
    workbook(path, operations=[["job"]])
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
        book.open("x.xml", "w") as part,
    ):
        for _ in range(limits.MAX_UNPACKED_BYTES // limits.MEGABYTE):
            part.write(b" " * limits.MEGABYTE)


def workbook_with(old, new):
    def make(path):
        plain = workbook(path.with_suffix(".zip"), operations=[["job"]])
        with zipfile.ZipFile(plain) as source, zipfile.ZipFile(path, "w") as target:
            for name in source.namelist():
                target.writestr(name, source.read(name).replace(old, new))

    return make


def shop(**job):
    jobs = [{"name": "J", "operations": [{"durations": {"M": 1}}], **job}]
    return text(lambda: json.dumps({"machines": [{"name": "M"}], "jobs": jobs}))


CASES = {
    "large.json": (sparse, "larger than the limit of 256 MB"),
    "large.yaml": (text(lambda: "#" * (limits.MAX_YAML_BYTES + 1)), "larger than the limit of 32 MB"),
    "deep.json": (text(lambda: "[" * 10**6), "nested more deeply"),
    "nested.json": (text(lambda: '{"jobs": ' + "[" * 40 + "]" * 40 + "}"), "nested more deeply"),
    "deep.yaml": (text(lambda: "[" * 10**6), "nested more deeply"),
    "aliases.yaml": (text(lambda: ALIASES), "aliases stand for more than"),
    "lists.json": (text(lambda: "[" + "[]," * limits.MAX_JSON_GROUPS + "[]]"), "lists and objects"),
    "jobs.json": (text(lambda: json.dumps({"jobs": [0] * 1_000_001})), "more entries than the limit"),
    "faults.json": (text(lambda: json.dumps({"machines": [], "jobs": [0] * 60_000})), "60,000 faults in all"),
    "digits.json": (text(lambda: "9" * 10**6), "thousands of digits"),
    "time.json": (shop(due=10**9 + 1), "above the limit of 1,000,000,000"),
    "weight.json": (shop(tardiness_weight=10**6 + 1), "above the limit of 1,000,000"),
    "jobs.fjs": (text(lambda: "1000000000 5\n1 1 1 1"), "1,000,000,000 jobs are more than the limit"),
    "machines.txt": (text(lambda: "1 1000000000\n0 1"), "machines are more than the limit"),
    "claim.txt": (text(lambda: "1000000 10000\n0 1"), "the file ends before job 2"),
    "lines.txt": (text(lambda: "1 1" + "\n" * (limits.MAX_LINES + 1)), "more lines than the limit"),
    "cells.csv": (text(lambda: "," * (limits.MAX_CELLS + 1)), "more cells than the limit"),
    "columns.csv": (text(lambda: "job," * limits.MAX_COLUMNS), "more columns than the limit"),
    "padded.xlsx": (padded_workbook, "unpacked, the workbook is larger"),
    "rows.xlsx": (workbook_with(b'<row r="1"', b'<row r="1000000000"'), "more rows than the limit"),
    "entities.xlsx": (workbook_with(b"<worksheet ", b"<!DOCTYPE a []><worksheet "), "XML entities"),
}


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    place = tmp_path_factory.mktemp("limits")
    for name, (make, _) in CASES.items():
        make(place / name)
    run = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP, *(str(place / name) for name in CASES)],
        capture_output=True,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": os.pathsep.join(sys.path)},
    )
    assert run.returncode == 0, run.stderr
    return {path.rpartition(os.sep)[2]: fault for path, fault in map(json.loads, run.stdout.splitlines())}


@pytest.mark.parametrize("name", CASES)
def test_a_file_past_a_limit_is_refused(refusals, name):
    assert CASES[name][1] in refusals[name]
