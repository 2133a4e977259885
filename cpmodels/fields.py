"""The base class and field types that every problem and schedule is made of."""

import math
from collections.abc import Iterable
from functools import partial
from numbers import Integral, Real
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, GetPydanticSchema
from pydantic_core import core_schema

from cpmodels.limits import MAX_HORIZON, MAX_TIME, MAX_WEIGHT

FORMAT_VERSION = 1


class Frozen(BaseModel):
    """An immutable record that rejects unknown fields."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", populate_by_name=True, allow_inf_nan=False, defer_build=True
    )


def thousandths(value: float) -> int:
    """The exact integer behind a number of up to three decimals."""
    return round(value * 1000)


def unscaled(value: int, scale: int) -> float:
    """`value / scale`, as an int where it is whole."""
    return value // scale if value % scale == 0 else value / scale


def common_scale(values: Iterable[float]) -> int:
    """The smallest of 1, 10, 100 and 1000 that makes every value whole."""
    fractions = {thousandths(value) % 1000 for value in values}
    return next(scale for scale in (1, 10, 100, 1000) if all(f * scale % 1000 == 0 for f in fractions))


def _number(value: Any, least: int, most: int) -> float:
    if type(value) is int and least <= value <= most:
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"must be a number, not {value!r:.40}")
    number = int(value) if isinstance(value, Integral) else float(value)
    if number != number:
        raise ValueError("is NaN; give a number")
    if abs(number) == math.inf:
        raise ValueError("is infinite; give a finite number, or leave the field out")
    if number < least:
        raise ValueError("must not be negative" if least == 0 else f"is below the limit of {least:,}")
    if number > most:
        raise ValueError(f"is above the limit of {most:,}")
    if not math.isclose(number * 1000, thousandths(number), rel_tol=1e-14, abs_tol=1e-6):
        raise ValueError(f"{number} has more than three decimals; round it, or use a smaller unit")
    return unscaled(thousandths(number), 1000)


def _number_between(least: int, most: int) -> GetPydanticSchema:
    """Whole numbers stay ints, so that a file is written back as it was read."""
    schema = core_schema.no_info_plain_validator_function(partial(_number, least=least, most=most))
    return GetPydanticSchema(
        lambda _type, _handler: dict(schema),  # type: ignore[arg-type, return-value]
        lambda _schema, _handler: {"type": "number", "minimum": least, "maximum": most},
    )


def _times_by_name(value: Any, validate: core_schema.ValidatorFunctionWrapHandler) -> Any:
    """Setup tables can hold millions of entries, so rows of plain integers are checked in bulk."""
    plain = (
        type(value) is dict
        and set(map(type, value.values())) == {int}
        and set(map(type, value)) == {str}
        and "" not in value
        and 0 <= min(value.values()) <= max(value.values()) <= MAX_TIME
    )
    return dict(value) if plain else validate(value)


Name = Annotated[str, Field(min_length=1)]
Count = Annotated[int, Field(ge=1, le=MAX_WEIGHT)]
Weight = Annotated[float, _number_between(0, MAX_WEIGHT)]
Quantity = Annotated[float, _number_between(0, MAX_TIME)]
Time = Annotated[float, _number_between(0, MAX_TIME)]
SignedTime = Annotated[float, _number_between(-MAX_TIME, MAX_TIME)]
# A time in a schedule. It may be negative, so that the checker can say what is wrong with it.
Moment = Annotated[float, _number_between(-MAX_HORIZON, MAX_HORIZON)]
TimesByName = Annotated[
    dict[Name, Time],
    GetPydanticSchema(
        lambda source, handler: core_schema.no_info_wrap_validator_function(_times_by_name, handler(source))
    ),
]


class Setups(Frozen):
    """Changeover times by family. A missing entry is 0."""

    initial: TimesByName = {}
    between: dict[Name, TimesByName] = {}

    def time(self, before: str | None, after: str) -> float:
        """The changeover to `after`; `before` is None for the first."""
        row = self.initial if before is None else self.between.get(before, {})
        return row.get(after, 0)

    def distinct_times(self) -> set[float]:
        return set(self.initial.values()).union(*(row.values() for row in self.between.values()))


def repeated_names(field: str, names: Iterable[str]) -> list[str]:
    """A fault for each name in the list `field` that an earlier entry has taken."""
    first: dict[str, int] = {}
    return [
        f"{field}[{index}].name: {name!r} is already the name of {field}[{first[name]}]"
        for index, name in enumerate(names)
        if first.setdefault(name, index) != index
    ]
