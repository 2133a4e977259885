"""The command as a real process."""

import json
import os
import random
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from cpmodels import __version__

ROOT = Path(__file__).parents[2]
EXACTLY = "--method cp --warm-start none --workers 1"
# Only there so that a broken command cannot hang the tests.
TIMEOUT = 120


@contextmanager
def started(line, **environment):
    command = [sys.executable, "-m", "cpmodels", *line.split()]
    variables = {**os.environ, "PYTHONPATH": str(ROOT), **environment}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=variables) as process:
        try:
            yield process
        finally:
            process.kill()


def finished(line, **environment):
    with started(line, **environment) as process:
        out, err = process.communicate(timeout=TIMEOUT)
    assert process.returncode == 0, err
    return out.decode("ascii"), err.decode("ascii")


@pytest.fixture
def hard():
    """A job shop that no search here proves optimal."""
    chance, names = random.Random(1), [f"M{m}" for m in range(20)]
    routes = [
        [{"durations": {m: chance.randint(1, 99)}} for m in chance.sample(names, 20)] for _ in range(20)
    ]
    jobs = [{"name": f"J{j}", "operations": route} for j, route in enumerate(routes)]
    Path("hard.json").write_text(json.dumps({"machines": [{"name": name} for name in names], "jobs": jobs}))


def test_it_knows_its_version():
    assert finished("--version")[0] == f"cpmodels {__version__}\n"


def test_help_imports_nothing_heavy():
    out, imports = finished("--help", PYTHONPROFILEIMPORTTIME="1")
    loaded = {line.split("|")[-1].strip() for line in imports.splitlines()}
    assert "solve" in out and "typer" in loaded
    assert loaded.isdisjoint({"numpy", "numba", "ortools", "pydantic", "matplotlib", "rich", "openpyxl"})


def test_an_ascii_terminal_gets_escapes_and_valid_json():
    assert r"Tr\xe4ger" in finished(f"solve shop.json {EXACTLY}", PYTHONIOENCODING="ascii")[0]
    result = json.loads(finished(f"solve shop.json {EXACTLY} --json", PYTHONIOENCODING="ascii")[0])
    assert {entry["job"] for entry in result["schedule"]["operations"]} == {"Träger", "軸"}


def test_closed_pipes_do_not_stop_the_files():
    with started(f"solve shop.json {EXACTLY} -o plan.html") as process:
        process.stdout.close()
        process.stderr.close()
        assert process.wait(TIMEOUT) == 0
    assert Path("plan.html").exists()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_during_compilation_leaves_the_best_schedule(hard, cpmodels, folder, number):
    line = "solve hard.json --workers 1 --time-limit 600 -o plan.json"
    with started(line, NUMBA_CACHE_DIR=str(folder / "empty cache")) as process:
        assert any(b"Compiling" in told for told in process.stderr)
        process.send_signal(number)
        out, err = process.communicate(timeout=TIMEOUT)
    assert process.returncode == 0 and b"feasible" in out and b"stopped" in err
    assert cpmodels("check hard.json plan.json").status == 0


def test_a_killed_run_can_go_on(hard, cpmodels):
    with started(f"solve hard.json {EXACTLY} --time-limit 600") as process:
        assert any(b"hard.best.json" in told for told in process.stderr)
    kept = json.loads(Path("hard.best.json").read_bytes())
    status, out, _ = cpmodels(f"solve hard.json {EXACTLY} --from hard.best.json --iterations 1 --json")
    assert status == 0 and json.loads(out)["objective"] <= kept["objective"]
