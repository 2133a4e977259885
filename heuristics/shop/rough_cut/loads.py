"""What each job asks of the bottlenecks, on a clock that only runs while the busiest machine is open."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NEVER, Floats, Ints, Singles
from heuristics.records import record
from heuristics.shop.annealing.surrogate import Surrogate
from heuristics.shop.data import IN_SETUP, IN_WORK, ShopArrays
from heuristics.shop.dispatch import shortest_durations, work_after
from heuristics.shop.needs import capacities, needs_for

BOTTLENECKS = 8
# An estimate is a point in the unit cube. It has a coordinate for each bottleneck after these.
MACHINE_LOSS, RESOURCE_LOSS, WAITING, SETUPS = range(4)
USUAL_ESTIMATE = np.array([0.4, 0.5, 0.4, 0.6, *[0.5] * BOTTLENECKS])
FAR = 1e9


@record
class Loads(NamedTuple):
    """By order and bottleneck: when its `work` there can begin, and the `tail` from that to completion.

    An order is a job with those of its parts that have no date of their own. Times count in mean loads.
    """

    head: Singles
    work: Singles
    tail: Singles
    due: Floats
    deadline: Floats
    tardiness: Floats
    completion: Floats
    tardy_job: Floats


class RoughCut:
    """`jobs` has each order's own job. `parts` are the other jobs."""

    def __init__(self, shop: ShopArrays, surrogate: Surrogate) -> None:
        tasks, self._surrogate = shop.tasks, surrogate
        assembly = _final_assemblies(shop, surrogate)
        self.jobs, order = np.unique(assembly, return_inverse=True)
        self.parts = np.setdiff1d(np.arange(len(assembly)), self.jobs)
        task, unit, work, setup = _demands(shop)
        load = np.bincount(unit, work + setup)
        busiest = np.argsort(-load)[:BOTTLENECKS]
        kept = np.isin(unit, busiest)
        task, self._work, self._setup = task[kept], work[kept], setup[kept]
        self._lane = (unit[kept, None] == busiest).argmax(axis=1)
        self._cell = order[tasks.job[task]] * BOTTLENECKS + self._lane
        self._is_resource = unit[kept] >= len(shop.machines.ready)
        self._unit = max(1e-9, load.max() / len(self.jobs))
        self._moments, self._readings = _open_clock(shop, int(load[: len(shop.machines.ready)].argmax()))
        duration, after = shortest_durations(shop), work_after(shop) - shop.jobs.delivery[assembly[tasks.job]]
        longest = np.zeros(len(self.jobs))
        np.maximum.at(longest, order[tasks.job], duration + after)
        arrival = np.maximum(tasks.earliest, shop.machines.ready.min())
        self._head = (self._clock(arrival) + longest[order[tasks.job]] - duration - after)[task]
        self._duration, self._after = duration[task], after[task]

    def loads(self, estimate: Floats) -> Loads:
        surrogate, jobs, unit = self._surrogate, self.jobs, self._unit
        loss = np.where(self._is_resource, 0.7 * estimate[RESOURCE_LOSS], 0.25 * estimate[MACHINE_LOSS])
        loss += 0.3 * (estimate[-BOTTLENECKS:][self._lane] - 0.5)
        each = self._work * (1 + loss) + self._setup * 1.5 * estimate[SETUPS]
        head, work, tail = np.zeros((3, len(jobs) * BOTTLENECKS)) - [[0], [0], [FAR * unit]]
        np.maximum.at(head, self._cell, self._head)
        np.add.at(work, self._cell, each)
        np.maximum.at(tail, self._cell, self._after * (1 + 3 * estimate[WAITING]) + self._duration - each)
        # The real time that passes in a mean load.
        real = unit * self._moments[-1] / max(1, self._readings[-1])
        rates = np.array([real * surrogate.tardiness, real * surrogate.completion, surrogate.tardy_job])[
            :, jobs
        ]
        rates = np.ascontiguousarray(rates / max(1e-12, rates.sum(axis=0).mean()))
        return Loads(
            head=(head / unit).astype(np.float32),
            work=(work / unit).astype(np.float32),
            tail=(tail / unit).astype(np.float32),
            due=self._clock(surrogate.due[jobs]) / unit,
            deadline=self._clock(surrogate.deadline[jobs]) / unit,
            tardiness=rates[0],
            completion=rates[1],
            tardy_job=rates[2],
        )

    def _clock(self, moments: Ints) -> Floats:
        return np.interp(moments, self._moments, self._readings) + np.maximum(0, moments - self._moments[-1])


def _final_assemblies(shop: ShopArrays, surrogate: Surrogate) -> Ints:
    """For each job, itself or, if it only costs by holding up an assembly, the job that it ends up in."""
    arcs, assembly = shop.job_arcs, np.arange(len(surrogate.due))
    is_dated = np.minimum(surrogate.due, surrogate.deadline) < NEVER // 2
    is_part = (np.diff(arcs.first_assembly) > 0) & ~is_dated
    assembly[is_part] = arcs.assemblies[arcs.first_assembly[:-1][is_part]]
    while (assembly[assembly] != assembly).any():
        assembly = assembly[assembly]
    return assembly


def _demands(shop: ShopArrays) -> tuple[Ints, Ints, Floats, Floats]:
    """A task, a machine or resource, and its time for work and for setups.

    A task is shared among its modes.
    """
    tasks, setups, machines = shop.tasks, shop.setups, len(shop.machines.ready)
    owner = np.repeat(np.arange(len(tasks.job)), np.diff(tasks.first_mode))
    speed = 1 / np.maximum(1, tasks.mode_duration)
    share = speed / np.bincount(owner, speed)[owner]
    mean_setup = np.zeros(machines)
    by_machine = np.append(0, np.cumsum(setups.time))[setups.first_entry[:: setups.families + 1]]
    mean_setup[: setups.machines] = np.diff(by_machine) / max(1, setups.families * (setups.families + 1))
    work, setup = share * tasks.mode_duration, share * (mean_setup[tasks.mode_machine] + tasks.setup[owner])
    demands = [(owner, tasks.mode_machine, work, setup)]
    for use in (IN_WORK, IN_SETUP):
        mode, resource, amount = needs_for(shop, use)
        held = amount / np.maximum(1, capacities(shop)[resource])
        demands.append(
            (
                owner[mode],
                machines + resource,
                work[mode] * held * (use == IN_WORK),
                setup[mode] * held * (use == IN_SETUP),
            )
        )
    task, unit, work, setup = map(np.concatenate, zip(*demands, strict=True))
    return task, unit, work, setup


def _open_clock(shop: ShopArrays, machine: int) -> tuple[Ints, Ints]:
    """The moments at which the machine closes and opens, and its open time until each."""
    stops = slice(shop.stops.first_downtime[machine], shop.stops.first_downtime[machine + 1] - 1)
    spans = np.column_stack([shop.stops.downtime_start[stops], shop.stops.downtime_end[stops]])
    moments = np.concatenate([[0], np.maximum(0, spans.ravel()), [spans.max(initial=shop.horizon) + 1]])
    lengths = np.diff(moments)
    lengths[1::2] = 0
    return moments, np.append(0, np.cumsum(lengths))
