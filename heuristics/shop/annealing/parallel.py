"""Annealing for jobs of one task on parallel machines, where a move changes two machines at most."""

from typing import NamedTuple

import numpy as np

from heuristics.arrays import NONE, Floats, Ints, copy_into, ints
from heuristics.compiling import inline, kernel
from heuristics.shop.annealing.queues import Exchange, Queues, promising_exchange
from heuristics.shop.annealing.thermostat import Thermostat, accepts, new_thermostat
from heuristics.shop.data import (
    COMPLETION_TIME,
    FLOW_TIME,
    MAKESPAN,
    MAX_TARDINESS,
    SETUP_TIME,
    TARDINESS,
    TARDY_JOBS,
    Sequencing,
    ShopArrays,
    new_sequencing,
    setup_time,
)

CURRENT, BEST = range(2)


class Bank(NamedTuple):
    """`duration[job, machine]` is NONE where the job cannot run."""

    duration: Ints
    queues: Queues
    best_job: Ints
    best_length: Ints
    values: Floats
    thermostat: Thermostat


def new_bank(shop: ShopArrays, start: Sequencing, seed: int) -> Bank:
    jobs, machines, tasks = len(shop.jobs.due), len(shop.machines.ready), shop.tasks
    duration = ints(jobs, machines, fill=NONE)
    duration[np.repeat(tasks.job, np.diff(tasks.first_mode)), tasks.mode_machine] = tasks.mode_duration
    shape = (machines + 2, jobs + 1)
    queues = Queues(
        ints(*shape), ints(machines + 2), ints(*shape), np.zeros(shape), ints(*shape), ints(*shape)
    )
    queues.free_at[:machines, 0] = shop.machines.ready
    for job, machine in zip(start.order, tasks.mode_machine[start.mode[start.order]], strict=True):
        queues.job[machine, queues.length[machine]] = job
        queues.length[machine] += 1
    bank = Bank(
        duration, queues, queues.job.copy(), queues.length.copy(), np.full(2, np.inf), new_thermostat(seed, 1)
    )
    anneal_bank(shop, bank, 0)
    return bank._replace(thermostat=new_thermostat(seed, bank.values[CURRENT]))


def best_sequencing(shop: ShopArrays, bank: Bank) -> Sequencing:
    sequencing, counts = new_sequencing(shop), bank.best_length[:-2]
    sequencing.order[:] = np.concatenate(
        [jobs[:count] for jobs, count in zip(bank.best_job, counts, strict=False)]
    )
    machine = np.repeat(np.arange(len(counts)), counts)[np.argsort(sequencing.order)]
    wanted = np.repeat(machine, np.diff(shop.tasks.first_mode))
    sequencing.mode[:] = np.flatnonzero(shop.tasks.mode_machine == wanted)
    return sequencing


@kernel
def anneal_bank(shop: ShopArrays, bank: Bank, moves: int) -> None:
    queues, rng, values = bank.queues, bank.thermostat.rng, bank.values
    machines = len(shop.machines.ready)
    for machine in range(machines):
        _simulate(shop, bank, machine, machine, 0)
    cost, values[CURRENT] = _total(shop, queues, NONE, NONE)
    for _ in range(moves):
        if cost < values[BEST]:
            _keep_best(bank, cost)
        exchange = promising_exchange(shop, queues, rng)
        if not _try_exchange(shop, bank, exchange):
            continue
        one, at, _, other, to, _ = exchange
        trial_cost, guide = _total(shop, queues, one, other)
        if accepts(bank.thermostat, guide - values[CURRENT]):
            cost, values[CURRENT] = trial_cost, guide
            _adopt(queues, one, machines, at)
            if one != other:
                _adopt(queues, other, machines + 1, to)
    if cost < values[BEST]:
        _keep_best(bank, cost)


@inline
def _try_exchange(shop: ShopArrays, bank: Bank, exchange: Exchange) -> bool:
    """Make the exchange in the trial rows. False if it is none, or puts a job where it cannot run."""
    queues, row = bank.queues, len(shop.machines.ready)
    one, at, taken, other, to, given = exchange
    if taken + given == 0:
        return False
    if one == other:
        queues.length[row] = at
        _extend(queues, row, one, to, to + given)
        _extend(queues, row, one, at + taken, to)
        _extend(queues, row, one, at, at + taken)
        _extend(queues, row, one, to + given, queues.length[one])
        return _simulate(shop, bank, one, row, at)
    queues.length[row], queues.length[row + 1] = at, to
    _extend(queues, row, other, to, to + given)
    _extend(queues, row, one, at + taken, queues.length[one])
    _extend(queues, row + 1, one, at, at + taken)
    _extend(queues, row + 1, other, to + given, queues.length[other])
    return _simulate(shop, bank, one, row, at) and _simulate(shop, bank, other, row + 1, to)


@inline
def _extend(queues: Queues, row: int, source: int, first: int, stop: int) -> None:
    copy_into(queues.job[row, queues.length[row] :], queues.job[source, first:stop])
    queues.length[row] += stop - first


@inline
def _simulate(shop: ShopArrays, bank: Bank, machine: int, row: int, first: int) -> bool:
    """Run a row's jobs from `first` on, after the machine's own jobs before that."""
    queues, jobs, weight = bank.queues, shop.jobs, shop.costs.weight
    now, spent = queues.free_at[machine, first], queues.spent[machine, first]
    longest, latest = queues.longest[machine, first], queues.latest[machine, first]
    family = shop.tasks.family[queues.job[machine, first - 1]] if first else NONE
    for slot in range(first, queues.length[row] + 1):
        queues.free_at[row, slot], queues.spent[row, slot] = now, spent
        queues.longest[row, slot], queues.latest[row, slot] = longest, latest
        if slot == queues.length[row]:
            break
        job = np.uint32(queues.job[row, slot])
        if bank.duration[job, machine] == NONE:
            return False
        setup = setup_time(shop.setups, machine, family, shop.tasks.family[job])
        family = shop.tasks.family[job]
        now = max(now + setup, jobs.arrival[job] + setup * shop.attached) + bank.duration[job, machine]
        completion = now + jobs.delivery[job]
        late = 0 if jobs.due[job] == NONE else max(0, completion - jobs.due[job])
        longest, latest = max(longest, completion), max(latest, late)
        spent += (
            (weight[COMPLETION_TIME] + weight[FLOW_TIME]) * completion
            + weight[SETUP_TIME] * setup
            + weight[TARDINESS] * (jobs.tardiness_weight[job] * late)
            + weight[TARDY_JOBS] * (late > 0)
        )
    return True


@inline
def _total(shop: ShopArrays, queues: Queues, one: int, other: int) -> tuple[float, float]:
    """The cost with these machines' trial rows, and a guide that minds more than the worst machine."""
    weight, machines = shop.costs.weight, len(shop.machines.ready)
    spent, longest, latest, spread = 0.0, 0, 0, 0.0
    for machine in range(machines):
        row = machines if machine == one else machines + 1 if machine == other else machine
        last = queues.length[row]
        spent += queues.spent[row, last]
        longest, latest = max(longest, queues.longest[row, last]), max(latest, queues.latest[row, last])
        spread += (
            weight[MAKESPAN] * queues.longest[row, last] + weight[MAX_TARDINESS] * queues.latest[row, last]
        ) ** 2
    cost = spent + weight[MAKESPAN] * longest + weight[MAX_TARDINESS] * latest
    return cost, 0.25 * cost + 0.75 * (spent + (spread / machines) ** 0.5)


@inline
def _adopt(queues: Queues, machine: int, row: int, first: int) -> None:
    queues.length[machine] = queues.length[row]
    for slot in range(first, queues.length[row] + 1):
        queues.job[machine, slot] = queues.job[row, slot]
        queues.free_at[machine, slot], queues.spent[machine, slot] = (
            queues.free_at[row, slot],
            queues.spent[row, slot],
        )
        queues.longest[machine, slot], queues.latest[machine, slot] = (
            queues.longest[row, slot],
            queues.latest[row, slot],
        )


@inline
def _keep_best(bank: Bank, cost: float) -> None:
    bank.values[BEST] = cost
    copy_into(bank.best_length, bank.queues.length)
    for machine in range(len(bank.best_length) - 2):
        copy_into(bank.best_job[machine], bank.queues.job[machine, : bank.queues.length[machine]])
