"""Own constraints of every kind that CP-SAT has, for any shop of at least four jobs, and a judge for them."""

from itertools import combinations, pairwise

from ortools.sat.python import cp_model

from cpmodels import cpsat_model

LONG = 10**6


def jobs_of(shop, model):
    return [model.job(job.name) for job in shop.jobs]


def operations_of(shop, model):
    return [operation for job in jobs_of(shop, model) for operation in job.operations]


def crew(shop, model):
    intervals = [operation.interval for operation in operations_of(shop, model)]
    lunch = model.cp.new_fixed_size_interval_var(model.steps(5), model.steps(2), "")
    model.cp.add_cumulative([*intervals, lunch], [1] * (len(intervals) + 1), 2)


def hired_crew(shop, model):
    intervals, size = [each.interval for each in operations_of(shop, model)], model.cp.new_int_var(1, 3, "")
    model.cp.add_cumulative(intervals, [1] * len(intervals), size)
    model.add_cost(size, 4)


def strict_setter(shop, model):
    cp, operations = model.cp, operations_of(shop, model)
    cp.add_no_overlap(
        [
            cp.new_interval_var(each.setup_start, cp.new_int_var(0, LONG, ""), each.start, "")
            for each in operations
        ]
    )


def cleaner(shop, model):
    """Each job is cleaned up after, at a time of the solver's choice."""
    cp, intervals = model.cp, []
    for job in jobs_of(shop, model):
        start = cp.new_int_var(0, LONG, "")
        cp.add_linear_constraint(start - job.end, 0, model.steps(3))
        intervals.append(cp.new_fixed_size_interval_var(start, model.steps(4), ""))
    cp.add_no_overlap(intervals)


def waits(shop, model):
    for job in jobs_of(shop, model):
        for before, after in pairwise(job.operations):
            model.cp.add(after.start <= before.end + model.steps(9))


def pallets(shop, model):
    model.cp.add_cumulative([job.interval for job in jobs_of(shop, model)], [1] * len(shop.jobs), 2)


def conditional_assembly(shop, model):
    cp, jobs = model.cp, jobs_of(shop, model)
    for job, part in zip(jobs[::2], jobs[1::2], strict=False):
        waits_for_it = cp.new_bool_var("")
        cp.add(job.start >= part.completion).only_enforce_if(waits_for_it)
        cp.add_assumption(waits_for_it)


def apart_by_pairs(shop, model):
    cp = model.cp
    for one, other in combinations([job.operations[-1] for job in jobs_of(shop, model)], 2):
        first = cp.new_bool_var("")
        cp.add(one.end + 1 <= other.start).only_enforce_if(first)
        cp.add(other.end + 1 <= one.start).only_enforce_if(~first)


def floor_space(shop, model):
    cp, jobs = model.cp, jobs_of(shop, model)
    places = [cp.new_fixed_size_interval_var(cp.new_int_var(0, 2, ""), 2, "") for _ in jobs]
    cp.add_no_overlap_2d([job.operations[0].interval for job in jobs], places)


def arithmetic(shop, model):
    """Jobs start at different even times, and pay a price that depends on the time."""
    cp, jobs = model.cp, jobs_of(shop, model)
    cp.add_all_different([job.start for job in jobs])
    for job in jobs:
        hour, price, half = cp.new_int_var(0, 3, ""), cp.new_int_var(0, 9, ""), cp.new_int_var(0, 5000, "")
        cp.add_modulo_equality(hour, job.start, 4)
        cp.add_division_equality(half, job.start, 2)
        cp.add_multiplication_equality(job.start, [half, 2])
        cp.add_element(hour, [3, 0, 1, 0], price)
        cp.add_forbidden_assignments([hour, price], [(1, 0)])
        model.add_cost(price, 0.5)


def limited_stock(shop, model):
    jobs = jobs_of(shop, model)
    times = [time for job in jobs for time in (job.start, job.end + 1)]
    model.cp.add_reservoir_constraint(times, [1, -1] * len(jobs), 0, 3)


def prices(shop, model):
    cp, jobs = model.cp, jobs_of(shop, model)
    cp.add_max_equality(last := cp.new_int_var(0, LONG, ""), [job.end for job in jobs[::2]])
    model.add_time_cost(last - 1, 0.5)
    model.add_time_cost(jobs[1].end - jobs[1].start, 2)
    for machine in shop.machines[:2]:
        model.add_cost(~model.machine(machine.name).used, -3)


def first_modes(shop, model):
    """The first of several modes is closed to one job, and open to only two operations of the others."""
    flexible = [each.modes for each in operations_of(shop, model) if len(each.modes) > 1]
    model.cp.add(sum(modes[0] for modes in flexible) <= 2)
    model.cp.add_bool_and([~modes[0] for modes in flexible[:1]])


def dates(shop, model):
    jobs = jobs_of(shop, model)
    model.cp.add(jobs[0].start >= model.steps(30))
    model.cp.add(jobs[1].end == jobs[2].end + model.steps(11))
    domain = jobs[3].operations[0].start.proto.domain
    domain[0] = max(domain[0], min(model.steps(7), domain[1]))


RULES = [crew, hired_crew, strict_setter, cleaner, waits, pallets, conditional_assembly, apart_by_pairs]
RULES += [floor_space, arithmetic, limited_stock, prices, first_modes, dates]


def bare_optimum(shop, rule, schedule=None):
    """By the bare model, to which the rule is added directly. With a schedule, that is fixed."""
    model, solver = cpsat_model(shop), cp_model.CpSolver()
    rule(shop, model)
    for entry in schedule.operations if schedule else ():
        operation = model.operation(entry.job, entry.operation)
        for field in ("setup_start", "start", "end"):
            model.cp.add(getattr(operation, field) == model.steps(getattr(entry, field)))
        model.cp.add(
            (operation.on[entry.machine] if entry.mode is None else operation.modes[entry.mode]) == 1
        )
    solver.parameters.num_workers, solver.parameters.max_deterministic_time = 1, 5
    solver.parameters.presolve_inclusion_work_limit = 0
    solver.parameters.auto_detect_greater_than_at_least_one_of = False
    return model.value(solver) if solver.solve(model.cp) == cp_model.OPTIMAL else None
