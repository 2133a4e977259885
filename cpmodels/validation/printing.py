"""Validations as plain text."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from cpmodels.report.text import counted, number
from cpmodels.validation.findings import Validation, is_ideal

COLUMNS = ("method", "value", "bound", "status", "seconds")


def lines_of(validation: Validation) -> Iterator[str]:
    """A table for each goal, and the verdict."""
    for goal, trials in groupby(validation.trials, lambda trial: trial.goal):
        rows = [(t.method, number(t.value), number(t.bound), t.status, f"{t.seconds:.2f}") for t in trials]
        yield _heading(goal)
        yield from _table([COLUMNS, *rows])
        yield ""
    yield from (f"Note: {note}" for note in validation.notes)
    yield from (f"Culprit: {disagreement}" for disagreement in validation.disagreements)
    count = len(validation.disagreements)
    verdict = f"Failed: {counted(count, 'disagreement')}" if count else "No disagreement"
    yield verdict + (", but it was stopped early." if validation.stopped else ".")


def summary_of(validations: Sequence[Validation]) -> Iterator[str]:
    """A row for each kind of random problem, and the verdict."""
    counts_by_kind: dict[str, Counter[str]] = {}
    for each in validations:
        infeasible = any(trial.status == "infeasible" for trial in each.trials)
        counts = counts_by_kind.setdefault(each.problem.name.partition("-")[0], Counter())
        counts.update(
            {"problems": 1, "proved by both": each.proved_twice, "infeasible": infeasible, "failed": not each}
        )
    columns = ("problems", "proved by both", "infeasible", "failed")
    rows = [
        (kind, *(str(int(counts[c])) for c in columns)) for kind, counts in sorted(counts_by_kind.items())
    ]
    yield from _table([("kind", *columns), *rows])
    yield ""
    failed, problems = sum(not each.ok for each in validations), counted(len(validations), "problem")
    yield f"Failed: {failed} of {problems}." if failed else f"No disagreement in {problems}."


def _heading(goal: str) -> str:
    if goal == "objective":
        return "The objective"
    return f"The ideal of {goal}" if is_ideal(goal) else f"The tie-break {goal}"


def _table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *cells in rows:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
