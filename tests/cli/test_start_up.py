"""A command loads only the slow libraries that it uses."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PROGRAM = """
import sys
from cpmodels.cli.app import run

status = run(sys.argv[1:])
print(*{name.split(".")[0] for name in sys.modules})
sys.exit(status)
"""
NEVER_NEEDED = {"numba", "matplotlib", "openpyxl", "distributed"}
SOLVERS = {"numpy", "ortools", "minizinc"}


@pytest.mark.parametrize(
    ("line", "unused"),
    [
        ("solve --help", SOLVERS),
        ("schema", SOLVERS),
        ("convert {folder}/shop.json -o {folder}/shop.yaml", SOLVERS),
        ("solve {folder}/shop.json --method cp --warm-start none -o {folder}/plan.html", {"minizinc"}),
    ],
)
def test_a_command_leaves_out_the_libraries_that_it_does_not_use(line, unused, folder):
    arguments = [word.format(folder=folder) for word in line.split()]
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, *arguments],
        capture_output=True,
        encoding="utf-8",
        check=True,
        cwd=ROOT,
    )
    loaded = set(done.stdout.splitlines()[-1].split())
    assert "cpmodels" in loaded
    assert not loaded & (unused | NEVER_NEEDED)
