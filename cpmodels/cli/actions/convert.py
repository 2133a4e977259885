"""Reads a problem or a result, and writes it in other formats."""

from pathlib import Path

from cpmodels.api.writing import write
from cpmodels.cli.common import tell
from cpmodels.cli.process import FAILED_CHECK, SUCCESS
from cpmodels.formats.files import blaming, check_output
from cpmodels.formats.reading import read, read_result
from cpmodels.formats.writing import problem_target, write_problem
from cpmodels.results.checking import check


def convert_problem(
    file: Path, format: str | None, instance: str | None, outputs: list[Path], to: str | None
) -> None:
    for path in outputs:
        with blaming(path):
            is_folder = problem_target(path, to) == "folder"
        check_output(path, [file], folder=is_folder)
    problem = read(file, format, instance=instance, notice=tell)
    for path in outputs:
        write_problem(problem, path, to, notice=tell)
        tell(f"wrote {path}")


def convert_result(
    file: Path, problem_file: Path, format: str | None, instance: str | None, outputs: list[Path]
) -> int:
    for path in outputs:
        check_output(path, [file, problem_file])
    problem = read(problem_file, format, instance=instance, notice=tell)
    result = read_result(file, problem, notice=tell)
    if result.schedule is not None:
        verdict = check(problem, result)
        if not verdict.ok:
            tell(f"error: {file}: {verdict.violations[0]}; `cpmodels check` lists all that is wrong")
            return FAILED_CHECK
        if result.objective is None:
            result = result.model_copy(update={"objective": verdict.objective, "measures": verdict.measures})
    for path in outputs:
        write(problem, path, result)
        tell(f"wrote {path}")
    return SUCCESS
