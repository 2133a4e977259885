"""Which mode a scheduled operation runs in, and what it then needs and consumes."""

from collections.abc import Mapping

from cpmodels.base.fields import thousandths
from cpmodels.shop.data import Mode, Operation
from cpmodels.shop.schedule import ScheduledOperation


def mode_of(operation: Operation, entry: ScheduledOperation) -> Mode | None:
    """None if the operation has no `modes`, or the entry does not tell which of them it means."""
    index = mode_index(operation, entry)
    return None if index is None else operation.modes[index]


def mode_index(operation: Operation, entry: ScheduledOperation) -> int | None:
    """An entry may leave out its `mode` where its machine, or that and its length, fit only one."""
    modes = operation.modes
    if entry.mode is not None:
        return entry.mode if 0 <= entry.mode < len(modes) else None
    fitting = [index for index, mode in enumerate(modes) if mode.machine == entry.machine]
    if len(fitting) > 1:
        length = thousandths(entry.end) - thousandths(entry.start)
        fitting = [index for index in fitting if thousandths(modes[index].duration) == length]
    return fitting[0] if len(fitting) == 1 else None


def needs_of(operation: Operation, mode: Mode | None) -> dict[str, float]:
    return _added(operation.needs, mode.needs if mode else {})


def consumes_of(operation: Operation, mode: Mode | None) -> dict[str, float]:
    return _added(operation.consumes, mode.consumes if mode else {})


def _added(first: Mapping[str, float], second: Mapping[str, float]) -> dict[str, float]:
    """An amount of 0 is as good as none."""
    totals = {name: round(first.get(name, 0) + second.get(name, 0), 3) for name in {**first, **second}}
    return {name: total for name, total in totals.items() if total}
