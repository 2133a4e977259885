"""A shop as arrays, and the times that decoding a sequence gives."""

from typing import NamedTuple

from heuristics.arrays import NONE, Floats, Ints, first_at_least, ints
from heuristics.compiling import inline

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
) = range(11)
MEASURE_COUNT = 11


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


class Tasks(NamedTuple):
    """Task t chooses among the options from `first_option[t]` up to `first_option[t + 1]`."""

    job: Ints
    family: Ints
    first_option: Ints
    option_machine: Ints
    option_duration: Ints


class Machines(NamedTuple):
    """`service_after` is NEVER without usage maintenance; `running_since` is NONE without earlier work."""

    ready: Ints
    power: Ints
    running_since: Ints
    service_after: Ints
    service_duration: Ints
    used: Ints


class SetupTables(NamedTuple):
    """Sparse rows. Row `machine * (families + 1)` is the initial one; a row for each family follows."""

    families: int
    first_entry: Ints
    column: Ints
    time: Ints


class Stops(NamedTuple):
    """Downtime and windows, machine by machine. Windows are in the order in which they take place."""

    first_downtime: Ints
    downtime_start: Ints
    downtime_end: Ints
    first_window: Ints
    window_earliest: Ints
    window_latest: Ints
    window_duration: Ints


class Buffer(NamedTuple):
    """The distinct arrival times, and the room at each. Both are empty without a feed buffer."""

    moment: Ints
    room: Ints


class Costs(NamedTuple):
    """By measure: its weight, its upper limit, and what is already settled of it."""

    weight: Floats
    cap: Ints
    settled: Ints
    squared: bool
    regular: bool


class ShopArrays(NamedTuple):
    """In a permutation shop, the `leading` jobs come first, in that order."""

    jobs: Jobs
    tasks: Tasks
    machines: Machines
    setups: SetupTables
    stops: Stops
    buffer: Buffer
    costs: Costs
    attached: bool
    permutation: bool
    leading: Ints
    horizon: int


class Sequencing(NamedTuple):
    """What a heuristic decides.

    `order` lists all tasks, each job's in their own order; in a permutation shop it runs job by job.
    `option` is each task's chosen option, and `waiting` each job's way of idling (see `idling`).
    """

    order: Ints
    option: Ints
    waiting: Ints

    def copy(self) -> "Sequencing":
        return Sequencing(self.order.copy(), self.option.copy(), self.waiting.copy())


class Times(NamedTuple):
    """A decoded sequencing. `service_start` is for the service before a task, or NONE."""

    setup_start: Ints
    start: Ints
    end: Ints
    service_start: Ints
    window_start: Ints
    measures: Ints
    # The decoder's working memory, by machine and by buffer moment.
    free_at: Ints
    last_family: Ints
    used: Ints
    next_window: Ints
    on_at: Ints
    off_at: Ints
    load: Ints


def new_sequencing(shop: ShopArrays) -> Sequencing:
    """Job after job, each task on its first option, with no idling."""
    order = ints(len(shop.tasks.job))
    order[:] = range(len(order))
    return Sequencing(order, shop.tasks.first_option[:-1].copy(), ints(len(shop.jobs.due)))


def new_times(shop: ShopArrays) -> Times:
    tasks, machines = len(shop.tasks.job), len(shop.machines.ready)
    return Times(
        setup_start=ints(tasks),
        start=ints(tasks),
        end=ints(tasks),
        service_start=ints(tasks, fill=NONE),
        window_start=ints(len(shop.stops.window_duration)),
        measures=ints(MEASURE_COUNT),
        free_at=ints(machines),
        last_family=ints(machines),
        used=ints(machines),
        next_window=ints(machines),
        on_at=ints(machines),
        off_at=ints(machines),
        load=ints(len(shop.buffer.moment) + 1),
    )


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
