import json
from pathlib import Path
from typing import NamedTuple

import pytest

from cpmodels.cli.app import run


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty working folder with `shop.json`, whose best makespan is 7."""
    monkeypatch.chdir(tmp_path)
    routes = {"Träger": [("Saw", 3), ("Mill", 2)], "軸": [("Saw", 1), ("Mill", 4)]}
    shop = {
        "start": "2027-03-01T06:00",
        "time_unit": "hour",
        "machines": [{"name": "Saw"}, {"name": "Mill"}],
        "jobs": [
            {"name": name, "operations": [{"durations": {machine: time}} for machine, time in route]}
            for name, route in routes.items()
        ],
    }
    Path("shop.json").write_text(json.dumps(shop))
    return tmp_path


@pytest.fixture
def cpmodels(capsys):
    """Runs a command line in this process."""

    def command(line):
        status = run(line.split())
        return Outcome(status, *capsys.readouterr())

    return command
