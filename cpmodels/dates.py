"""The link between a problem's numbers and real dates."""

from typing import Literal

from cpmodels.fields import Frozen

TimeUnit = Literal["second", "minute", "hour", "day"]
SECONDS_IN: dict[TimeUnit, int] = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}


class Dated(Frozen):
    """A problem with the fields `start` and `time_unit`."""
