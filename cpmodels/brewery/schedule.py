"""A brewery's plan, in the user's names and units."""

from cpmodels.base.fields import Frozen, Moment


class Brew(Frozen):
    """One cycle of one brewhouse."""

    brewhouse: str
    start: Moment
    end: Moment


class Batch(Frozen):
    """One wort in one tank."""

    wort: str
    tank: str
    brews: tuple[Brew, ...]
    transfer_start: Moment
    transfer_end: Moment


class PlannedStop(Frozen):
    """A general stop of all brewhouses."""

    start: Moment
    end: Moment


class BreweryPlan(Frozen):
    """The batches in list order, and the general stops."""

    batches: tuple[Batch, ...]
    stops: tuple[PlannedStop, ...] = ()
