"""JSON."""

import json
from collections import Counter
from typing import Any

from cpmodels.base.errors import InputError
from cpmodels.base.fields import FrozenDict, Unreadable
from cpmodels.base.limits import MAX_JSON_GROUPS, MAX_JSON_VALUES
from cpmodels.formats.validating import TOO_DEEP

DUPLICATE = Unreadable("is a duplicate key: it is given twice; keep one")
_WIDTH = 110


def parse_json(text: str) -> Any:
    # Counted before parsing: in memory a value takes many times the room of its text.
    if text.count(",") > MAX_JSON_VALUES or text.count("{") + text.count("[") > MAX_JSON_GROUPS:
        raise InputError(
            f"the file holds more than the limit of {MAX_JSON_VALUES:,} values, "
            f"or of {MAX_JSON_GROUPS:,} lists and objects"
        )
    try:
        return json.loads(text, object_pairs_hook=_without_duplicates)
    except json.JSONDecodeError as error:
        cut_short = not text[error.pos :].strip() or error.msg.startswith("Unterminated")
        cause = "the file ends too soon" if cut_short else error.msg.lower().removesuffix(" at")
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}") from None
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except ValueError:
        raise InputError("a number has thousands of digits, far above the limit") from None


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = FrozenDict(pairs)
    if len(fields) == len(pairs):
        return fields
    counts = Counter(key for key, _ in pairs)
    return {key: DUPLICATE if counts[key] > 1 else value for key, value in fields.items()}


def json_text(document: Any) -> str:
    """Indented, but with each operation or row of a table on a single line."""
    # Half a surrogate pair has no UTF-8, but it has a JSON escape.
    return _laid_out(document, "").encode(errors="backslashreplace").decode() + "\n"


_one_line = json.JSONEncoder(ensure_ascii=False).encode


def _laid_out(value: Any, indent: str) -> str:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    if {dict, list}.isdisjoint(map(type, items)) and (indent or not items):
        return _one_line(value)
    inner = indent + "  "
    parts = [_laid_out(item, inner) for item in items]
    opening, closing = "[]"
    if isinstance(value, dict):
        opening, closing = "{}"
        parts = [f"{_one_line(key)}: {part}" for key, part in zip(value, parts, strict=True)]
    if indent and len(inner) + sum(len(part) + 2 for part in parts) <= _WIDTH:
        return opening + ", ".join(parts) + closing
    return f"{opening}\n{inner}" + f",\n{inner}".join(parts) + f"\n{indent}{closing}"
