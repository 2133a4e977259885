"""The best schedule of a tiny plant, by trying every mode, order and start. It shares no code with a solver.

The checker has the last word on each schedule. The rules here only spare it those that are plainly wrong.
"""

from functools import cache
from itertools import chain, pairwise, permutations, product
from typing import NamedTuple

from cpmodels import Job, Maintenance, Schedule, ScheduledOperation, check
from cpmodels.base.fields import thousandths
from cpmodels.shop.calendars import Calendars, held
from cpmodels.shop.data import MEASURES, Mode
from cpmodels.shop.modes import consumes_of, needs_of

# More of the schedule may mend these.
UNDECIDED_RULES = {"missing", "setup", "after", "material", "feed_buffer"}
STOP_RULES = {"maintenance", "maintenance_window", "usage_maintenance"}


class Block(NamedTuple):
    """An operation in one mode, at one place in its machine's order. Times are in thousandths."""

    job: Job
    step: int
    mode: Mode
    place: int
    setup: int
    setup_start: int = 0
    start: int = 0
    end: int = 0

    @property
    def operation(self):
        return self.job.operations[self.step]


def values_of(verdict):
    """The objective and its ties, as they compare."""
    return tuple(round(value, 6) for value in (verdict.objective, *verdict.then))


def enumerated_best(shop, until, step=1, at_most=None, past=None, now=0):
    """The values of the best schedule whose starts are multiples of `step` up to `until`, or None.

    Schedules worse than `at_most` do not count. Those of a replan hold the `past`, and begin nothing else
    before `now`.
    """
    enumeration = _Enumeration(shop, range(0, thousandths(until) + 1, thousandths(step)), past, now)
    return enumeration.best(at_most)


class _Enumeration:
    def __init__(self, shop, grid, past, now):
        self.shop, self.grid, self.now = shop, grid, thousandths(now)
        self.past = past or Schedule(operations=())
        self.machines = {machine.name: machine for machine in shop.machines}
        self.jobs = {job.name: job for job in shop.jobs}
        self.calendars = Calendars(shop)
        self.is_open = cache(lambda machine, needs, at: not self.calendars.closed(machine, needs, at, at + 1))
        self.timed = cache(self._timed)
        self.found = self.at_most = None

    def best(self, at_most):
        self.at_most = at_most
        steps = [(job, step) for job in self.shop.jobs for step in range(len(job.operations))]
        for modes in product(*(job.operations[step].ways for job, step in steps)):
            if not self.has_materials_for(steps, modes):
                continue
            queues = [[at for at, mode in enumerate(modes) if mode.machine == name] for name in self.machines]
            for orders in product(*map(permutations, queues)):
                blocks = [
                    Block(job, step, mode, 0, 0) for (job, step), mode in zip(steps, modes, strict=True)
                ]
                for machine, order in zip(self.shop.machines, orders, strict=True):
                    family = None
                    for place, at in enumerate(order):
                        before, family = family, blocks[at].job.family_of(blocks[at].step)
                        setup = machine.setups.time(before, family) if machine.setups else 0
                        setup = thousandths(setup + blocks[at].operation.setup)
                        blocks[at] = blocks[at]._replace(place=place, setup=setup)
                self.extend([], [self.timed(block) for block in blocks])
        return self.found

    def has_materials_for(self, steps, modes):
        stock = {
            each.name: each.stock + sum(d.amount for d in each.deliveries) for each in self.shop.materials
        }
        for (job, step), mode in zip(steps, modes, strict=True):
            operation = job.operations[step]
            for name in stock:
                stock[name] += operation.produces.get(name, 0) - consumes_of(operation, mode).get(name, 0)
        return min(stock.values(), default=0) >= 0

    def _timed(self, block):
        """The block at each start that breaks no rule of its own."""
        job, machine, pausable = block.job, block.mode.machine, self.shop.may_pause(block.operation)
        for_work = machine, frozenset(needs_of(block.operation, block.mode))
        for_setup = machine, frozenset(held(self.machines[machine].setup_needs) if machine else ())
        given = [e for e in self.past.operations if (e.job, e.operation) == (job.name, block.step)]
        timed = []
        for start in [thousandths(entry.start) for entry in given] or self.grid:
            end = self.after(start, thousandths(block.mode.duration), 1, for_work if pausable else None)
            begin = self.after(start, block.setup, -1, for_setup if pausable else None)
            each = block._replace(setup_start=begin, start=start, end=end)
            fits = begin is not None and end is not None and begin >= 0
            if fits and (self.entry(each) in given if given else begin >= self.now) and self.may_hold([each]):
                timed.append(each)
        return timed

    def after(self, moment, work, direction, calendar):
        """The moment at which that much open time has passed, or None if that takes months."""
        step = self.grid.step
        for _ in range(200):
            if not work:
                return moment
            if calendar is None or self.is_open(*calendar, min(moment, moment + direction * step)):
                work -= step
            moment += direction * step
        return None

    def extend(self, placed, choices):
        if not choices:
            self.judge(placed)
            return
        for block in choices[0]:
            if not self.is_wanted(self.least_values([*placed, block])):
                continue
            rest = [
                [b for b in each if self.agree(block, b) and self.agree(b, block)] for each in choices[1:]
            ]
            if all(rest) and (not rest or not placed or self.may_hold([*placed, block])):
                self.extend([*placed, block], rest)

    def is_wanted(self, values):
        if self.found is not None:
            return values < self.found
        return self.at_most is None or values <= self.at_most

    def agree(self, one, other):
        """Whether `one` keeps the rules that put it before `other`."""
        machine = one.mode.machine
        if (
            machine
            and machine == other.mode.machine
            and one.place < other.place
            and one.end > other.setup_start
        ):
            return False
        taken = other.setup_start if self.shop.setup_mode == "attached" else other.start
        if one.job is other.job and one.job.route == "sequence" and one.step + 1 == other.step:
            return one.end + thousandths(one.operation.min_wait) <= taken
        return one.job.name not in other.job.after or one.end + thousandths(one.job.delivery_time) <= taken

    def least_values(self, blocks):
        """No schedule with these blocks has lower values, and a whole one has just these."""
        z = self.measures(blocks)
        first, *then = (
            [weight * z[name] for name, weight in weights.items()]
            for weights in (self.shop.objective.weights, *self.shop.objective.then)
        )
        value = (
            sum(term**2 for term in first) ** 0.5 if self.shop.objective.combine == "distance" else sum(first)
        )
        return tuple(round(each, 6) for each in (value, *map(sum, then)))

    def measures(self, blocks):
        z = dict.fromkeys(MEASURES, 0)
        for job in self.shop.jobs:
            if not (own := [block for block in blocks if block.job is job]):
                continue
            done = max(block.end for block in own) / 1000 + job.delivery_time
            late = 0 if job.due is None else done - job.due
            tardy, early = max(0, late), max(0, -late) * (len(own) == len(job.operations))
            z["makespan"], z["max_tardiness"] = max(z["makespan"], done), max(z["max_tardiness"], tardy)
            z["completion_time"] += job.weight * done
            z["flow_time"] += job.weight * (done - job.release)
            z["work_in_process"] += job.weight * (done - min(block.start for block in own) / 1000)
            z["tardiness"] += job.tardiness_weight * tardy
            z["earliness"] += job.earliness_weight * early
            z["tardy_jobs"] += job.weight * (tardy > 0)
            z["early_jobs"] += early > 0
        z["earliness_tardiness"] = z["earliness"] + z["tardiness"]
        z["setup_time"] = sum(block.setup for block in blocks) / 1000
        z["cost"] = sum(block.mode.cost for block in blocks)
        for machine in self.shop.machines:
            if own := [block for block in blocks if block.mode.machine == machine.name]:
                z["energy"] += (
                    machine.power * (max(b.end for b in own) - min(b.setup_start for b in own)) / 1000
                )
        return z

    def may_hold(self, blocks):
        violations = check(self.shop, Schedule(operations=map(self.entry, blocks))).violations
        return all(each.rule in UNDECIDED_RULES or each.rule in STOP_RULES for each in violations)

    def judge(self, blocks):
        entries = [self.entry(block) for block in sorted(blocks, key=lambda block: block.place)]
        for stops in product(*(self.stops_on(machine, blocks) for machine in self.shop.machines)):
            stops = list(chain(*stops))
            begun = {stop for stop in stops if thousandths(stop.start) < self.now}
            if not begun <= set(self.past.maintenance) <= set(stops):
                continue
            verdict = check(self.shop, Schedule(operations=entries, maintenance=stops))
            if verdict.ok:
                self.found = values_of(verdict)
                assert self.found == self.least_values(blocks)
                return
            if any(each.rule not in STOP_RULES | {"stop"} for each in verdict.violations):
                return

    def stops_on(self, machine, blocks):
        """Each way to place the machine's maintenance between its blocks."""
        own = sorted((block for block in blocks if block.mode.machine == machine.name), key=lambda b: b.place)
        needs = [
            (
                thousandths(window.earliest_start),
                thousandths(window.latest_start),
                thousandths(window.duration),
            )
            for window in machine.maintenance_windows
        ]
        usage, used = machine.usage_maintenance, 0
        for block, following in pairwise(own if usage else ()):
            used += block.mode.duration
            if used >= usage.after:
                length, used = thousandths(usage.duration), 0
                needs.append((block.end, following.setup_start - length, length))
        return product(
            *(
                [
                    Maintenance(machine=machine.name, start=start / 1000, end=(start + length) / 1000)
                    for start in range(earliest, latest + 1, self.grid.step)
                    if not any(block.setup_start < start + length and start < block.end for block in own)
                ]
                for earliest, latest, length in needs
            )
        )

    def entry(self, block):
        modes = block.operation.modes
        return ScheduledOperation(
            job=block.job.name,
            operation=block.step,
            name=block.operation.name,
            machine=block.mode.machine,
            mode=modes.index(block.mode) if modes else None,
            **{event: getattr(block, event) / 1000 for event in ("setup_start", "start", "end")},
        )
