"""Imports point one way, and the checkers share no code with a solver."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent.parent


def test_the_import_contracts_in_pyproject_hold():
    code = "import sys; from importlinter.cli import lint_imports; sys.exit(lint_imports(no_cache=True))"
    linted = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    assert linted.returncode == 0, linted.stdout + linted.stderr


def test_the_command_loads_no_heavy_library_to_show_its_help():
    code = "import sys, cpmodels.cli.app; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True, cwd=ROOT
    )
    assert not {"numpy", "numba", "ortools", "pydantic", "matplotlib", "dask"} & set(loaded.stdout.split())
