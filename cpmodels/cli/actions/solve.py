"""Solves one problem, prints the result and writes its files."""

import json
import time
from pathlib import Path
from typing import Any

from cpmodels.api import solving
from cpmodels.base.dates import time_of
from cpmodels.base.errors import InputError
from cpmodels.cli.actions.outputs import OutputFiles
from cpmodels.cli.common import print_json, tell
from cpmodels.cli.process import BAD_INPUT, INFEASIBLE, NO_SCHEDULE, SUCCESS, signals_as_event
from cpmodels.formats.decoding import decode
from cpmodels.formats.files import blaming, read_bytes
from cpmodels.formats.reading import read, read_result
from cpmodels.formats.writing import result_json
from cpmodels.report.progress import showing_progress
from cpmodels.report.terminal import print_result
from cpmodels.results.result import Problem, Result
from cpmodels.search.options import time_limit_for

EXIT_STATUS = {"optimal": SUCCESS, "feasible": SUCCESS, "infeasible": INFEASIBLE, "unknown": NO_SCHEDULE}
# What reading and other preparations take beyond this comes out of the time limit.
FREE_SECONDS = 0.5


def run(
    file: Path,
    format: str | None,
    instance: str | None,
    outputs: list[Path],
    *,
    time_limit: float | None,
    iterations: int | None,
    start_from: Path | None,
    now: str | None,
    minizinc: Path | None,
    cpsat: list[str],
    as_json: bool,
    quiet: bool,
    **arguments: Any,
) -> int:
    """The remaining `arguments` go to `solve` as they are."""
    began = time.monotonic()
    problem = read(file, format, instance=instance, notice=tell)
    arguments |= {
        "iterations": iterations,
        "start_from": _old_plan(start_from, problem) if start_from else None,
        "now": None if now is None else _moment(now, problem),
        "minizinc_text": _text_of(minizinc) if minizinc else "",
        "cpsat_parameters": dict(map(_parameter, cpsat)),
    }
    time_limit = time_limit_for(time_limit, iterations)
    inputs = [path for path in (file, start_from, minizinc) if path]
    files = OutputFiles(problem, outputs, inputs, time_limit)
    seconds = _time_left(time_limit, time.monotonic() - began)

    with signals_as_event() as stop:
        with showing_progress(quiet) as progress:
            result = solving.solve(
                problem, seconds, progress=progress, checkpoint=files.checkpoint, stop=stop, **arguments
            )
        files.write_reloadable(result)
        try:
            _print(problem, result, as_json)
        finally:
            files.finish(result, printed_whole=as_json)
    return BAD_INPUT if files.failed else EXIT_STATUS[result.status]


def _print(problem: Problem, result: Result, as_json: bool) -> None:
    if as_json:
        print_json(result_json(problem, result))
    else:
        print_result(problem, result)
    for warning in result.warnings:
        tell(f"warning: {warning}")


def _time_left(time_limit: float, preparing: float) -> float:
    if time_limit <= 0 or preparing <= FREE_SECONDS:
        return time_limit
    return max(time_limit - (preparing - FREE_SECONDS), time_limit / 2)


def _old_plan(path: Path, problem: Problem) -> Result:
    result = read_result(path, problem, notice=tell)
    if result.schedule is None:
        raise InputError(f"{path}: holds no schedule to start from: its status is {result.status}")
    return result


def _moment(text: str, problem: Problem) -> float:
    try:
        return time_of(problem, text)
    except InputError as error:
        raise InputError(f"--now: {error}") from error


def _text_of(path: Path) -> str:
    with blaming(path):
        return decode(read_bytes(path), tell)


def _parameter(setting: str) -> tuple[str, object]:
    """`NAME=VALUE`, where the value is a number, a truth value or a list if it reads as one in JSON."""
    name, _, text = (part.strip() for part in setting.partition("="))
    if not name or not text:
        raise InputError(f"--cpsat: write NAME=VALUE, as in linearization_level=2, not {setting!r}")
    try:
        return name, json.loads(text.lower() if text in ("True", "False") else text)
    except ValueError:
        return name, text
