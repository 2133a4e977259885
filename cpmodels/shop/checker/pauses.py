"""The rules for work and setups that meet closed time."""

from collections.abc import Iterator

from cpmodels.base.verdict import Violation
from cpmodels.shop.calendars import held
from cpmodels.shop.checker.layout import Block, Layout


def pauses_match(layout: Layout) -> Iterator[Violation]:
    """Work that may pause starts in open time and ends as soon as it is done, and so begins its setup.

    That their open time has the right length is the rule for durations, and for setups.
    """
    closed = layout.calendars.closed
    for block in layout.blocks():
        if not block.pausable:
            continue
        machine, needs = block.machine_name, block.needs
        if closed(machine, needs, block.start, block.start + 1):
            yield _violation(f"{block} starts at {layout.when(block.start)}, which is closed to it")
        if block.end > block.start and closed(machine, needs, block.end - 1, block.end):
            yield _violation(f"{block} ends at {layout.when(block.end)}, after time that is closed to it")
        if block.machine and block.setup_start < block.start:
            begin = block.setup_start
            if closed(machine, held(block.machine.setup_needs), begin, begin + 1):
                yield _violation(
                    f"the setup of {block} begins at {layout.when(begin)}, which is closed to it"
                )


def resources_are_open(layout: Layout) -> Iterator[Violation]:
    """Work that may not pause overlaps no time in which its resources are closed. Nor does its setup."""
    if not layout.shop.resources:
        return
    for block in layout.blocks():
        if block.pausable:
            continue
        for resource in block.needs:
            yield from _closed_during(layout, block, resource, block.start, block.end)
        if block.machine and block.setup_start < block.start:
            for resource in held(block.machine.setup_needs):
                yield from _closed_during(
                    layout, f"the setup of {block}", resource, block.setup_start, block.start
                )


def _closed_during(
    layout: Layout, what: Block | str, resource: str, start: int, end: int
) -> Iterator[Violation]:
    """Empty work overlaps closed time if it lies strictly inside it."""
    for closes, opens in layout.calendars.closed(None, [resource], start - 1, end + 1):
        if closes < end and start < opens:
            message = f"{what} needs {resource} at {layout.when(max(closes, start))}, when that is closed"
            yield Violation(rule="closed", message=message)
            return


def _violation(message: str) -> Violation:
    return Violation(rule="pause", message=message)
