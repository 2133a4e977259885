"""What a narrow format would lose, found by reading its output back."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from cpmodels.base.errors import InputError
from cpmodels.formats.documents import from_problem
from cpmodels.results.result import Problem

_CURE = "JSON, YAML, .xlsx and a folder of CSV files hold everything"
# The keys of these fields are the user's names, not further fields.
_BY_NAME = ("durations", "needs", "consumes", "produces")
_SHOWN_AS = {
    "machines": "the machines without work",
    "machines.name": "the machines' names or order",
    "jobs.name": "the jobs' names",
    "jobs.operations": "the jobs' routes",
    "jobs.operations.name": "the operations' names",
    "resources.name": "the resources' names or order",
    "materials.name": "the materials' names or order",
    "jobs.operations.durations": "the operations' machines",
}


def refuse_brewery(problem: Problem, target: str) -> None:
    if problem.kind == "brewery":
        raise InputError(f"{target} cannot hold a brewery: its worts and tanks would be lost; {_CURE}")


def refuse_losses(problem: Problem, target: str, read_back: Callable[[], Problem]) -> None:
    try:
        copy = read_back()
    except InputError as error:
        raise InputError(f"{target} cannot hold this problem ({error.faults[0]}); {_CURE}") from None
    refuse_to_lose(_differences(from_problem(problem), from_problem(copy), ""), target)


def refuse_to_lose(paths: Iterable[str], target: str) -> None:
    if lost := [_SHOWN_AS.get(path, path) for path in dict.fromkeys(paths)]:
        raise InputError(f"{target} cannot hold this problem; it would lose: {', '.join(lost)}. {_CURE}")


def _differences(original: Any, copy: Any, path: str) -> Iterator[str]:
    if original == copy:
        return
    if path == "machines.setups":
        yield from [path] * (_changeovers(original) != _changeovers(copy))
    elif isinstance(original, list) and isinstance(copy, list):
        yield from [path] * (len(original) != len(copy))
        for one, other in zip(original, copy, strict=False):
            yield from _differences(one, other, path)
    elif isinstance(original, dict) and isinstance(copy, dict) and not path.endswith(_BY_NAME):
        for key in original | copy:
            yield from _differences(original.get(key), copy.get(key), f"{path}.{key}".lstrip("."))
    else:
        yield path


def _changeovers(table: dict[str, Any] | None) -> set[tuple[str | None, str, float]]:
    """An entry of 0 says the same as none."""
    rows = {None: table.get("initial", {}), **table.get("between", {})} if table else {}
    return {(before, after, time) for before, row in rows.items() for after, time in row.items() if time}
