"""A shop as arrays, and what a heuristic decides about it."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import Floats, Ints, first_at_least, ints
from heuristics.compiling import inline
from heuristics.records import record

(
    MAKESPAN,
    COMPLETION_TIME,
    FLOW_TIME,
    TARDINESS,
    EARLINESS,
    EARLINESS_TARDINESS,
    MAX_TARDINESS,
    TARDY_JOBS,
    EARLY_JOBS,
    SETUP_TIME,
    ENERGY,
    COST,
    WORK_IN_PROCESS,
) = range(13)
MEASURE_COUNT = 13

# The events of a task that an arc can join. It is taken at its setup's start if that is attached.
TAKEN, START, END = range(3)


@record
class Jobs(NamedTuple):
    """Job j owns the tasks from `first_task[j]` up to `first_task[j + 1]`. No due date is NONE."""

    first_task: Ints
    release: Ints
    arrival: Ints
    delivery: Ints
    due: Ints
    deadline: Ints
    tardiness_weight: Ints
    earliness_weight: Ints
    volume: Ints


@record
class Tasks(NamedTuple):
    """Task t chooses among the modes from `first_mode[t]` up to `first_mode[t + 1]`.

    A mode without a machine has NONE. No task is taken before its `earliest`.
    """

    job: Ints
    family: Ints
    earliest: Ints
    first_mode: Ints
    mode_machine: Ints
    mode_duration: Ints


@record
class Arcs(NamedTuple):
    """The `target` event of task `after` comes at least `least` after the `source` event of task `before`.

    The arcs into task t are those from `first_in[t]` up to `first_in[t + 1]`. Those out of it are listed
    in `outgoing`, from `first_out[t]` on. If `chained`, each task only waits for the one before it in its
    job.
    """

    first_in: Ints
    first_out: Ints
    outgoing: Ints
    before: Ints
    after: Ints
    least: Ints
    source: Ints
    target: Ints
    chained: bool


@record
class Machines(NamedTuple):
    """A `maintained` machine has windows or usage maintenance. Without usage, `service_after` is NEVER.

    In a replan it has `used` some of that, and `running_since` is when its last work ended, or else NONE.
    """

    ready: Ints
    power: Ints
    maintained: Ints
    service_after: Ints
    service_duration: Ints
    used: Ints
    running_since: Ints


@record
class SetupTables(NamedTuple):
    """Sparse rows. Row `machine * (families + 1)` is the initial one; a row for each family follows."""

    families: int
    first_entry: Ints
    column: Ints
    time: Ints


@record
class Stops(NamedTuple):
    """Downtime and windows, machine by machine, in the order in which they take place.

    Each machine's downtime ends with a stop at NEVER, so that loops over it need no other limit.
    """

    first_downtime: Ints
    downtime_start: Ints
    downtime_end: Ints
    first_window: Ints
    window_earliest: Ints
    window_latest: Ints
    window_duration: Ints


@record
class Resources(NamedTuple):
    """Mode k needs `need_amount` of `need_resource`, from `first_need[k]` up to the next mode's.

    Resource r has `step_level` free from each `step_time` on, for the steps from `first_step[r]`.
    """

    first_need: Ints
    need_resource: Ints
    need_amount: Ints
    first_step: Ints
    step_time: Ints
    step_level: Ints


@record
class FeedBuffer(NamedTuple):
    """The distinct arrival times, and the room at each. Both are empty without a feed buffer."""

    moment: Ints
    room: Ints


@record
class Costs(NamedTuple):
    """By measure: its weight, its upper limit, and what is already settled of it."""

    weight: Floats
    cap: Ints
    settled: Ints
    squared: bool
    regular: bool


@record
class ShopArrays(NamedTuple):
    """In a permutation shop, the `leading` jobs come first, in that order."""

    jobs: Jobs
    tasks: Tasks
    arcs: Arcs
    machines: Machines
    setups: SetupTables
    stops: Stops
    resources: Resources
    feed_buffer: FeedBuffer
    costs: Costs
    attached: bool
    permutation: bool
    leading: Ints
    horizon: int


class Sequencing(NamedTuple):
    """What a heuristic decides.

    `order` lists every task after those that it waits for; in a permutation shop it runs job by job.
    `mode` is each task's chosen mode, and `waiting` each job's way of idling (see `builder.idling`).
    """

    order: Ints
    mode: Ints
    waiting: Ints

    def copy(self) -> "Sequencing":
        return Sequencing(self.order.copy(), self.mode.copy(), self.waiting.copy())


def new_sequencing(shop: ShopArrays) -> Sequencing:
    """Job after job, each task in its first mode, with no idling."""
    order = np.arange(len(shop.tasks.job), dtype=np.int64)
    return Sequencing(order, shop.tasks.first_mode[:-1].copy(), ints(len(shop.jobs.due)))


@inline
def setup_time(setups: SetupTables, machine: int, before: int, after: int) -> int:
    """The setup between two families; `before` is NONE for a machine's first task."""
    if setups.families == 0:
        return 0
    row = machine * (setups.families + 1) + before + 1
    low, high = setups.first_entry[row], setups.first_entry[row + 1]
    if high - low == setups.families:
        return setups.time[low + after]
    entry = first_at_least(setups.column, low, high, after)
    return setups.time[entry] if entry < high and setups.column[entry] == after else 0
