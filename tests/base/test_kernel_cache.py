import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PROGRAM = """
from heuristics.compiling import kernel

@kernel
def double(number):
    return 2 * number

print(double(21), "loaded" if double.stats.cache_hits else "compiled")
"""


def run_program(folder: Path) -> str:
    settings = {"NUMBA_CACHE_DIR": str(folder / "cache"), "NUMBA_DISABLE_JIT": "0", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, folder / "program.py"]
    return subprocess.check_output(command, env=os.environ | settings, text=True).strip()


@pytest.mark.parametrize(("pattern", "share_left"), [("*.nb?", 0), ("*.nbi", 0.5), ("*.nbc", 0.5)])
def test_a_damaged_cache_is_rebuilt(tmp_path, pattern, share_left):
    (tmp_path / "program.py").write_text(PROGRAM)
    run_program(tmp_path)
    for file in tmp_path.rglob(pattern):
        os.truncate(file, int(file.stat().st_size * share_left))
    assert [run_program(tmp_path), run_program(tmp_path)] == ["42 compiled", "42 loaded"]
