"""A schedule sorted by job and by machine, with times in exact thousandths."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby, islice, pairwise
from typing import NamedTuple

from cpmodels.base.dates import date_of, iso
from cpmodels.base.fields import Setups, thousandths, unscaled
from cpmodels.base.verdict import Violation
from cpmodels.shop.data import Job, Machine, Shop
from cpmodels.shop.schedule import Schedule

# How many partial orders of simultaneous empty blocks are tried on one machine.
MAX_TIE_ORDERS = 20_000


class Block(NamedTuple):
    """An operation with its setup."""

    job: Job
    index: int  # type: ignore[assignment]
    machine: Machine
    setup_start: int
    start: int
    end: int

    @property
    def family(self) -> str:
        return self.job.family_of(self.index)

    def __str__(self) -> str:
        return f"operation {self.index} of {self.job.name} on {self.machine.name}"


def shown(time: int) -> float:
    return unscaled(time, 1000)


class Layout:
    """`faults` are entries that are unknown, repeated or missing. The rules look at the others."""

    def __init__(self, shop: Shop, schedule: Schedule) -> None:
        self.shop = shop
        self.faults: list[Violation] = []
        self.blocks: dict[tuple[str, int], Block] = {}
        self.on_machine: dict[str, list[Block]] = {machine.name: [] for machine in shop.machines}
        self.stops: dict[str, list[tuple[int, int]]] = {machine.name: [] for machine in shop.machines}
        self._read_operations(schedule)
        self._read_maintenance(schedule)
        for machine in shop.machines:
            blocks = sorted(self.on_machine[machine.name], key=_span)
            self.on_machine[machine.name] = _untied(blocks, machine.setups) if machine.setups else blocks

    def taken_at(self, block: Block) -> int:
        """From when the operation needs its job."""
        return block.setup_start if self.shop.setup_mode == "attached" else block.start

    def when(self, moment: int) -> str:
        """A moment as a date if the shop has dates, or else as a number."""
        date = date_of(self.shop, shown(moment))
        return iso(date, " ") if date else str(shown(moment))

    def _fault(self, rule: str, message: str) -> None:
        self.faults.append(Violation(rule=rule, message=message))

    def _read_operations(self, schedule: Schedule) -> None:
        jobs = {job.name: job for job in self.shop.jobs}
        machines = {machine.name: machine for machine in self.shop.machines}
        for entry in schedule.operations:
            job, key = jobs.get(entry.job), (entry.job, entry.operation)
            if job is None:
                self._fault("unknown", f"there is no job named {entry.job}")
            elif not 0 <= entry.operation < len(job.operations):
                self._fault("unknown", f"{entry.job} has no operation {entry.operation}")
            elif entry.machine not in machines:
                self._fault("unknown", f"there is no machine named {entry.machine}")
            elif key in self.blocks:
                self._fault("repeated", f"operation {entry.operation} of {entry.job} is scheduled twice")
            else:
                times = thousandths(entry.setup_start), thousandths(entry.start), thousandths(entry.end)
                block = self.blocks[key] = Block(job, entry.operation, machines[entry.machine], *times)
                self.on_machine[entry.machine].append(block)
        if len(self.blocks) == sum(len(job.operations) for job in self.shop.jobs):
            return
        for job in self.shop.jobs:
            for index in range(len(job.operations)):
                if (job.name, index) not in self.blocks:
                    self._fault("missing", f"operation {index} of {job.name} is not scheduled")

    def _read_maintenance(self, schedule: Schedule) -> None:
        for stop in schedule.maintenance:
            if stop.machine in self.stops:
                self.stops[stop.machine].append((thousandths(stop.start), thousandths(stop.end)))
            else:
                self._fault("unknown", f"there is no machine named {stop.machine} to maintain")


def _span(block: Block) -> tuple[int, int]:
    return block.setup_start, block.end


def _untied(blocks: list[Block], setups: Setups) -> list[Block]:
    """Times do not order empty blocks at one moment. Find an order that suits the setups, if one does."""
    if all(_span(a) != _span(b) or a.setup_start != a.end for a, b in pairwise(blocks)):
        return blocks
    groups = [sorted(group, key=lambda block: block.index) for _, group in groupby(blocks, key=_span)]
    # For each family that can come last so far, one way to get there.
    ways: dict[str | None, list[list[Block]]] = {None: []}
    for group in groups:
        reached: dict[str | None, list[list[Block]]] = {}
        for family, way in ways.items():
            for order in islice(_orders(group, family, setups), MAX_TIE_ORDERS):
                if len(order) == len(group):
                    reached.setdefault(order[-1].family, [*way, order])
        ways = reached or {group[-1].family: [*next(iter(ways.values())), group]}
    return [block for group in next(iter(ways.values())) for block in group]


def _orders(group: list[Block], family: str | None, setups: Setups) -> Iterator[list[Block]]:
    """The partial and whole orders whose setups are right, depth first from the listed order."""
    pending: list[tuple[list[Block], list[Block]]] = [([], group)]
    while pending:
        order, rest = pending.pop()
        yield order
        before = order[-1].family if order else family
        steps_left = Counter(block.job.name for block in rest)
        # Blocks of one family are alike, unless their job has another in the group, which fixes their order.
        alike: dict[str | tuple[str], int] = {}
        for at, block in sorted(enumerate(rest), key=lambda pair: pair[1].index):
            alike.setdefault((block.job.name,) if steps_left[block.job.name] > 1 else block.family, at)
        for at in sorted(alike.values(), reverse=True):
            block = rest[at]
            if thousandths(setups.time(before, block.family)) == block.start - block.setup_start:
                pending.append(([*order, block], rest[:at] + rest[at + 1 :]))
