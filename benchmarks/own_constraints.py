"""Compares own constraints with the same rule as a field: `python -m benchmarks.own_constraints --help`."""

from contextlib import nullcontext
from functools import partial
from typing import Annotated
from unittest.mock import patch

import typer

from benchmarks.own_rules import RULES, make_case
from cpmodels import Result, check, solve
from cpmodels.bench.tables import table
from cpmodels.cli.common import tell
from cpmodels.cpsat.shop.own.recognising import unrecognised
from cpmodels.report.text import number, percent
from cpmodels.search.shop.stages import side_search

HEADER = ["rule", "objective", "seed", "stated as", "first schedule, s", "value", "above the field"]
WAYS = ["field", "own", "own, mended only"]


def compare(
    rules: Annotated[list[str] | None, typer.Argument(help=f"Of: {', '.join(RULES)}.")] = None,
    objective: Annotated[
        list[str] | None, typer.Option(help="The default is makespan and tardiness.")
    ] = None,
    way: Annotated[list[str] | None, typer.Option(help=f"Of: {'; '.join(WAYS)}.")] = None,
    jobs: int = 250,
    seeds: int = 1,
    time_limit: float = 10,
    workers: int = 2,
) -> None:
    """`mended only` hides the rule from the heuristics, as if it were one that they cannot take."""
    if unknown := {*(rules or ())}.difference(RULES) | {*(way or ())}.difference(WAYS):
        raise typer.BadParameter(f"there is no rule or way named {', '.join(sorted(unknown))}")
    rows = []
    for rule in rules or RULES:
        for measure in objective or ["makespan", "tardiness"]:
            for seed in range(seeds):
                case, reference = make_case(rule, measure, jobs, seed), None
                run = partial(solve, time_limit=time_limit, workers=workers, seed=seed)
                for name in (each for each in WAYS if each in (way or WAYS)):
                    if name == "field" and case.with_field:
                        result = run(case.with_field)
                        reference = result.objective
                    elif name == "own" or case.with_field:
                        hidden = patch.object(side_search, "recognise", lambda _, plain: unrecognised(plain))
                        with nullcontext() if name == "own" else hidden:
                            result = run(case.plain, constraints=case.constraints)
                    else:
                        continue
                    if result.schedule and not (verdict := check(case.with_field or case.plain, result)):
                        raise AssertionError(verdict.violations[0].message)
                    rows.append([rule, measure, str(seed), name, *_cells(result, reference)])
                    stages = [f"{s.name} {s.seconds:.1f} s: {number(s.objective)}" for s in result.stages]
                    tell("; ".join([", ".join(rows[-1]), *stages[:16], *result.warnings]))
    print(table([HEADER, *rows], text_columns=4))


def _cells(result: Result, reference: float | None) -> list[str]:
    if result.objective is None:
        return ["-", "no schedule", "-"]
    first = next(point for point in result.history if point.objective is not None)
    excess = result.objective / reference - 1 if reference else None
    return [f"{first.seconds:.1f}", number(result.objective), percent(excess)]


if __name__ == "__main__":
    typer.run(compare)
