"""An archive of sequencings of which none dominates another."""

import math
from typing import NamedTuple

from heuristics.arrays import Ints, copy_into, ints
from heuristics.compiling import inline, routine
from heuristics.papers.solutions import Pool, assign, member, new_pool
from heuristics.shop.data import Sequencing, ShopArrays


class Archive(NamedTuple):
    """The first `size[0]` rows are in use, and the last is spare. `values` has a column a criterion."""

    pool: Pool
    values: Ints
    size: Ints
    # Working memory: by criterion, its range and the row that is best in it.
    span: Ints
    leader: Ints


def new_archive(shop: ShopArrays, capacity: int, criteria: int) -> Archive:
    rows = capacity + 1
    return Archive(new_pool(shop, rows), ints(rows, criteria), ints(1), ints(criteria), ints(criteria))


@routine
def admit(archive: Archive, sequencing: Sequencing, values: Ints) -> None:
    """Add a sequencing unless a member is as good in every criterion, and drop those that it dominates."""
    for row in range(archive.size[0]):
        if _covers(archive.values[row], values):
            return
    for row in range(archive.size[0] - 1, -1, -1):
        if _covers(values, archive.values[row]):
            _drop(archive, row)
    _store(archive, archive.size[0], sequencing, values)
    archive.size[0] += 1
    if archive.size[0] == len(archive.values):
        _drop(archive, _most_crowded(archive))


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
def _drop(archive: Archive, row: int) -> None:
    last = archive.size[0] = archive.size[0] - 1
    _store(archive, row, member(archive.pool, last), archive.values[last])


@routine
def _most_crowded(archive: Archive) -> int:
    """The member that is nearest to another, among those that are not the best in a criterion."""
    values, span = archive.values, archive.span
    _survey(archive)
    crowded, least = len(values) - 1, math.inf
    for row in range(len(values)):
        leads = False
        for leader in archive.leader:
            leads |= leader == row
        for other in range(0 if leads else len(values)):
            distance = 0.0
            for criterion in range(len(span)):
                distance += abs(values[row, criterion] - values[other, criterion]) / span[criterion]
            if other != row and distance < least:
                crowded, least = row, distance
    return crowded


@routine
def _survey(archive: Archive) -> None:
    values = archive.values
    for criterion in range(len(archive.span)):
        leader, worst = 0, 0
        for row in range(len(values)):
            worst = max(worst, values[row, criterion])
            if values[row, criterion] < values[leader, criterion]:
                leader = row
        archive.leader[criterion], archive.span[criterion] = leader, worst - values[leader, criterion] + 1
