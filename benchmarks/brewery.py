"""Measures the brewery's figures: python benchmarks/brewery.py MONTH.json

The default search is held against the thesis's GRASP on that file and on five generated plants of its
size. Then a plant ten times as large is planned. Each solve has a process of its own, as for a user.
"""

import argparse
import json
import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

import cpmodels
from cpmodels.formats.reading import read
from cpmodels.results.result import Problem
from cpmodels.variants.brewery import generate

CASES = Path(__file__).parent.parent / "tests" / "cases"
GRASP = {"method": "heuristic", "warm_start": "grasp"}


class Figures(NamedTuple):
    status: str
    objective: float
    bound: float
    first_plan: float
    seconds: float
    megabytes: float


def measure(problem: Problem, options: dict[str, Any]) -> Figures:
    began = time.monotonic()
    result = cpmodels.solve(problem, **options)
    seconds = time.monotonic() - began
    assert result.objective is not None and result.bound is not None and cpmodels.check(problem, result)
    first_plan = next(point.seconds for point in result.history if point.objective is not None)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Figures(result.status, result.objective, result.bound, first_plan, seconds, megabytes)


def in_new_process(problem: Problem, **options: Any) -> Figures:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, problem, options).result()


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def small_cases(seconds: float) -> None:
    header("case", "expected", "found", "status", "seconds")
    for name, expected in json.loads((CASES / "expected.json").read_text()).items():
        if name.startswith("brewery"):
            ours = in_new_process(read(CASES / f"{name}.json"), time_limit=seconds)
            row(name, expected["objective"], ours.objective, ours.status, f"{ours.seconds:.1f}")


def against_grasp(plants: dict[str, Problem], seconds: float) -> None:
    header("plant", "first plan (s)", "GRASP", "cpmodels", "shorter by", "bound", "gap")
    savings = []
    for name, plant in plants.items():
        grasp = in_new_process(plant, time_limit=seconds, **GRASP)
        ours = in_new_process(plant, time_limit=seconds)
        savings.append(1 - ours.objective / grasp.objective)
        first_plan, gap = f"{ours.first_plan:.2f}", f"{1 - ours.bound / ours.objective:.1%}"
        row(name, first_plan, grasp.objective, ours.objective, f"{savings[-1]:.1%}", ours.bound, gap)
    print(f"\nShorter than GRASP by {mean(savings):.1%} on average, and by {min(savings):.1%} at least.")


def ten_times_as_large(seconds: float) -> None:
    header("3,080 brews, 250 tanks", "first plan (s)", "plan", "bound", "seconds", "MB")
    for worts, brewhouses in ((80, 20), (8, 2)):
        ours = in_new_process(generate(3080, 250, worts, brewhouses), time_limit=seconds)
        costs = f"{ours.seconds:.1f}", round(ours.megabytes)
        row(
            f"{worts} worts, {brewhouses} brewhouses",
            f"{ours.first_plan:.2f}",
            ours.objective,
            ours.bound,
            *costs,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("month", type=Path, help="a brewery of about 300 brews and 25 tanks")
    parser.add_argument(
        "--seconds", type=float, default=10, help="the time limit; large plants get 3 times this"
    )
    arguments = parser.parse_args()
    month = read(arguments.month)
    # Fill the compiler's cache, so that no figure includes it.
    in_new_process(month, iterations=1, method="heuristic")
    in_new_process(month, iterations=1, **GRASP)
    small_cases(arguments.seconds)
    generated: dict[str, Problem] = {f"generated, seed {seed}": generate(seed=seed) for seed in range(1, 6)}
    against_grasp({arguments.month.stem: month} | generated, arguments.seconds)
    ten_times_as_large(3 * arguments.seconds)


if __name__ == "__main__":
    main()
