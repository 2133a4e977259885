import json
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from cpmodels import InputError, Progress, Result, check, read, solve
from cpmodels.cli.app import run
from cpmodels.cluster import connecting, rounds
from cpmodels.formats.writing import write_problem
from tests.cluster.loopback import GIVE_UP_SECONDS, Loopback, eventually, hard_shop, start_module

CASES = Path(__file__).parents[1] / "cases"
# These need no compiled kernel.
QUICK = {"method": "cp", "warm_start": "dispatch"}
QUICK_FLAGS = ["--method", "cp", "--warm-start", "dispatch"]
LONG = 3600


@pytest.fixture(scope="module")
def shared(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Loopback]:
    with Loopback(tmp_path_factory.mktemp("cluster")) as loopback:
        yield loopback


@pytest.fixture
def cluster(shared: Loopback) -> Loopback:
    shared.staff(2)
    return shared


@pytest.fixture
def hard_file(tmp_path: Path) -> Path:
    write_problem(hard_shop(), tmp_path / "hard.json")
    return tmp_path / "hard.json"


@pytest.mark.parametrize(
    "name", ["parallel-no-triangle", "furniture-deviation", "furniture-infeasible", "plant/a-setups-then"]
)
def test_a_cluster_proves_what_one_machine_proves(cluster: Loopback, name: str) -> None:
    problem = read(CASES / f"{name}.json")
    alone = solve(problem, LONG, workers=1, **QUICK)
    together = solve(problem, LONG, cluster=cluster.client, **QUICK)
    assert together.status == alone.status != "feasible"
    assert together.then == alone.then
    assert (together.objective, together.bound, together.ideals) == (
        alone.objective,
        alone.bound,
        alone.ideals,
    )
    assert (together.conflict is None) == (alone.conflict is None)
    assert cluster.client.status == "running"


def test_a_replan_over_several_rounds_keeps_the_past(
    cluster: Loopback, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(rounds, "FIRST_ROUND_SECONDS", 0.1)
    shop, stop = hard_shop(), threading.Event()
    old = solve(shop, iterations=1, workers=1, method="heuristic", warm_start="dispatch")

    def stop_after_some_rounds(result: Result) -> None:
        if len(result.stages) > 2 or result.objective < old.objective:
            stop.set()

    new = solve(
        shop,
        20,
        cluster=cluster.client,
        start_from=old,
        now=100,
        checkpoint=stop_after_some_rounds,
        stop=stop,
        **QUICK,
    )
    before, after = set(old.schedule.operations), set(new.schedule.operations)
    assert {entry for entry in before if entry.start < 100} == {entry for entry in after if entry.start < 100}
    assert new.objective <= old.objective and len(new.changes) == len(after - before)


def test_a_workers_complaint_reaches_the_user(cluster: Loopback) -> None:
    with pytest.raises(InputError, match="there is none named 'nonesuch'"):
        solve(hard_shop(), LONG, cluster=cluster.address, warm_start="nonesuch")


def test_an_iteration_limit_makes_one_round_on_each_worker(cluster: Loopback) -> None:
    result = solve(
        hard_shop(), cluster=cluster.client, iterations=1, method="heuristic", warm_start="dispatch"
    )
    assert result.status == "feasible" and len(result.stages) == 2


def test_a_method_that_has_nothing_more_to_do_ends(cluster: Loopback) -> None:
    result = solve(hard_shop(), LONG, cluster=cluster.client, method="heuristic", warm_start="dispatch")
    assert result.status == "feasible" and not result.warnings


def test_the_answer_comes_although_a_worker_is_killed(cluster: Loopback) -> None:
    shop, stop = hard_shop(), threading.Event()
    seen: list[Progress] = []
    saved: list[Result] = []
    hooks = {"progress": seen.append, "checkpoint": saved.append, "stop": stop}
    with ThreadPoolExecutor(1) as pool:
        search = pool.submit(solve, shop, LONG, cluster=cluster.address, **QUICK, **hooks)
        try:
            cluster.kill_a_busy_worker()
            eventually(lambda: saved or search.done())
        finally:
            stop.set()
    result = search.result()
    assert result.status == "feasible" and check(shop, result) and check(shop, saved[0])
    assert result.bound <= result.objective <= saved[0].objective
    assert seen[-1].objective == result.history[-1].objective == result.objective
    assert any("left the cluster" in warning for warning in result.warnings)
    eventually(lambda: not cluster.busy())


def test_ctrl_c_gives_the_best_so_far_and_ends_the_workers_runs(cluster: Loopback, hard_file: Path) -> None:
    output = hard_file.with_name("result.json")
    command = [
        "cpmodels",
        "solve",
        hard_file,
        "--cluster",
        cluster.address,
        "--time-limit",
        LONG,
        *QUICK_FLAGS,
    ]
    with start_module(*command, "--json", "-o", output, output=subprocess.PIPE) as process:
        try:
            eventually(lambda: process.poll() is not None or any(output.parent.glob("result*")))
            process.send_signal(signal.SIGINT)
            printed, _ = process.communicate(timeout=GIVE_UP_SECONDS)
        finally:
            process.kill()
    assert process.returncode == 0 and json.loads(printed)["status"] == "feasible"
    eventually(lambda: not cluster.busy())


def test_runs_end_when_their_client_is_killed(cluster: Loopback, hard_file: Path) -> None:
    results = hard_file.with_name("runs.jsonl")
    flags = ["--method", "cp:dispatch", "--time-limit", LONG, "--results", results]
    with start_module("cpmodels", "bench", hard_file, "--cluster", cluster.address, *flags) as process:
        try:
            eventually(cluster.busy)
        finally:
            process.kill()
    eventually(lambda: not cluster.busy())
    assert results.read_text() == ""


def test_a_benchmark_loses_no_run_to_a_killed_worker(cluster: Loopback, hard_file: Path) -> None:
    results = hard_file.with_name("runs.jsonl")
    flags = ["--method", "cp:dispatch", "--seeds", "4", "--time-limit", "0.7", "--results", str(results)]

    def kill_after_the_first_run() -> None:
        eventually(lambda: results.exists() and results.read_text())
        cluster.kill_a_busy_worker()

    with ThreadPoolExecutor(1) as pool:
        killing = pool.submit(kill_after_the_first_run)
        assert run(["bench", str(hard_file), "--cluster", cluster.address, *flags]) == 0
    killing.result()
    records = [json.loads(line) for line in results.read_text().splitlines()]
    assert sorted(record["key"]["seed"] for record in records) == [0, 1, 2, 3]
    assert {(record["status"], record["key"]["workers"]) for record in records} == {("feasible", 1)}


def test_a_scheduler_that_has_no_workers_and_then_dies(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(connecting, "WAIT_FOR_WORKERS_SECONDS", 0)
    with Loopback(tmp_path) as cluster:
        with pytest.raises(InputError, match="has no workers"):
            solve(hard_shop(), LONG, cluster=cluster.client)
        cluster.staff(1)
        cluster.client.close()
        result = solve(
            hard_shop(), LONG, cluster=cluster.address, checkpoint=lambda _: cluster.scheduler.kill(), **QUICK
        )
    assert result.status == "feasible"
    assert any("scheduler was lost" in warning for warning in result.warnings)


def test_an_unreachable_cluster(
    hard_file: Path, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    monkeypatch.setattr(connecting, "CONNECT_SECONDS", 0.2)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        for command in ("solve", "bench"):
            assert run([command, str(hard_file), "--cluster", address]) == 2
            assert f"no Dask scheduler answered at {address}" in capsys.readouterr().err


@pytest.mark.parametrize("cluster", ["", "tcp://127.0.0.1:port", 8786])
def test_what_is_no_address(cluster: object) -> None:
    with pytest.raises(InputError, match="address"):
        solve(hard_shop(), cluster=cluster)


def test_without_dask(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"cpmodels\[dask\]"):
        solve(hard_shop(), cluster="never dialled")
