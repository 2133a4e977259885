"""A brewery, its list of batches and the state of its plant, as arrays."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints, ints

# The row of `Plant.washes` for a brewhouse that a stop has left clean.
CLEAN = -2

# A list has a row for each batch. It names no tank, only a SIZE: of those, the first that is free is best.
# LEAD is a brewhouse, and HELPERS has a bit for each that may join it. The lead takes about BIAS brews
# more than an even finish would give it. STOP asks for a general stop before the batch.
WORT, SIZE, LEAD, HELPERS, BIAS, STOP = range(6)
COLUMNS = 6
# Brewhouses beyond this many share their bits.
BITS = 62

# The entries of `Floor.marks`.
NOW, LAST_STOP, NEXT_STOP, YEAST, YEAST_RUN, BOOKED, PLACED, BREWED, END, FAULTS = range(10)


class Plant(NamedTuple):
    """Tanks are sorted by size: those of size `s` are `size_start[s]` up to `size_start[s + 1]`."""

    demand: Ints
    best_output: Ints
    yeast: Ints
    yeast_limit: Ints
    fermentation: Ints
    suits: Ints
    cycle: Ints
    output: Ints
    washes: Ints
    every: Ints
    short_wash: Ints
    capacity: Ints
    size_start: Ints
    # Each brewhouse's part of the plant's brewing rate.
    weight: Floats
    transfer: int
    line_ready: int
    stop_duration: int
    min_gap: int
    max_gap: int
    until_transferred: bool


class Floor(NamedTuple):
    """The plant's state. A tank with an `occupant` is `empty` at that time only if the line is free then."""

    marks: Ints
    ready: Ints
    held: Ints
    run: Ints
    busy: Ints
    made: Ints
    empty: Ints
    occupant: Ints
    first_tank: Ints


class Record(NamedTuple):
    """What was placed, in order. `ripe` and `transfer` end with the batches that were fermenting before."""

    row: Ints
    tank: Ints
    stop: Ints
    ripe: Ints
    transfer: Ints
    brew_house: Ints
    brew_start: Ints
    line: Ints


class Workspace(NamedTuple):
    """One thread's memory. Each decoding resets `floor` to `opening`."""

    opening: Floor
    floor: Floor
    record: Record
    crew: Ints
    queue: Ints


def new_workspace(plant: Plant, opening: Floor, ripe: Ints, rows: int) -> Workspace:
    """Room for lists of up to `rows` batches, after those that are fermenting and are `ripe` then."""
    batches, brews = rows + len(ripe), rows * int(plant.capacity.max())
    record = Record(
        row=ints(rows),
        tank=ints(rows),
        stop=ints(rows),
        ripe=np.concatenate([ints(rows), ripe]),
        transfer=ints(batches),
        brew_house=np.empty(brews, np.int64),
        brew_start=np.empty(brews, np.int64),
        line=ints(batches),
    )
    floor = Floor(*(array.copy() for array in opening))
    return Workspace(opening, floor, record, ints(len(plant.cycle)), ints(max(rows, len(opening.empty))))
