"""An archive of sequencings of which none dominates another."""

import math
from typing import NamedTuple

from heuristics.arrays import NONE, Ints, copy_into, ints
from heuristics.compiling import inline, routine
from heuristics.papers.solutions import Pool, assign, member, new_pool
from heuristics.shop.data import Sequencing, ShopArrays


class Archive(NamedTuple):
    """The first `size[0]` rows are in use. `values` has a column a criterion."""

    pool: Pool
    values: Ints
    size: Ints


def new_archive(shop: ShopArrays, capacity: int, criteria: int) -> Archive:
    return Archive(new_pool(shop, capacity), ints(capacity, criteria), ints(1))


@routine
def admit(archive: Archive, sequencing: Sequencing, values: Ints) -> None:
    """Add a sequencing unless a member is as good in every criterion, and drop those that it dominates."""
    for row in range(archive.size[0]):
        if _covers(archive.values[row], values):
            return
    for row in range(archive.size[0] - 1, -1, -1):
        if _covers(values, archive.values[row]):
            last = archive.size[0] = archive.size[0] - 1
            _store(archive, row, member(archive.pool, last), archive.values[last])
    row = archive.size[0] if archive.size[0] < len(archive.values) else _nearest_inner(archive, values)
    if row != NONE:
        _store(archive, row, sequencing, values)
        archive.size[0] = max(archive.size[0], row + 1)


@inline
def _covers(values: Ints, others: Ints) -> bool:
    criterion = 0
    while criterion < len(values) and values[criterion] <= others[criterion]:
        criterion += 1
    return criterion == len(values)


@routine
def _store(archive: Archive, row: int, sequencing: Sequencing, values: Ints) -> None:
    assign(member(archive.pool, row), sequencing)
    copy_into(archive.values[row], values)


@routine
def _nearest_inner(archive: Archive, values: Ints) -> int:
    """The member that gives way in a full archive: the nearest one that is not the best in a criterion."""
    nearest, least = NONE, math.inf
    for row in range(archive.size[0]):
        distance = 0.0
        for criterion in range(len(values)):
            own, new = archive.values[row, criterion], values[criterion]
            distance += abs(own - new) / (own + new + 1)
        if distance < least and not _is_extreme(archive, row, values):
            nearest, least = row, distance
    return nearest


@routine
def _is_extreme(archive: Archive, row: int, newcomer: Ints) -> bool:
    for criterion in range(len(newcomer)):
        rival = newcomer[criterion]
        for other in range(archive.size[0]):
            if other != row:
                rival = min(rival, archive.values[other, criterion])
        if archive.values[row, criterion] < rival:
            return True
    return False
