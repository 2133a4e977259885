"""A schedule as tables of text, for the terminal and the page."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from cpmodels.brewery.data import Brewery
from cpmodels.brewery.measures import production
from cpmodels.brewery.schedule import BreweryPlan
from cpmodels.brewery.washes import end_of, start_of
from cpmodels.report.chart import STYLES, Chart
from cpmodels.report.text import number, percent, shortened
from cpmodels.report.timeline import Timeline
from cpmodels.shop.data import Shop
from cpmodels.shop.measures import completions
from cpmodels.shop.schedule import Schedule


class Line(NamedTuple):
    """`group` is the chart's job or batch that the line is about."""

    cells: Sequence[str]
    group: int | None = None
    late: bool = False


class Table(NamedTuple):
    """The first `names` columns hold names, and the others figures."""

    title: str
    columns: Sequence[str]
    lines: Sequence[Line]
    names: int = 1

    def without_empty_columns(self) -> "Table":
        kept = [at for at in range(len(self.columns)) if any(line.cells[at] for line in self.lines)]
        lines = [line._replace(cells=[line.cells[at] for at in kept]) for line in self.lines]
        return Table(
            self.title, [self.columns[at] for at in kept], lines, sum(at < self.names for at in kept)
        )


def job_table(shop: Shop, schedule: Schedule) -> Table:
    """Late jobs come first, the latest on top; the others follow as they complete."""
    timeline, done = Timeline.of(shop), completions(shop, schedule)
    ranked = []
    for index, job in enumerate(shop.jobs):
        if (completion := done.get(job.name)) is not None:
            lateness = 0 if job.due is None else max(0, completion - job.due)
            times = [
                "" if time is None else timeline.moment(time) for time in (completion, job.due, job.deadline)
            ]
            cells = [job.name, *times, timeline.length(lateness) if lateness else ""]
            ranked.append(((-lateness, completion, index), Line(cells, index, lateness > 0)))
    columns = ("Job", "Completed", "Due", "Deadline", "Late by")
    return Table("Jobs", columns, [line for _, line in sorted(ranked)])


def work_table(chart: Chart) -> Table:
    """Each machine's operations and stops, in order."""
    timeline, lines = chart.timeline, []
    for row, bars in zip(chart.rows, chart.by_row, strict=True):
        setups = {(bar.group, bar.end): bar.end - bar.start for bar in bars if bar.kind == "setup"}
        for bar in bars:
            if bar.kind not in ("setup", "closed"):
                what = (
                    f"({STYLES[bar.kind].name.lower()})"
                    if bar.group is None
                    else chart.groups[bar.group].name
                )
                setup = setups.pop((bar.group, bar.start), None)
                times = [timeline.length(setup) if setup else "", *map(timeline.moment, (bar.start, bar.end))]
                lines.append(
                    Line([row.name, what, bar.note.removeprefix("Operation "), *times], bar.group, bar.late)
                )
    return Table("Schedule", ("Machine", "Job", "Operation", "Setup", "Start", "End"), lines, names=3)


def machine_table(chart: Chart) -> Table:
    """The schedule in one line a machine."""
    lines = []
    for row, bars, use in zip(chart.rows, chart.by_row, chart.uses, strict=True):
        work = [bar for bar in bars if bar.kind == "work"]
        jobs = [shortened(chart.groups[bar.group or 0].name, 12) for bar in work]
        order = " ".join(jobs if len(jobs) <= 5 else [*jobs[:3], "...", jobs[-1]])
        times = [chart.timeline.moment(time) for time in (work[0].start, work[-1].end)] if work else ["", ""]
        lines.append(Line([row.name, order, str(len(work)), *times, percent(use.load)]))
    return Table(
        "Schedule", ("Machine", "Jobs in order", "Operations", "Start", "End", "Busy"), lines, names=2
    )


def wort_table(brewery: Brewery, plan: BreweryPlan) -> Table:
    lines = [
        Line([made.wort, *map(number, (made.batches, made.brews, made.demand, made.output, made.surplus))])
        for made in production(brewery, plan)
    ]
    return Table("Worts", ("Wort", "Batches", "Brews", "Demand", "Output", "Surplus"), lines)


def batch_table(brewery: Brewery, plan: BreweryPlan) -> Table:
    """The batches in list order, with the general stops between them."""
    moment = Timeline.of(brewery).moment
    timed = [
        (stop.start, Line(["", "(stop)", "", "", moment(stop.start), moment(stop.end), ""]))
        for stop in plan.stops
    ]
    for index, batch in enumerate(plan.batches):
        split = Counter(brew.brewhouse for brew in batch.brews)
        brews = ", ".join(f"{count} on {house}" for house, count in sorted(split.items()))
        start, end = start_of(batch), end_of(batch)
        cells = [
            str(index + 1),
            batch.wort,
            batch.tank,
            brews,
            *map(moment, (start, end, batch.transfer_start)),
        ]
        timed.append((start, Line(cells, index)))
    lines = [line for _, line in sorted(timed, key=lambda pair: pair[0])]
    return Table("Batches", ("Batch", "Wort", "Tank", "Brews", "Start", "Brewed", "Transfer"), lines, names=4)
