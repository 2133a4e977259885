"""Imports point one way, and the checkers share no code with a solver."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent.parent
# From the top down. A part may import those below it, and not those beside it. The rest is data.
LAYERS = [
    {"__main__"},
    {"cli"},
    {"bench", "validation", "front_writing"},
    {"cluster", "writing"},
    {"search", "formats", "report"},
    {"cpsat", "minizinc", "heuristics"},
]
# `solve(cluster=...)` hands over to the cluster, whose workers call `solve`.
EXCEPTIONS = {("cpmodels/search/solving.py", "cpmodels.cluster.coordinator")}
SOLVERS = {"ortools", "numba", "minizinc"}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


def part(module):
    names = module.split(".")
    return names[1] if names[0] == "cpmodels" and len(names) > 1 else names[0]


def depth(name):
    return next((index for index, layer in enumerate(LAYERS) if name in layer), len(LAYERS))


def test_imports_point_down():
    upward = set()
    for path in set((ROOT / "cpmodels").rglob("*.py")) - {ROOT / "cpmodels/__init__.py"}:
        name = path.relative_to(ROOT).as_posix()
        own = part(name.removesuffix(".py").replace("/", "."))
        for module in imports(path):
            solver_in_data = module.split(".")[0] in SOLVERS and depth(own) == len(LAYERS)
            ours = module.startswith(("cpmodels.", "heuristics")) and part(module) != own
            not_below = ours and depth(part(module)) <= min(depth(own), len(LAYERS) - 1)
            if solver_in_data or not_below:
                upward.add((name, module))
    assert upward == EXCEPTIONS


def test_heuristics_know_nothing_of_cpmodels():
    modules = {module for path in (ROOT / "heuristics").rglob("*.py") for module in imports(path)}
    assert not {module for module in modules if module.startswith(("cpmodels", "ortools"))}


@pytest.mark.parametrize("checker", ["shop/checker/*.py", "shop/measures.py", "brewery/checker.py"])
def test_checkers_use_nothing_that_the_solvers_use(checker):
    modules = {module for path in (ROOT / "cpmodels").glob(checker) for module in imports(path)}
    solver_side = {
        "instance",
        "scaling",
        "timetable",
        "scoring",
        "goal",
        "bounds",
        "parts",
        "plant_state",
        "greedy",
    }
    assert modules
    assert not solver_side & {module.split(".")[-1] for module in modules}


def test_the_command_loads_no_heavy_library_to_show_its_help():
    code = "import sys, cpmodels.cli.app; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True, cwd=ROOT
    )
    assert not {"numpy", "numba", "ortools", "pydantic", "matplotlib", "dask"} & set(loaded.stdout.split())
