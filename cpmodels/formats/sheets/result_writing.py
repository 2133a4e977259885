"""A result as work lists, a table of jobs or worts, and a summary."""

from collections.abc import Mapping
from typing import Any

from cpmodels.base.dates import date_of
from cpmodels.base.fields import thousandths, unscaled
from cpmodels.brewery.data import Brewery
from cpmodels.brewery.measures import completions as wort_completions
from cpmodels.brewery.measures import production
from cpmodels.brewery.schedule import BreweryPlan
from cpmodels.formats.sheets.csv_text import csv_bytes
from cpmodels.formats.sheets.grid import Table
from cpmodels.formats.sheets.result_layouts import (
    BREWERY_WORK,
    JOB_OUTCOME,
    SHOP_WORK,
    SUMMARY,
    SUPPLIES,
    fingerprint,
)
from cpmodels.results.checking import schedule_for
from cpmodels.results.result import Problem, Result
from cpmodels.shop.data import Job, Machine, Shop
from cpmodels.shop.measures import completions
from cpmodels.shop.modes import consumes_of, mode_of, needs_of
from cpmodels.shop.schedule import Schedule, ScheduledOperation


def result_sheets(problem: Problem, result: Result) -> list[Table]:
    return [*_tables(problem, result), Table("summary", SUMMARY.header, _summary(problem, result))]


def result_csv(problem: Problem, result: Result) -> bytes:
    """One table. In a shop's, each row also says how its job turns out."""
    work, outcomes = _tables(problem, result)
    if isinstance(problem, Brewery):
        return csv_bytes(work)
    columns = [outcomes.header.index(name) for name in JOB_OUTCOME]
    of_job = {row[0]: [row[at] for at in columns] for row in outcomes.rows}
    job = work.header.index("job")
    rows = [[*row, *of_job.get(row[job], [None] * len(columns))] for row in work.rows]
    return csv_bytes(Table(work.name, [*work.header, *JOB_OUTCOME], rows))


def _tables(problem: Problem, result: Result) -> tuple[Table, Table]:
    given = None if result.schedule is None else schedule_for(problem, result)
    if isinstance(problem, Brewery):
        plan = given if isinstance(given, BreweryPlan) else BreweryPlan(batches=())
        return _brewery_work(problem, plan), _worts(problem, plan)
    schedule = given if isinstance(given, Schedule) else Schedule(operations=())
    return _shop_work(problem, schedule), _jobs(problem, schedule)


def _shown(problem: Problem, *times: float | None) -> list[Any]:
    return [time if time is None else date_of(problem, time) or time for time in times]


def _shop_work(shop: Shop, schedule: Schedule) -> Table:
    """A list for each machine, then one of the work without a machine."""
    jobs, machines = (
        {job.name: job for job in shop.jobs},
        {machine.name: machine for machine in shop.machines},
    )
    rows = [_work(e, jobs.get(e.job), machines.get(e.machine or "")) for e in schedule.operations]
    rows += [{"activity": "maintenance", **dict(stop)} for stop in schedule.maintenance]
    rank = {name: index for index, name in enumerate(machines)}
    rows.sort(key=lambda row: (rank.get(row["machine"], len(rank)), row["start"], row["end"]))
    for row in rows:
        for key in ("setup_start", "start", "end"):
            [row[key]] = _shown(shop, row.get(key))
    unused = {key for key in ("name", "mode", *SUPPLIES) if all(row.get(key) is None for row in rows)}
    header = [key for key in (*SHOP_WORK.header, *SUPPLIES) if key not in unused]
    return Table("work lists", header, [[row.get(key) for key in header] for row in rows], grouped=True)


def _work(entry: ScheduledOperation, job: Job | None, machine: Machine | None) -> dict[str, Any]:
    row = {"activity": "operation", **dict(entry)}
    if job is None or job.index_of(entry.operation) is None:
        return row
    operation = job.operations[entry.operation]
    mode = mode_of(operation, entry)
    return row | {
        "name": entry.name or operation.name,
        "needs": _listed(needs_of(operation, mode)),
        "setup_needs": _listed(machine.setup_needs if machine and entry.setup_start < entry.start else {}),
        "consumes": _listed(consumes_of(operation, mode)),
        "produces": _listed(operation.produces),
    }


def _listed(amounts: Mapping[str, float]) -> str | None:
    return ", ".join(name if amount == 1 else f"{name}: {amount}" for name, amount in amounts.items()) or None


def _jobs(shop: Shop, schedule: Schedule) -> Table:
    completion = completions(shop, schedule)
    start = {entry.job: entry.start for entry in sorted(schedule.operations, key=lambda entry: -entry.start)}
    rows = []
    for job in shop.jobs:
        done, lateness, late = completion.get(job.name), None, None
        if done is not None and job.due is not None:
            lateness = unscaled(thousandths(done) - thousandths(job.due), 1000)
            late = "yes" if lateness > 0 else "no"
        times = _shown(shop, job.release, start.get(job.name), done, job.due, job.deadline)
        rows.append([job.name, *times, lateness, late])
    return Table(
        "jobs", ("job", "release", "start", "completion", "due", "deadline", "lateness", "late"), rows
    )


def _brewery_work(brewery: Brewery, plan: BreweryPlan) -> Table:
    """Each brewhouse's brews, then the transfers and the general stops."""
    rows: list[list[Any]] = []
    for number, batch in enumerate(plan.batches, 1):
        which = [number, batch.wort, batch.tank]
        rows += [[brew.brewhouse, "brew", *which, brew.start, brew.end] for brew in batch.brews]
        rows.append([None, "transfer", *which, batch.transfer_start, batch.transfer_end])
    rows += [[None, "stop", None, None, None, stop.start, stop.end] for stop in plan.stops]
    rank = {brewhouse.name: index for index, brewhouse in enumerate(brewery.brewhouses)}
    rows.sort(key=lambda row: (rank.get(row[0], len(rank)), row[1] == "stop", row[-2:]))
    rows = [[*row[:-2], *_shown(brewery, *row[-2:])] for row in rows]
    return Table("work lists", BREWERY_WORK.header, rows, grouped=True)


def _worts(brewery: Brewery, plan: BreweryPlan) -> Table:
    done, rows = wort_completions(brewery, plan), []
    for wort, made in zip(brewery.worts, production(brewery, plan), strict=True):
        completion, lateness, late = done.get(wort.name), None, None
        if completion is not None and wort.due is not None:
            lateness = unscaled(thousandths(completion) - thousandths(wort.due), 1000)
            late = "yes" if lateness > 0 else "no"
        times = _shown(brewery, completion, wort.due)
        rows.append([wort.name, wort.demand, made.output, made.batches, *times, lateness, late])
    return Table(
        "worts", ("wort", "demand", "made", "batches", "completion", "due", "lateness", "late"), rows
    )


def _summary(problem: Problem, result: Result) -> list[tuple[str, Any]]:
    conflict = result.conflict
    items = [
        ("version", result.version),
        ("problem", problem.name or None),
        ("time_unit", problem.time_unit),
        ("status", result.status),
        ("objective", result.objective),
        ("bound", result.bound),
        *(("then", value) for value in result.then),
        *((f"measure {name}", value) for name, value in result.measures.items()),
        *((f"ideal {name}", value) for name, value in (result.ideals or {}).items()),
        *(("warning", line) for line in result.warnings),
        *(("change", line) for line in result.changes),
        *(("cause", line) for line in (conflict.causes if conflict else ())),
        *(("remedy", line) for line in (conflict.remedies if conflict else ())),
        ("fingerprint", result.schedule and fingerprint(result.schedule)),
    ]
    return [(item, value) for item, value in items if value is not None]
