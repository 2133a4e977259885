"""A brewery, its list of batches and the state of its plant, as arrays."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints, ints
from heuristics.records import record

# The row of `Plant.washes` for a brewhouse that a stop has left clean.
CLEAN = -2

# A solution is a matrix with a row for each batch, and these columns:
#   WORT     the wort to brew
#   SIZE     the index of a tank size; of the tanks of that size, the decoder takes the first that is free
#   LEAD     the main brewhouse
#   HELPERS  a bit set of the brewhouses that may share the brews with it
#   BIAS     about how many more brews the lead takes than it would if all were to finish together
#   STOP     1 to hold a general stop before the batch, even if none is due
WORT, SIZE, LEAD, HELPERS, BIAS, STOP = range(6)
COLUMNS = 6
# Brewhouse h has bit h % BITS in HELPERS.
BITS = 62

# The entries of `PlantState.scalars`, which are kept in an array so that kernels can change them:
#   NOW                     the start of the last batch
#   LAST_STOP, NEXT_STOP    when the last stop began, and the earliest that the next may
#   YEAST, YEAST_RUN        the last batch's yeast, and how many batches in a row have used it
#   BOOKED, PLACED, BREWED  the numbers of transfers, batches and brews so far
#   END                     the end of the last brew
#   FAULTS                  the number of batches that break a yeast limit, start when a stop is overdue or
#                           stay into their tank's downtime
NOW, LAST_STOP, NEXT_STOP, YEAST, YEAST_RUN, BOOKED, PLACED, BREWED, END, FAULTS = range(10)

# The columns of `Plant.windows`, in which brewhouses are open. WORKED is the working time before one.
OPENS, CLOSES, WORKED = range(3)
# The columns of `Plant.calendars`. A brewhouse's windows are the rows FIRST to LAST. Unless its WEEK is 0,
# those from the row WEEKLY on come again each week, and the row LAST is the first that does.
FIRST, LAST, WEEKLY, WEEK = range(4)


@record
class Plant(NamedTuple):
    """Tanks are sorted by size: those of size `s` are `size_start[s]` up to `size_start[s + 1]`.

    Likewise `downtime_start` gives each tank's rows of `downtime`, which hold a start and an end.
    """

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
    by_tardiness: bool
    # By wort: when it is due, or NEVER, and how much of it has to leave the tanks by then.
    due: Ints
    owed: Ints
    has_calendars: bool
    calendars: Ints
    windows: Ints
    downtime: Ints
    downtime_start: Ints


class PlantState(NamedTuple):
    """The plant after some batches.

    By brewhouse: when it is `ready`, the wort it last `held`, its `run` since a wash, its `busy` time.
    By wort: the amount `made`. By tank size: the `first_tank` to fall empty. By tank: the batch that is its
    `occupant`, and when it is `empty` if that batch does not have to wait for the transfer line.
    """

    scalars: Ints
    ready: Ints
    held: Ints
    run: Ints
    busy: Ints
    made: Ints
    empty: Ints
    occupant: Ints
    first_tank: Ints


@record
class Record(NamedTuple):
    """What was placed, in order. `transfer` and the fields of `Fermenting` end with the batches from before.

    `line` holds the starts of the transfers in order of time, and `carried` their batches.
    """

    row: Ints
    tank: Ints
    stop: Ints
    ripe: Ints
    gone_by: Ints
    wort: Ints
    output: Ints
    transfer: Ints
    brew_house: Ints
    brew_start: Ints
    line: Ints
    carried: Ints


class Fermenting(NamedTuple):
    """The batches in the tanks already: when each is `ripe` and must be `gone_by`, and what it holds."""

    ripe: Ints
    gone_by: Ints
    wort: Ints
    output: Ints


@record
class Workspace(NamedTuple):
    """One thread's memory. Each decoding resets `state` to `initial`. The last three are scratch space."""

    initial: PlantState
    state: PlantState
    record: Record
    brewhouses: Ints
    queue: Ints
    undelivered: Ints


def new_workspace(plant: Plant, initial: PlantState, fermenting: Fermenting, rows: int) -> Workspace:
    """Room for lists of up to `rows` batches, after those that are fermenting."""
    batches, brews = rows + len(fermenting.ripe), rows * int(plant.capacity.max())
    placed = Record(
        row=ints(rows),
        tank=ints(rows),
        stop=ints(rows),
        ripe=np.concatenate([ints(rows), fermenting.ripe]),
        gone_by=np.concatenate([ints(rows), fermenting.gone_by]),
        wort=np.concatenate([ints(rows), fermenting.wort]),
        output=np.concatenate([ints(rows), fermenting.output]),
        transfer=ints(batches),
        brew_house=np.empty(brews, np.int64),
        brew_start=np.empty(brews, np.int64),
        line=ints(batches),
        carried=ints(batches),
    )
    state = PlantState(*(array.copy() for array in initial))
    queue = ints(max(rows, len(initial.empty)))
    return Workspace(initial, state, placed, ints(len(plant.cycle)), queue, ints(len(plant.demand)))
