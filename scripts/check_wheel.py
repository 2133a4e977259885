"""Proves the wheel: builds it from the last commit, installs it beside the oldest dependencies that
pyproject.toml allows, and uses it from an empty folder. With --tests it runs the whole suite there too.
"""

import sys
import tempfile
import tomllib
from pathlib import Path

from environment import ROOT, python_with, run

COMMANDS = [
    "--version",
    "examples fjsp-small workshop-week brewery-four-weeks parallel-paper",
    "solve fjsp-small.json --warm-start tabu -o plan.json -o plan.png",
    "check fjsp-small.json plan.json",
    "solve workshop-week.xlsx --time-limit 1 --warm-start dispatch -o week.xlsx -o week.html",
    "solve brewery-four-weeks.json --method heuristic --warm-start greedy",
    "solve parallel-paper.json --method minizinc --warm-start none",
    "convert parallel-paper.json -o parallel.yaml",
    "schema -o schema.json",
]

project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras, with_tests = project["optional-dependencies"], "--tests" in sys.argv[1:]
needed = project["dependencies"] + (extras["dask"] if with_tests else [])
requirements = [requirement.replace(">=", "==") for requirement in needed]
requirements += [tool for tool in extras["test"] if with_tests and not tool.startswith("cpmodels")]

with tempfile.TemporaryDirectory() as temporary:
    folder = Path(temporary)
    # pip makes a wheel of a git URL and installs that, so this proves both ways in.
    python = python_with(folder / "venv", f"git+{ROOT.as_uri()}", *requirements)
    for command in COMMANDS:
        print(f"$ cpmodels {command}", flush=True)
        run(python.with_name("cpmodels"), *command.split(), cwd=folder)
    run(
        python,
        "-c",
        "import importlib.resources as r; r.files('cpmodels').joinpath('py.typed').read_text()",
        cwd=folder,
    )
    if with_tests:
        run(python, "-m", "pytest", "-q", "-n", "auto")
