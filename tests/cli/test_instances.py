import json
import shutil
from pathlib import Path

import pytest

from tests.formats.helpers import PLANNERS

QUICK = "--iterations 50 --workers 1 --json"


@pytest.fixture(autouse=True)
def two_instances(folder):
    """Their best makespans are 6 and 7."""
    shutil.copy(PLANNERS / "multi-instance.txt", "two.txt")


def benched(cpmodels, arguments):
    outcome = cpmodels(f"bench {arguments} --method cp:none {QUICK}")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def test_solve_check_and_convert_take_an_instance(cpmodels):
    outcome = cpmodels(f"solve two.txt --instance two --method cp --warm-start none {QUICK} -o plan.json")
    assert json.loads(outcome.out)["objective"] == 7
    assert cpmodels("check two.txt plan.json --instance 2").status == 0
    assert cpmodels("check two.txt plan.json").status == 1
    assert cpmodels("convert plan.json --problem two.txt --instance two -o plan.csv").status == 0
    assert cpmodels("convert two.txt --instance two -o second.json").status == 0
    assert cpmodels("check second.json plan.csv").status == 0


@pytest.mark.parametrize("command", ["solve", "pareto", "validate", "bench"])
def test_an_unknown_instance_is_bad_input(cpmodels, command):
    outcome = cpmodels(f"{command} two.txt --instance three")
    assert outcome.status == 2 and "there is no instance 'three'" in outcome.err


def test_bench_has_a_row_for_each_instance(cpmodels):
    Path("bounds.csv").write_text("file,instance,best_known\ntwo.txt,one,6\ntwo.txt,two,7\n")
    rows = benched(cpmodels, "--bounds bounds.csv")["files"]
    assert [(row["group"], row["value"]) for row in rows] == [("two.txt one", 6), ("two.txt two", 7)]
    for files in ("", "two.txt"):
        [row] = benched(cpmodels, f"{files} --bounds bounds.csv --instance two")["files"]
        assert (row["value"], row["gap"]) == (7, 0)


def test_bench_says_that_it_took_the_first(cpmodels):
    assert "took the first, one" in cpmodels(f"bench two.txt --method cp:none {QUICK}").err


def test_without_a_family_or_a_layout_the_folder_is_the_family(cpmodels):
    for family in ("lines", "cells", "plants"):
        Path(family).mkdir()
        shutil.copy("shop.json", family)
    rows = "lines/shop.json,json\ncells/shop.json,json\nplants/shop.json,json\n"
    Path("bounds.csv").write_text(f"file,format\n{rows}")
    families = benched(cpmodels, "lines plants --bounds bounds.csv")["families"]
    assert [row["group"] for row in families] == ["lines", "plants"]
