"""A time limit holds although a worker never gets to its round."""

import signal
import time
from collections.abc import Iterator
from pathlib import Path

import pytest
from distributed import Event

from cpmodels import Result, solve
from cpmodels.cluster import rounds
from tests.cluster.loopback import Loopback, eventually, hard_shop

QUICK = {"method": "cp", "warm_start": "dispatch"}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Loopback]:
    with Loopback(tmp_path_factory.mktemp("cluster")) as loopback:
        loopback.staff(1)
        yield loopback


def assert_given_up(result: Result) -> None:
    [warning] = result.warnings
    assert result.status == "unknown"
    assert "busy with other work, frozen" in warning


def test_a_busy_worker(cluster: Loopback, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(rounds, "SILENCE_SECONDS", 0.5)
    release = Event("release", cluster.client)
    other_work = cluster.client.submit(lambda: Event("release").wait())
    eventually(cluster.busy)
    try:
        assert_given_up(solve(hard_shop(), 0.1, cluster=cluster.client, **QUICK))
    finally:
        release.set()
    assert other_work.result()


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="a process cannot be frozen here")
def test_a_frozen_worker(cluster: Loopback, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(rounds, "SILENCE_SECONDS", 0.5)
    [worker] = cluster.workers.values()
    worker.send_signal(signal.SIGSTOP)
    try:
        assert_given_up(solve(hard_shop(), 0.1, cluster=cluster.client, **QUICK))
    finally:
        worker.send_signal(signal.SIGCONT)


def test_a_slow_worker_that_is_alive_is_waited_for(
    cluster: Loopback, monkeypatch: pytest.MonkeyPatch, caplog: pytest.LogCaptureFixture
) -> None:
    """It stands for one that compiles its kernels."""

    def answer_late(_options: object, _problem: object, stop: object) -> Result:
        time.sleep(seconds)
        return Result(status="infeasible")

    seconds = rounds.SILENCE_SECONDS + 1.5
    monkeypatch.setattr(rounds, "_solve_on_worker", answer_late)
    result = solve(hard_shop(), 0.1, cluster=cluster.client, **QUICK)
    assert (result.status, result.warnings) == ("infeasible", ())
    assert "waiting for a first answer" in caplog.text


def test_an_iteration_limit_does_not_wait_for_a_busy_worker(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(rounds, "SILENCE_SECONDS", 3)
    with Loopback(tmp_path) as cluster:
        cluster.staff(2)
        other_work = cluster.client.submit(lambda: Event("never set").wait())
        eventually(cluster.busy)
        result = solve(
            hard_shop(), iterations=1, cluster=cluster.client, method="heuristic", warm_start="dispatch"
        )
        assert not other_work.done()
    [warning] = result.warnings
    assert result.status == "feasible" and "busy with other work" in warning
