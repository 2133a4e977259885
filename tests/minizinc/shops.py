"""Small shops for the MiniZinc and validation tests."""

import json
from pathlib import Path
from typing import Any

from cpmodels import Result, Shop, solve
from cpmodels.formats.reading import read
from cpmodels.results.result import Problem

CASES = Path(__file__).parents[1] / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())


def case(name: str) -> Problem:
    return read(CASES / f"{name}.json")


def job(name: str, *steps: dict[str, float], **fields: Any) -> dict[str, Any]:
    return {"name": name, "operations": [{"durations": durations} for durations in steps], **fields}


def shop(*jobs: dict[str, Any], machines: dict[str, dict[str, Any]] | None = None, **fields: Any) -> Shop:
    """Machines that the jobs name come by themselves."""
    named = {name: {} for each in jobs for step in each["operations"] for name in step["durations"]}
    listed = [{"name": name, **own} for name, own in (named | (machines or {})).items()]
    return Shop.model_validate({"machines": listed, "jobs": jobs, **fields})


def by_minizinc(problem: Problem, **arguments: Any) -> Result:
    defaults = {"time_limit": 300, "method": "minizinc", "warm_start": None, "workers": 1}
    return solve(problem, **(defaults | arguments))
