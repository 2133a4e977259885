"""YAML, built from the parser's events, so that limits apply as it is read and `no` or `007` stay names."""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from cpmodels.base.dates import INSTANTS
from cpmodels.base.errors import InputError
from cpmodels.base.limits import MAX_ALIASED_VALUES, MAX_NESTING, MAX_YAML_BYTES
from cpmodels.formats.files import refuse_size
from cpmodels.formats.validating import TOO_DEEP

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
_NAME_FIELDS = frozenset({"name", "family", "yeast", "job", "machine", "wort", "tank", "brewhouse"})
_REFERENCES = ("first", "second")
_INDEX = re.compile(r"0|[1-9]\d{0,9}", re.ASCII)
_STANDARD = "tag:yaml.org,2002:"
_TAGS = {None, "!", *(_STANDARD + tag for tag in ("str", "int", "float", "bool", "null", "map", "seq"))}
_WORDS = {"true": True, "false": False}
_DOTTED_TIME = re.compile(r"(\d\d|[1-9])\.[0-5]\d")
_WHOLE = re.compile(r"[-+]?\d{1,99}", re.ASCII)
_DECIMAL = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|\.inf|\.nan)", re.ASCII | re.IGNORECASE)


def yaml_text(document: Any) -> str:
    text: str = yaml.dump(
        document, Dumper=_DUMPER, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110
    )
    refuse_size(len(text), MAX_YAML_BYTES, "as YAML, the file")
    return text


def parse_yaml(text: str) -> Any:
    refuse_size(len(text), MAX_YAML_BYTES, "the YAML file")
    try:
        return _Builder(yaml.parse(text, _LOADER)).document()
    except yaml.MarkedYAMLError as error:
        cause = TOO_DEEP if "nesting depth" in str(error.problem) else f"not valid YAML: {error.problem}"
        raise InputError(f"{_place(error.problem_mark)}: {cause}") from None
    except yaml.YAMLError as error:
        raise InputError(f"not valid YAML: {str(error).splitlines()[0]}") from None


def _place(mark: Any) -> str:
    return f"line {mark.line + 1}, column {mark.column + 1}"


def _fault(event: Any, cause: str) -> InputError:
    return InputError(f"{_place(event.start_mark)}: {cause}")


class _Builder:
    def __init__(self, events: Iterator[Any]) -> None:
        self.events = events
        # What each anchor stands for, and how many values that is with its own aliases unfolded.
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.written = 0
        self.aliased = 0

    def document(self) -> Any:
        documents: list[Any] = []
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                if documents:
                    raise _fault(event, "a second document begins here; a file holds one")
                documents.append(self.value(next(self.events), depth=0, is_item=True))
        if not documents:
            raise InputError("line 1: the file is empty but for comments")
        return documents[0]

    def value(
        self,
        event: Any,
        depth: int,
        *,
        is_item: bool = False,
        is_name: bool = False,
        is_reference: bool = False,
    ) -> Any:
        if depth > MAX_NESTING:
            raise _fault(event, TOO_DEEP)
        if isinstance(event, yaml.AliasEvent):
            return self.alias(event)
        if event.tag not in _TAGS:
            raise _fault(event, f"the tag {event.tag!r:.60} is not allowed")
        before = self.written + self.aliased
        self.written += 1
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = _scalar(event, is_name)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self.sequence(depth + 1, is_reference)
        else:
            value = self.mapping(depth + 1, is_record=is_item)
        if event.anchor:
            self.anchors[event.anchor] = value, self.written + self.aliased - before
        return value

    def sequence(self, depth: int, is_reference: bool) -> list[Any]:
        """Items are names, but for the bare index in a link's `[job, 2]`."""
        items: list[Any] = []
        for event in self.members():
            is_index = is_reference and items and _INDEX.fullmatch(getattr(event, "value", ""))
            items.append(self.value(event, depth, is_item=True, is_name=not is_index))
        return items

    def members(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            raise _fault(event, f"the alias *{event.anchor:.60} has no finished anchor before it")
        value, size = self.anchors[event.anchor]
        self.aliased += size
        if self.aliased > MAX_ALIASED_VALUES:
            raise _fault(event, f"aliases stand for more than the limit of {MAX_ALIASED_VALUES:,} values")
        return value

    def mapping(self, depth: int, is_record: bool) -> dict[str, Any]:
        """Only records have name fields: in a table of durations, `name` would be a machine."""
        fields: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        dotted: dict[str, str] = {}
        for event in self.members():
            key = self.value(event, depth, is_name=True)
            key = event.value if isinstance(event, yaml.ScalarEvent) else key
            if not isinstance(key, str):
                raise _fault(event, "a key must be a name")
            if key in fields:
                raise _fault(event, f"{key!r:.60} is a duplicate key: it is given twice; keep one")
            given = next(self.events)
            field = key if is_record else None
            value = self.value(given, depth, is_name=field in _NAME_FIELDS, is_reference=field in _REFERENCES)
            if field in INSTANTS and _DOTTED_TIME.fullmatch(getattr(given, "value", "")):
                dotted[key] = given.value
            if key != "<<" or getattr(event, "style", None):
                fields[key] = value
                continue
            for source in value if isinstance(value, list) else [value]:
                if not isinstance(source, dict):
                    raise _fault(event, "only sets of fields can be merged with <<")
                merged = source | merged
        # In a shift, 14.30 is a time of day. Elsewhere it is a number, but 08.30 is not.
        is_shift = "days" in fields or "days" in merged
        return (
            merged | fields | {key: text for key, text in dotted.items() if is_shift or text.startswith("0")}
        )


def _scalar(event: Any, is_name: bool) -> Any:
    text = event.value
    if event.style or event.tag == _STANDARD + "str":
        return text
    if text in ("", "~", "null", "Null", "NULL"):
        return None
    if is_name:
        return text
    if _WHOLE.fullmatch(text):
        return int(text)
    if _DECIMAL.fullmatch(text):
        return float(text.replace(".", "") if text[-1].isalpha() else text)
    return _WORDS.get(text.lower(), text)
