"""Times and volumes that state their unit, brought into the unit of the plan."""

import math
from dataclasses import dataclass
from functools import lru_cache

from cpmodels.base.dates import TimeUnit
from cpmodels.base.fields import thousandths
from cpmodels.formats.files import Notice
from cpmodels.formats.sheets import cells
from cpmodels.formats.sheets.columns import Column
from cpmodels.formats.sheets.units import LITRES, REMARK, SECONDS, basis_in, time_unit_in, volume_unit_in


class UnitError(ValueError):
    """The fault lies in the unit, and so with the header if the header states it."""


@lru_cache(maxsize=1024)
def label_of(column: Column, own_unit: str, header: str, sheet_name: str) -> str:
    """The text that states a cell's unit. Its own goes before its header's, and that before its sheet's."""
    if header.strip().casefold() in column.path:
        header = ""  # A link's `min` is not minutes.
    if not own_unit:
        return " ".join([header, *REMARK.findall(sheet_name)])
    own = f"({own_unit})"
    is_time, is_volume = bool(time_unit_in(own)), bool(volume_unit_in(own))
    if is_time != is_volume and is_volume != (column.read is cells.volume):
        raise UnitError(f"is in {own_unit!r:.20}, which does not suit this column")
    return f"{own} {header}"


@dataclass
class Converter:
    """A `label` is the text that may state a unit, and `place` is the header of its column."""

    notice: Notice
    has_shifts: bool = False
    # The first unit of each kind, with its place. It stands in where the plan has none.
    first_time: tuple[str, str] | None = None
    first_volume: tuple[str, str] | None = None

    def time(self, value: float, label: str, place: str, plan_unit: TimeUnit | None) -> float:
        unit = time_unit_in(label)
        if unit is None or unit == plan_unit:
            return value
        if unit in ("h.mm", "hundredth"):
            raise UnitError("has numbers that are not plain hours or minutes; convert them to one of those")
        if plan_unit is None:
            self.first_time = self.first_time or (unit, place)
            expected, source = self.first_time
            if unit != expected:
                raise UnitError(
                    f"is in {unit}s, but {source} is in {expected}s; use one unit, or set time_unit"
                )
            return value
        is_working_time = unit in ("day", "week") and (self.has_shifts or "work" in label.lower())
        if unit not in SECONDS or is_working_time:
            raise UnitError(f"is in {unit}s, whose length is not clear here; give it in {plan_unit}s")
        days = ", at 24 hours a day" if {unit, plan_unit} & {"day", "week"} else ""
        self.notice(f"{place}: {unit}s were converted to the plan's {plan_unit}s{days}")
        converted = value * SECONDS[unit] / SECONDS[plan_unit]
        if basis_in(label) != "piece" and _has_few_decimals(value) and not _has_few_decimals(converted):
            raise ValueError(
                f"{value} {unit}s take more than three decimals in {plan_unit}s; set a smaller time_unit"
            )
        return converted

    def volume(self, value: float, label: str, place: str) -> float:
        unit = volume_unit_in(label)
        if unit is None:
            return value
        self.first_volume = self.first_volume or (unit, place)
        expected, source = self.first_volume
        if unit == expected:
            return value
        # Barrels and gallons differ from country to country.
        if unit not in LITRES or expected not in LITRES:
            raise UnitError(f"is in {unit}, but {source} is in {expected}; use one unit")
        self.notice(f"{place}: {unit} were converted to {expected}, as in {source}")
        return value * LITRES[unit] / LITRES[expected]


def _has_few_decimals(value: float) -> bool:
    return abs(value) < 1e15 and math.isclose(value * 1000, thousandths(value), rel_tol=1e-14, abs_tol=1e-6)
