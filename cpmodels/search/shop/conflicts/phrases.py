"""Times, amounts and the parts of a shop, in the user's words."""

from cpmodels.base.dates import date_of
from cpmodels.base.fields import thousandths, unscaled
from cpmodels.search.shop.conflicts.requirements import Requirement
from cpmodels.shop.data import Downtime, Mode, Operation, Shop
from cpmodels.shop.links import Reference
from cpmodels.shop.modes import needs_of


def moment(shop: Shop, time: float) -> str:
    date = date_of(shop, time)
    if date is None:
        return str(number(time))
    precision = "milliseconds" if date.microsecond else "seconds" if date.second else "minutes"
    return date.isoformat(" ", precision)


def length(shop: Shop, time: float) -> str:
    return counted(number(time), shop.time_unit) if shop.time_unit else str(number(time))


def number(value: float) -> float:
    return unscaled(thousandths(value), 1000)


def counted(count: float, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def span(shop: Shop, stop: Downtime) -> str:
    return f"from {moment(shop, stop.start)} to {moment(shop, stop.end)}"


def way(shop: Shop, operation: Operation, mode: Mode) -> str:
    """How long it takes where, and with what."""
    machine = f" on {mode.machine}" if mode.machine else ""
    needs = " and ".join(f"{number(amount)} {name}" for name, amount in needs_of(operation, mode).items())
    return f"{length(shop, mode.duration)}{machine}{f' with {needs}' if needs else ''}"


def ways(shop: Shop, operation: Operation) -> str:
    return " or ".join(way(shop, operation, mode) for mode in operation.ways)


def window_name(shop: Shop, requirement: Requirement) -> str:
    machine = shop.machines[requirement.owner]
    window = machine.maintenance_windows[requirement.entry]
    opens = moment(shop, window.earliest_start)
    return f"the maintenance of {length(shop, window.duration)} on {machine.name} (from {opens})"


def operation_name(shop: Shop, requirement: Requirement) -> str:
    return shop.jobs[requirement.owner].label_of(requirement.entry)


def linked_name(shop: Shop, reference: Reference) -> str:
    job = next(job for job in shop.jobs if job.name == reference[0])
    return job.label_of(job.index_of(reference[1]) or 0)
