"""Random changes to a list of batches. Those that can change its length return the new one."""

from heuristics.arrays import NEVER, Ints
from heuristics.brewery.data import BIAS, BITS, COLUMNS, HELPERS, LEAD, SIZE, STOP, WORT, Plant
from heuristics.compiling import inline, routine
from heuristics.randomness import Rng, below, uniform

# The longest stretch of the list in which a wort's batches count as one campaign.
CAMPAIGN = 14


@routine
def change(plant: Plant, batches: Ints, count: int, rng: Rng) -> int:
    """Make one move on a list that is not empty."""
    row, draw = below(rng, count), uniform(rng)
    other = _near(rng, row, count, len(plant.cycle))
    if draw < 0.10:
        _move(batches, row, other)
    elif draw < 0.17:
        _swap(batches, row, other, 0, COLUMNS)
    elif draw < 0.27:
        _swap(batches, row, other, SIZE, SIZE + 1)
    elif draw < 0.32:
        # The wort alone, or together with the tank size.
        _swap(batches, row, other, WORT, SIZE + below(rng, 2))
    elif draw < 0.37:
        _swap(batches, row, other, LEAD, COLUMNS)
    elif draw < 0.49:
        _move_campaign(batches, count, row, other, rng)
    elif draw < 0.54:
        _exchange_worts(batches, count, row, other, rng)
    elif draw < 0.70:
        _resize(plant, batches, count, row, rng)
    elif draw < 0.85:
        _reassign_brewhouses(plant, batches, row, other, rng)
    elif draw < 0.87:
        batches[row, STOP] = plant.max_gap < NEVER and not batches[row, STOP] and below(rng, 2)
    elif draw < 0.90:
        batches[row, WORT] = batches[other, WORT] if below(rng, 2) else below(rng, len(plant.demand))
    elif draw < 0.95:
        return _split(plant, batches, count, row, rng)
    else:
        return _merge(plant, batches, count, row, rng)
    return count


@routine
def repair_leads(plant: Plant, batches: Ints, count: int, rng: Rng) -> bool:
    """Give each batch a lead that can make its wort. Return whether each has one."""
    houses = len(plant.cycle)
    for row in range(count):
        wort = batches[row, WORT]
        while not plant.suits[wort, batches[row, LEAD]]:
            if plant.best_output[wort] < 0:
                return False
            batches[row, LEAD] = below(rng, houses)
    return True


@inline
def copy_row(target: Ints, to: int, source: Ints, row: int) -> None:
    for column in range(COLUMNS):
        target[to, column] = source[row, column]


@routine
def _near(rng: Rng, row: int, count: int, houses: int) -> int:
    """Any row, or more often one close by."""
    reach = count if below(rng, 5) < 2 else 2 + houses
    low, high = max(0, row - reach), min(count, row + reach + 1)
    return low + below(rng, high - low)


@inline
def _swap(batches: Ints, row: int, other: int, first: int, last: int) -> None:
    """Exchange two rows' columns from `first` up to, but not including, `last`."""
    for column in range(first, last):
        batches[row, column], batches[other, column] = batches[other, column], batches[row, column]


@routine
def _move(batches: Ints, row: int, target: int) -> None:
    step = 1 if target > row else -1
    for index in range(row, target, step):
        _swap(batches, index, index + step, 0, COLUMNS)


@routine
def _move_campaign(batches: Ints, count: int, row: int, target: int, rng: Rng) -> None:
    """Gather the batches of one wort from a stretch of the list at the target, maybe on its brewhouse."""
    wort, reach = batches[row, WORT], 1 + below(rng, CAMPAIGN)
    lead, adopt = batches[target, LEAD], below(rng, 3) == 0
    step = 1 if target > row else -1
    # From the far end, so that the rows still to be looked at stay where they are.
    for offset in range(min(reach, abs(target - row)), -reach - 1, -1):
        index = row + step * offset
        if 0 <= index < count and batches[index, WORT] == wort:
            if adopt:
                batches[index, LEAD] = lead
            _move(batches, index, target)
            target -= step


@routine
def _exchange_worts(batches: Ints, count: int, row: int, other: int, rng: Rng) -> None:
    """Two worts take each other's places, over the whole list or around the two rows."""
    first, second = batches[row, WORT], batches[other, WORT]
    reach = count if below(rng, 2) else below(rng, CAMPAIGN)
    for index in range(max(0, min(row, other) - reach), min(count, max(row, other) + reach + 1)):
        if batches[index, WORT] == first:
            batches[index, WORT] = second
        elif batches[index, WORT] == second:
            batches[index, WORT] = first


@routine
def _sibling(batches: Ints, count: int, row: int, rng: Rng) -> int:
    """A random other batch of the same wort, or the row itself if it has none."""
    chosen, seen = row, 0
    for index in range(count):
        if index != row and batches[index, WORT] == batches[row, WORT]:
            seen += 1
            chosen = index if below(rng, seen) == 0 else chosen
    return chosen


@routine
def _compensate(plant: Plant, batches: Ints, count: int, row: int, brews: int, rng: Rng) -> None:
    """Resize other batches of the row's wort, so that together they gain about that many brews."""
    for _ in range(3):
        other = _sibling(batches, count, row, rng)
        if brews == 0 or other == row:
            return
        wanted, size = plant.capacity[batches[other, SIZE]] + brews, 0
        while size + 1 < len(plant.capacity) and plant.capacity[size] < wanted:
            size += 1
        batches[other, SIZE], brews = size, wanted - plant.capacity[size]


@routine
def _resize(plant: Plant, batches: Ints, count: int, row: int, rng: Rng) -> None:
    before = plant.capacity[batches[row, SIZE]]
    batches[row, SIZE] = below(rng, len(plant.capacity))
    if below(rng, 3):
        _compensate(plant, batches, count, row, before - plant.capacity[batches[row, SIZE]], rng)


@routine
def _reassign_brewhouses(plant: Plant, batches: Ints, row: int, other: int, rng: Rng) -> None:
    """Change the batch's lead, its helpers, or how its brews are split between them."""
    house = below(rng, len(plant.cycle)) if below(rng, 2) else batches[other, LEAD]
    draw = below(rng, 6)
    if draw == 0:
        batches[row, LEAD] = house
    elif draw == 1:
        batches[row, LEAD], batches[row, HELPERS] = house, 0
    elif draw == 2:
        batches[row, HELPERS] = batches[other, HELPERS]
    elif draw == 3:
        batches[row, BIAS] += below(rng, 5) - 2
        if abs(batches[row, BIAS]) > plant.capacity[len(plant.capacity) - 1]:
            batches[row, BIAS] = 0
    else:
        batches[row, HELPERS] ^= 1 << house % BITS
        batches[row, BIAS] = 0


@routine
def _split(plant: Plant, batches: Ints, count: int, row: int, rng: Rng) -> int:
    """Add a batch beside the row, and often shrink the others of its wort."""
    if count == len(batches):
        return count
    copy_row(batches, count, batches, row)
    batches[count, SIZE], batches[count, STOP] = below(rng, len(plant.capacity)), 0
    if below(rng, 4):
        _compensate(plant, batches, count + 1, count, -plant.capacity[batches[count, SIZE]], rng)
    elif below(rng, 2):
        batches[count, WORT] = below(rng, len(plant.demand))
    _move(batches, count, row if below(rng, 2) else _near(rng, row, count + 1, len(plant.cycle)))
    return count + 1


@routine
def _merge(plant: Plant, batches: Ints, count: int, row: int, rng: Rng) -> int:
    """Drop the row, and often enlarge the others of its wort."""
    if count == 1:
        return count
    if below(rng, 4):
        _compensate(plant, batches, count, row, plant.capacity[batches[row, SIZE]], rng)
    _move(batches, row, count - 1)
    return count - 1
