import os

from cpmodels import solve
from cpmodels.search.options import MAX_WORKERS, available_cores
from tests.minizinc.shops import job, shop


def test_a_machine_with_more_cores_than_a_search_takes(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(384), raising=False)
    assert available_cores() == MAX_WORKERS
    assert solve(shop(job("A", {"M": 2})), method="heuristic", warm_start="dispatch").objective == 2
