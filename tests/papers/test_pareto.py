import json
import threading
from itertools import permutations, product
from operator import le
from pathlib import Path

import pytest

from cpmodels import InputError, Result, Schedule, ScheduledOperation, Shop, check
from cpmodels.cli.app import run
from cpmodels.formats.reading import read, read_result
from cpmodels.search.pareto import strategy
from cpmodels.search.pareto.points import covers, thinned, without
from cpmodels.search.pareto.strategy import pareto
from cpmodels.variants import cell, energy, fjsp, parallel
from tests.papers.examples import INSTANCES, parallel_example, random_shop

AMPLE = {"workers": 1, "iterations": 20_000}
EXAMPLE = str(INSTANCES / "parallel-paper.json")


def undominated(points):
    points = set(points)
    return sorted(p for p in points if not any(q != p and all(map(le, q, p)) for q in points))


def front_of(shop, schedules, measures):
    verdicts = (check(shop, schedule) for schedule in schedules)
    return undominated(tuple(v.measures[name] for name in measures) for v in verdicts if v.ok)


def entry(job, index, machine, setup, start):
    end = start + job.operations[index].durations[machine]
    return ScheduledOperation(
        job=job.name, operation=index, machine=machine, setup_start=start - setup, start=start, end=end
    )


def earliest_schedules(shop):
    """Every order of the jobs and choice of machines, with everything as early as it can be."""
    setups = {machine.name: machine.setups for machine in shop.machines}
    for jobs in permutations(shop.jobs):
        steps = [(job, index) for job in jobs for index in range(len(job.operations))]
        for machines in product(*(job.operations[index].durations for job, index in steps)):
            entries, last = [], {}
            for (job, index), machine in zip(steps, machines, strict=True):
                free, before = last.get(machine, (0, None))
                setup = setups[machine].time(before, job.name) if setups[machine] else 0
                ready = entries[-1].end if index else job.release + job.supply_time
                entries.append(entry(job, index, machine, setup, max(ready, free + setup)))
                last[machine] = (entries[-1].end, job.name)
            yield Schedule(operations=entries)


def assert_sound(shop, front):
    assert front.values == undominated(front.values)
    for point in front.points:
        verdict = check(shop, point)
        assert verdict.ok
        assert verdict.measures == point.measures


def test_the_parallel_papers_example_has_its_two_points():
    front = pareto(parallel_example(0.9), **AMPLE)
    assert (front.status, front.measures) == ("exact", ("flow_time", "tardiness"))
    assert front.values == [(55, 22), (56, 18)]


@pytest.mark.parametrize(
    ("shop", "measures"),
    [
        *((cell.generate(5, 3, seed=seed), ("makespan", "tardiness")) for seed in range(3)),
        (cell.generate(5, 3, seed=3), ("tardy_jobs", "max_tardiness", "flow_time")),
        (parallel.generate(4, 2, seed=1), ("setup_time", "makespan")),
        (parallel.generate(4, 2, seed=2), ("flow_time", "tardiness", "setup_time")),
    ],
)
def test_an_exact_front_equals_enumeration(shop, measures):
    front = pareto(shop, measures, **AMPLE)
    assert front.status == "exact"
    assert front.values == front_of(shop, earliest_schedules(shop), measures)
    assert_sound(shop, front)


def test_an_exact_front_with_idling_equals_enumeration_of_all_start_times():
    jobs = [
        {"name": name, "due": due, "earliness_weight": weight, "operations": [{"durations": {"M": time}}]}
        for name, time, due, weight in (("A", 2, 4, 1), ("B", 1, 9, 0.5), ("C", 2, 6, 2))
    ]
    shop = Shop(machines=[{"name": "M", "power": 1.5}], jobs=jobs)
    measures = ("earliness_tardiness", "energy", "makespan")
    schedules = (
        Schedule(
            operations=[entry(job, 0, "M", 0, start) for job, start in zip(shop.jobs, starts, strict=True)]
        )
        for starts in product(range(10), repeat=3)
    )
    front = pareto(shop, measures, **AMPLE)
    assert (front.status, front.values) == ("exact", front_of(shop, schedules, measures))


@pytest.mark.parametrize("shop", [cell.generate(15, 4), energy.generate(8, 3)])
def test_an_approximate_front_says_so_and_improves_on_the_first_points(shop):
    first, front = (pareto(shop, workers=1, method="approximate", iterations=n) for n in (0, 15))
    assert (first.status, front.status, front.warnings) == ("approximate", "approximate", ())
    assert len(front.points) > 1
    assert all(any(covers(new, old) for new in front.values) for old in first.values)
    assert_sound(shop, front)


def test_a_proof_that_runs_out_of_time_is_not_called_exact():
    assert pareto(cell.generate(14, 5), workers=1, method="exact", iterations=10).status == "approximate"


def test_stopping_keeps_the_front_so_far():
    shop, stop = cell.generate(30, 4), threading.Event()
    front = pareto(shop, time_limit=600, stop=stop, progress=lambda now: now.stage == "pasa" and stop.set())
    assert front.status == "approximate"
    assert "stopped" in front.warnings[0]
    assert_sound(shop, front)


def test_a_point_that_fails_the_checker_is_dropped(monkeypatch):
    monkeypatch.setattr(strategy, "to_schedule", lambda *_: Schedule(operations=()))
    front = pareto(cell.generate(2, 2), **AMPLE)
    assert (front.status, front.points) == ("unknown", ())
    assert "failed the checker" in front.warnings[0]


@pytest.mark.parametrize("method", ["auto", "exact", "approximate"])
def test_edge_cases(method):
    arguments = {"workers": 1, "method": method, "iterations": 20}
    infeasible = read(Path(__file__).parents[1] / "cases" / "furniture-infeasible.json")
    assert pareto(infeasible, **arguments).status == "infeasible"
    assert pareto(fjsp.build([[[3]]]), **arguments).values == [(3, 3)]
    assert pareto(fjsp.build([[[0, 0]], [[0, 0]]]), **arguments).values == [(0, 0)]
    assert pareto(Shop(machines=[{"name": "M"}], jobs=[]), **arguments).values == [(0, 0)]


@pytest.mark.parametrize(
    ("measures", "message"),
    [
        ("makespan", "two measures or more"),
        ("makespan,speed", "'speed' is not one of"),
        ("makespan, makespan", "listed twice"),
        ("makespan,tardiness", "no job has a due date"),
        ("makespan,energy", "no machine has a power"),
    ],
)
def test_unusable_measures_are_refused(measures, message):
    with pytest.raises(InputError, match=message):
        pareto(fjsp.generate(), measures)


def test_zones_hold_exactly_what_no_point_covers():
    points, zones = [(1, 4, 2), (3, 0, 3), (2, 2, 4), (4, 3, 0), (2, 4, 1)], [(9, 9, 9)]
    for point in points:
        zones = without(zones, point)
    for probe in product(range(6), repeat=3):
        in_a_zone = any(all(value < limit for value, limit in zip(probe, z, strict=True)) for z in zones)
        assert in_a_zone != any(covers(point, probe) for point in points)


def test_thinning_keeps_the_ends_and_spreads_the_rest():
    assert sorted(thinned([(x, 100 - x) for x in range(101)], 3)) == [(0, 100), (50, 50), (100, 0)]


def test_the_command_writes_table_plot_and_schedules(tmp_path, capsys):
    shop = Shop(**parallel_example(0.5).model_dump() | {"name": "<script>$x$"})
    (tmp_path / "shop.json").write_text(shop.model_dump_json())
    outputs = [f"--output={tmp_path}/front.{kind}" for kind in ("json", "csv", "xlsx", "html", "png")]
    limits = ["--workers=1", "--iterations=20000"]
    assert (
        run(["pareto", f"{tmp_path}/shop.json", *limits, *outputs, f"--schedules={tmp_path}/plan.json"]) == 0
    )
    assert "Exact front" in capsys.readouterr().out
    assert (tmp_path / "front.csv").read_text() == "point,flow_time,tardiness\n1,55,22\n2,56,18\n"
    page = (tmp_path / "front.html").read_text(encoding="utf-8")
    assert "<script>" not in page
    assert "&lt;script&gt;$x$" in page
    second = json.loads((tmp_path / "front.json").read_text())["points"][1]
    assert Result(**second) == read_result(tmp_path / "plan-2.json")
    assert check(shop, Result(**second)).measures["tardiness"] == 18


@pytest.mark.parametrize(
    "measures", ["makespan,flow_time,setup_time", "makespan,flow_time,setup_time,tardiness"]
)
def test_more_measures_are_printed_and_drawn(measures, tmp_path, capsys):
    arguments = ["--measures", measures, "--iterations=0", "--json", "-o", f"{tmp_path}/front.svg"]
    assert run(["pareto", EXAMPLE, *arguments]) == 0
    assert json.loads(capsys.readouterr().out)["measures"] == measures.split(",")
    assert all(name in (tmp_path / "front.svg").read_text(encoding="utf-8") for name in measures.split(","))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "front.txt"], "must end in"),
        (["-o", EXAMPLE], "never overwritten"),
        (["--method", "cp"], "not one of auto, exact"),
    ],
)
def test_the_command_refuses_before_it_searches(arguments, message, capsys):
    assert run(["pareto", EXAMPLE, *arguments]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("index", range(8))
def test_on_any_mix_of_features_the_exact_front_covers_the_approximate_one(index):
    shop = random_shop(index)
    exact = pareto(shop, "makespan,flow_time", method="exact", **AMPLE)
    rough = pareto(shop, "makespan,flow_time", method="approximate", workers=1, iterations=6)
    assert exact.status in ("exact", "infeasible")
    assert not exact.warnings + rough.warnings
    assert all(any(covers(point, other) for point in exact.values) for other in rough.values)
    assert_sound(shop, exact)
