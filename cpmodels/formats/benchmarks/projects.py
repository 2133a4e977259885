"""PSPLIB's projects with one mode (.sm) or several (.mm), and MMLIB's, which differ only in their captions.

A project becomes one job, with an operation for each activity and a link for each precedence. Renewable
resources become resources, and nonrenewable ones materials.
"""

import re
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from cpmodels.base.errors import InputError
from cpmodels.base.limits import MAX_OPERATIONS
from cpmodels.formats.benchmarks.lines import Lines, numbered_lines
from cpmodels.formats.documents import Document

JOB = "project"
PRECEDENCES, REQUESTS, AVAILABILITIES = (
    "PRECEDENCE RELATIONS",
    "REQUESTS/DURATIONS",
    "RESOURCE AVAILABILITIES",
)
RENEWABLE, NONRENEWABLE = "R", "N"


class Activity(NamedTuple):
    """A line of the precedence relations. The file counts activities from 1, and calls them jobs."""

    line: int
    modes: int
    successors: list[int]


def is_a_project(text: str) -> bool:
    return PRECEDENCES in text[:4000].upper()


def psplib(text: str) -> Document:
    lines = Lines(_content(text))
    count, release = _preface(lines)
    activities = _precedences(lines, count)
    _refuse_cycle(activities)
    _caption(lines, REQUESTS)
    names = _resource_names(lines)
    requests = [_modes(lines, job, activity.modes, names) for job, activity in enumerate(activities, 1)]
    available = _availabilities(lines, names)
    lines.end("the resource availabilities")
    capacities = {name: amount for name, amount in available.items() if name.startswith(RENEWABLE)}
    for job, (line, modes) in enumerate(requests, 1):
        _refuse_excess(modes, capacities, f"line {line}: job {job}")
    operations = [{"modes": modes} for _, modes in requests]
    return {
        "jobs": [{"name": JOB, "route": "parallel", "release": release, "operations": operations}],
        "links": [
            {"first": [JOB, index], "second": [JOB, successor - 1]}
            for index, activity in enumerate(activities)
            for successor in activity.successors
        ],
        "resources": [{"name": name, "capacity": amount} for name, amount in capacities.items()],
        "materials": [{"name": name, "stock": available[name]} for name in names if name not in capacities],
    }


def _content(text: str) -> Iterator[tuple[int, str]]:
    """All but empty lines and rules."""
    return ((number, line.strip()) for number, line in numbered_lines(text) if line.strip("*- \t"))


def _is_next(lines: Lines, caption: str) -> bool:
    return "".join(lines.peek()[:100].upper().split()).startswith(caption.replace(" ", ""))


def _caption(lines: Lines, caption: str) -> None:
    is_there = _is_next(lines, caption)
    lines.words(f"the caption {caption}")
    if not is_there:
        raise lines.fault(f"expected the caption {caption}")


def _preface(lines: Lines) -> tuple[int, float]:
    """The number of activities, and the project's release date."""
    count, release = None, 0.0
    while not _is_next(lines, PRECEDENCES):
        label, _, value = " ".join(lines.words(f"the caption {PRECEDENCES}")).lower().partition(":")
        if label.startswith("jobs"):
            count = lines.count(lines.numbers([value.strip()])[0], "jobs", MAX_OPERATIONS)
        elif label.startswith("projects") and value.strip() != "1":
            raise lines.fault("only a file of one project can be read")
        elif "rel.date" in (columns := label.split()):
            release = lines.row("the project information", len(columns))[columns.index("rel.date")]
    _caption(lines, PRECEDENCES)
    if count is None:
        raise lines.fault("expected the line `jobs (incl. supersource/sink ): N` before this one")
    return count, release


def _precedences(lines: Lines, count: int) -> list[Activity]:
    if _is_next(lines, "JOBNR"):
        lines.words("the columns' names")
    activities = []
    for job in range(1, count + 1):
        words = lines.words(f"the successors of job {job} of {count}")
        if len(words) < 3 or words[0] != str(job):
            raise lines.fault(f"expected job {job} of {count}, with its numbers of modes and of successors")
        _, modes, announced, *successors = lines.numbers(words)
        if announced != len(successors):
            raise lines.fault(f"job {job} should have {announced} successors, but lists {len(successors)}")
        for successor in successors:
            if not isinstance(successor, int) or not 1 <= successor <= count:
                raise lines.fault(f"job {job} has the successor {successor}, but the jobs are 1 to {count}")
        modes = lines.count(modes, "modes", MAX_OPERATIONS)
        activities.append(Activity(lines.number, modes, list(map(int, successors))))
    return activities


def _refuse_cycle(activities: list[Activity]) -> None:
    try:
        TopologicalSorter({job: each.successors for job, each in enumerate(activities, 1)}).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        jobs = ", ".join(map(str, cycle))
        raise InputError(
            f"line {activities[cycle[0] - 1].line}: the successors form a cycle: {jobs}"
        ) from None


def _resource_names(lines: Lines) -> list[str]:
    """From a line of column names, where a resource is `R 1` or `R1`."""
    columns = " ".join(lines.words("the resources' names")).upper()
    names = ["".join(parts) for parts in re.findall(r"\b([A-Z]) ?(\d+)\b", columns)]
    for name in names:
        if not name.startswith((RENEWABLE, NONRENEWABLE)):
            raise lines.fault(f"{name:.40} is neither a renewable resource (R) nor a nonrenewable one (N)")
    if not names or len(set(names)) < len(names):
        raise lines.fault("expected each resource's name once, as in R 1  R 2  N 1")
    return names


def _modes(lines: Lines, job: int, count: int, names: list[str]) -> tuple[int, list[Document]]:
    """The line of an activity's first mode, and its modes. Only that line begins with its number."""
    first_line, modes = 0, []
    for number in range(1, count + 1):
        what, keys = f"mode {number} of job {job}", [job, number] if number == 1 else [number]
        row = lines.row(what, len(keys) + 1 + len(names))
        if row[: len(keys)] != keys:
            raise lines.fault(f"expected {what}")
        first_line = first_line or lines.number
        duration, *amounts = row[len(keys) :]
        asked = [(name, amount) for name, amount in zip(names, amounts, strict=True) if amount]
        needs = {name: amount for name, amount in asked if name.startswith(RENEWABLE)}
        consumes = {name: amount for name, amount in asked if name.startswith(NONRENEWABLE)}
        modes.append({"duration": duration, "needs": needs, "consumes": consumes})
    return first_line, modes


def _availabilities(lines: Lines, names: list[str]) -> dict[str, float]:
    _caption(lines, AVAILABILITIES)
    if _resource_names(lines) != names:
        raise lines.fault(f"expected the resources of the requests: {', '.join(names)}")
    return dict(zip(names, lines.row("the resource availabilities", len(names)), strict=True))


def _refuse_excess(modes: list[Document], capacities: dict[str, float], place: str) -> None:
    """The shop would refuse this too, but could not name the line."""
    excesses = [
        [name for name, amount in mode["needs"].items() if amount > capacities[name]] for mode in modes
    ]
    if all(excesses):
        name = excesses[0][0]
        others = ", and no other mode fits either" if len(modes) > 1 else ""
        raise InputError(
            f"{place} needs {modes[0]['needs'][name]} of {name}, whose capacity is {capacities[name]}{others}"
        )
