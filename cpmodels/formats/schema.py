"""The JSON Schema of problem files, for editors. problem.schema.json is a copy of it."""

from typing import Any

from pydantic import TypeAdapter

from cpmodels.formats.json_text import json_text
from cpmodels.results.result import Problem

_DATE = {"type": "string", "pattern": r"^\d{4}-\d\d-\d\d"}
_CLOCK = {"type": "string", "pattern": r"^\d\d?:\d\d"}


def schema_json() -> str:
    schema = _tidied(TypeAdapter(Problem).json_schema())
    for kind in ("Shop", "Brewery"):
        schema["$defs"][kind]["properties"]["$schema"] = {"type": "string"}
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return json_text({"$schema": dialect, "title": "A cpmodels problem, version 1", **schema})


def _tidied(node: Any) -> Any:
    """Without titles that repeat a name, and without JSON Schema's own dates, which need a time zone."""
    if isinstance(node, list):
        return [_tidied(item) for item in node]
    if not isinstance(node, dict):
        return node
    if node.get("format") in ("date-time", "time"):
        return _CLOCK if node["format"] == "time" else _DATE
    return {key: _tidied(value) for key, value in node.items() if key != "title"}
