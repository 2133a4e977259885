"""Cross-validates one problem or many random ones, and prints the findings."""

import itertools
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from cpmodels.cli.common import print_json, tell
from cpmodels.cli.process import FAILED_CHECK, INTERRUPTED, SUCCESS, signals_as_event
from cpmodels.formats.files import check_output
from cpmodels.formats.reading import read
from cpmodels.report.text import printable
from cpmodels.validation import printing, validating
from cpmodels.validation.findings import Validation
from cpmodels.validation.sweep import saved_path, validate_random

PROGRESS_EVERY = 25


def run(
    file: Path | None,
    format: str | None,
    instance: str | None,
    count: int,
    save_to: Path,
    *,
    as_json: bool,
    quiet: bool,
    **arguments: Any,
) -> int:
    """Without a file, `count` random problems. The remaining `arguments` go to the validation as they are."""
    problem = None if file is None else read(file, format, instance=instance, notice=tell)
    with signals_as_event() as stop:
        if problem is None:
            validations = _at_random(count, save_to, quiet, stop=stop, **arguments)
        else:
            validations = [validating.validate(problem, stop=stop, **arguments)]
    if as_json:
        _print_as_json(validations, several=problem is None)
    else:
        _print(printing.summary_of(validations) if problem is None else printing.lines_of(validations[0]))
    if not all(validations):
        return FAILED_CHECK
    return INTERRUPTED if stop.is_set() else SUCCESS


def _at_random(count: int, save_to: Path, quiet: bool, **arguments: Any) -> list[Validation]:
    numbers = itertools.count(1)

    def report(validation: Validation) -> None:
        for disagreement in validation.disagreements:
            tell(f"{saved_path(save_to, validation.problem)}: {disagreement}")
        if (done := next(numbers)) % PROGRESS_EVERY == 0 and not quiet:
            tell(f"{done} of {count} problems validated")

    check_output(save_to, folder=True)
    return validate_random(count, save_to=save_to, progress=report, **arguments)


def _print(lines: Iterable[str]) -> None:
    print("\n".join(map(printable, lines)))


def _print_as_json(validations: list[Validation], several: bool) -> None:
    records = [
        {"name": each.problem.name, "ok": each.ok, **each.model_dump(exclude={"problem"})}
        for each in validations
    ]
    print_json(json.dumps(records if several else records[0], indent=1, ensure_ascii=False))
