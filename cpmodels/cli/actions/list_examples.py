"""Prints the name and size of each example."""

from pathlib import Path

from cpmodels.cli.common import tell
from cpmodels.formats.reading import read
from cpmodels.report.summary import size_of


def run(paths: list[Path]) -> None:
    width = max((len(path.name) for path in paths), default=0)
    for path in paths:
        print(f"{path.name:{width}}  {size_of(read(path))}")
    tell("`cpmodels examples NAME` copies one into this folder.")
