"""Links between any two operations of a shop."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from cpmodels.base.fields import Frozen, Name, SignedTime, is_number


def _name_or_index(operation: object) -> object:
    """Text is a name, even if it reads as a number."""
    if isinstance(operation, str):
        return operation
    if is_number(operation) and str(operation).removesuffix(".0").isdigit():
        return int(str(operation).removesuffix(".0"))
    raise ValueError("must be an operation's name, or its index from 0")


# A job's name, and the name or the index of one of its operations.
Reference = tuple[Name, Annotated[str | int, BeforeValidator(_name_or_index)]]


class Link(Frozen):
    """The second operation's time less the first's is at least `min`. `kind` says which times those are."""

    first: Reference
    second: Reference
    kind: Literal["end-start", "start-start", "end-end", "start-end"] = "end-start"
    min: SignedTime | None = 0
    same_machine: bool = False
