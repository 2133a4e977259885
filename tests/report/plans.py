"""Problems with schedules worked out by hand, so that these tests need no solver."""

from datetime import datetime

from cpmodels import Brewery, BreweryPlan, Progress, Result, Schedule, Shop, Stage, check
from cpmodels.results.result import AnySchedule, Problem

AWKWARD_NAMES = (
    "</script><script>window.broken = 1</script>",
    '"><img src=x onerror="window.broken = 1">',
    "[red]x[/red] :smile:",
    r"$\frac{x$ $title",
    "bell\x07 \x1b[2J\nend",
    "_Größe 旋盤",
)


def result_of(problem: Problem, schedule: AnySchedule) -> Result:
    verdict = check(problem, schedule)
    assert verdict.ok, verdict.violations
    value = verdict.objective
    return Result(
        status="feasible",
        objective=value,
        bound=0,
        measures=verdict.measures,
        schedule=schedule,
        stages=(Stage(name="cp", seconds=1, objective=value),),
        history=(
            Progress(seconds=0.1, stage="cp", bound=0),
            Progress(seconds=0.5, stage="cp", objective=value),
        ),
        seconds=1,
    )


def schedule_of(*rows: tuple, maintenance: tuple = ()) -> Schedule:
    fields = ("job", "operation", "machine", "setup_start", "start", "end")
    return Schedule(operations=[dict(zip(fields, row, strict=True)) for row in rows], maintenance=maintenance)


def workshop() -> tuple[Shop, Result]:
    """Two days from Monday 06:00, with a setup, a stop, maintenance, a night, a buffer and a late job."""
    day_shift = {"days": ["mon", "tue"], "start": "06:00", "end": "14:00"}
    shop = Shop(
        name="Workshop",
        start=datetime(2027, 3, 1, 6),
        time_unit="hour",
        feed_buffer=10,
        machines=[
            {"name": "Saw", "setups": {"initial": {"Frame": 1}}, "downtime": [{"start": 6, "end": 8}]},
            {
                "name": "Mill",
                "shifts": [day_shift],
                "maintenance_windows": [{"earliest_start": 0, "latest_start": 1, "duration": 2}],
            },
        ],
        jobs=[
            {"name": "Frame", "due": 9, "volume": 2, "operations": steps(("Saw", 3), ("Mill", 4))},
            {"name": "Axle", "due": 7, "volume": 5, "operations": steps(("Saw", 2), ("Mill", 2.5))},
        ],
    )
    schedule = schedule_of(
        ("Frame", 0, "Saw", 0, 1, 4),
        ("Frame", 1, "Mill", 4, 4, 8),
        ("Axle", 0, "Saw", 4, 4, 6),
        ("Axle", 1, "Mill", 24, 24, 26.5),
        maintenance=({"machine": "Mill", "start": 0, "end": 2},),
    )
    return shop, result_of(shop, schedule)


def steps(*route: tuple[str, float]) -> list[dict]:
    return [{"durations": {machine: time}} for machine, time in route]


def brewery() -> tuple[Brewery, Result]:
    """Two batches with a wash between them. The second waits for the line."""
    plant = Brewery(
        worts=[
            {"name": "Pils", "demand": 15, "yeast": "lager", "fermentation": 10},
            {"name": "Stout", "demand": 10, "yeast": "ale", "fermentation": 8},
        ],
        brewhouses=[
            {"name": "House", "cycle": 2, "yield": 10, "washes": {"between": {"Pils": {"Stout": 1}}}}
        ],
        tanks=[{"name": "T1", "capacity": 2}, {"name": "T2", "capacity": 1}],
        transfer=3,
    )

    def batch(wort: str, tank: str, starts: list[int], transfer: int) -> dict:
        brews = [{"brewhouse": "House", "start": start, "end": start + 2} for start in starts]
        return dict(wort=wort, tank=tank, brews=brews, transfer_start=transfer, transfer_end=transfer + 3)  # noqa: C408

    plan = BreweryPlan(batches=[batch("Pils", "T1", [0, 2], 14), batch("Stout", "T2", [5], 17)])
    return plant, result_of(plant, plan)


def awkward() -> tuple[Shop, Result]:
    """Each awkward name is a machine, a late job, and a warning."""
    shop = Shop(
        name=AWKWARD_NAMES[0],
        machines=[{"name": name} for name in AWKWARD_NAMES],
        jobs=[{"name": name, "due": 1, "operations": steps((name, 5))} for name in AWKWARD_NAMES],
    )
    result = result_of(shop, schedule_of(*((name, 0, name, 0, 0, 5) for name in AWKWARD_NAMES)))
    return shop, result.model_copy(update={"warnings": AWKWARD_NAMES, "changes": AWKWARD_NAMES})


def flow_line(jobs: int, machines: int, duration: int = 10) -> tuple[Shop, Result]:
    names = [f"M{m}" for m in range(machines)]
    shop = Shop(
        machines=[{"name": name} for name in names],
        jobs=[
            {"name": f"J{j}", "operations": steps(*((name, duration) for name in names))} for j in range(jobs)
        ],
    )
    starts = {(j, m): (j + m) * duration for j in range(jobs) for m in range(machines)}
    rows = [(f"J{j}", m, names[m], start, start, start + duration) for (j, m), start in starts.items()]
    return shop, result_of(shop, schedule_of(*rows))
