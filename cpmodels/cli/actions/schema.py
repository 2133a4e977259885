"""Prints or writes the JSON Schema of problem files."""

from pathlib import Path

from cpmodels.cli.common import print_json
from cpmodels.formats.files import write_atomically
from cpmodels.formats.schema import schema_json


def run(output: Path | None) -> None:
    if output is None:
        print_json(schema_json())
    else:
        write_atomically(output, schema_json().encode())
