"""A user's program, written for the first release. Every later release must run it as it stands.

It uses public names and command-line flags only. If it fails, mend cpmodels and leave this file alone.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import cpmodels
from cpmodels import Brewery, Brewhouse, Job, Machine, Objective, Operation, Setups, Shop, Tank, Wort
from cpmodels.variants import fjsp

EXACTLY = {"method": "cp", "warm_start": None, "workers": 1, "time_limit": 60}


def job(name, saw, mill, **fields):
    route = [Operation(durations={"saw": saw}), Operation(durations={"mill": mill})]
    return Job(name=name, operations=route, **fields)


def workshop(**fields):
    """The shaft first gives a makespan of 8 and is 3 late in all; the beam first gives 9, and is on time."""
    machines = [Machine(name="saw"), Machine(name="mill", setups=Setups(between={"shaft": {"beam": 1}}))]
    jobs = [job("beam", 3, 2, due=5), job("shaft", 1, 4, due=9)]
    return Shop(**{"name": "workshop", "machines": machines, "jobs": jobs, **fields})


def test_solving_and_checking_a_shop():
    shop = workshop()
    result = cpmodels.solve(shop, **EXACTLY)
    assert (result.status, result.objective, result.bound, result.gap) == ("optimal", 8, 8, 0)
    last = max(result.schedule.operations, key=lambda operation: operation.end)
    assert (last.job, last.operation, last.machine, last.start, last.end) == ("beam", 1, "mill", 6, 8)
    verdict = cpmodels.check(shop, result.schedule)
    assert verdict.ok and verdict.measures["tardiness"] == 3
    assert not cpmodels.check(shop, cpmodels.Schedule(operations=result.schedule.operations[1:])).ok


def test_objectives_and_their_trade_off():
    shop = workshop(objective=Objective(weights={"makespan": 1, "tardiness": 2}))
    assert cpmodels.solve(shop, **EXACTLY).objective == 9
    front = cpmodels.pareto(shop, ["makespan", "tardiness"], 60, method="exact", workers=1)
    assert (front.status, front.values) == ("exact", [(8, 3), (9, 0)])


def test_own_constraints():
    def beam_first(model):
        model.cp.add(model.operation("shaft", 0).start >= model.job("beam").end + model.steps(1))

    assert cpmodels.solve(workshop(), constraints=beam_first, **EXACTLY).objective == 11


def test_replanning_by_date():
    shop = workshop(start="2027-03-01T06:00", time_unit="hour")
    old = cpmodels.solve(shop, **EXACTLY)
    busier = workshop(start=shop.start, time_unit="hour", jobs=[*shop.jobs, job("rush", 1, 1)])
    new = cpmodels.solve(busier, start_from=old, now="2027-03-01T08:00", **EXACTLY)
    assert {each for each in old.schedule.operations if each.start < 2} <= set(new.schedule.operations)
    assert cpmodels.date_of(busier, new.objective).isoformat() == "2027-03-01T14:00:00"


def test_an_impossible_deadline_is_explained():
    result = cpmodels.solve(workshop(jobs=[job("beam", 3, 2, deadline=4)]), **EXACTLY)
    assert (result.status, result.schedule) == ("infeasible", None)
    assert "beam" in " ".join(result.conflict.causes)


def test_a_brewery():
    brewery = Brewery(
        worts=[Wort(name="lager", demand=4, yeast="bottom", fermentation=10)],
        brewhouses=[Brewhouse(name="north", cycle=2)],
        tanks=[Tank(name="FV1", capacity=2)],
        transfer=1,
    )
    result = cpmodels.solve(brewery, **EXACTLY)
    assert (result.status, result.objective) == ("optimal", 19)
    assert [(batch.tank, len(batch.brews)) for batch in result.schedule.batches] == [("FV1", 2)] * 2


def test_a_variant_and_an_example():
    assert cpmodels.solve(fjsp.build([[[3, None], [2, 1]], [[None, 4]]]), **EXACTLY).objective == 5
    assert isinstance(cpmodels.read(cpmodels.example("fjsp-small")), Shop)


@pytest.mark.parametrize("suffix", [".json", ".yaml", ".xlsx"])
def test_files_open_again(suffix, tmp_path):
    shop = workshop()
    result = cpmodels.solve(shop, **EXACTLY)
    cpmodels.write(shop, tmp_path / f"shop{suffix}")
    cpmodels.write(shop, tmp_path / f"plan{suffix}", result)
    assert cpmodels.read(tmp_path / f"shop{suffix}") == shop
    assert cpmodels.check(shop, cpmodels.read_result(tmp_path / f"plan{suffix}", shop)).objective == 8


def test_charts():
    shop = workshop()
    result = cpmodels.solve(shop, **EXACTLY)
    assert "shaft" in cpmodels.gantt(shop, result).svg()
    assert "shaft" in cpmodels.html_report(shop, result).html


def test_bad_input_names_its_faults(tmp_path):
    with pytest.raises(cpmodels.InputError) as raised:
        cpmodels.read(tmp_path / "missing.json")
    assert "missing.json" in raised.value.faults[0]


def test_the_command_line(tmp_path):
    def command(line, status=0):
        done = subprocess.run(
            [sys.executable, "-m", "cpmodels", *line.split()],
            capture_output=True,
            encoding="utf-8",
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(Path(cpmodels.__file__).parents[1])},
        )
        assert done.returncode == status, done.stderr
        return done.stdout

    command("generate fjsp --jobs 2 --machines 2 --operations 2 --seed 1 -o shop.json")
    command("convert shop.json -o shop.fjs")
    search = "--method cp --warm-start none --workers 1 --seed 3 --time-limit 60"
    result = json.loads(command(f"solve shop.fjs --format fjsp {search} -o plan.csv --json --quiet"))
    verdict = json.loads(command("check shop.fjs plan.csv --json"))
    assert result["status"] == "optimal"
    assert verdict["ok"] and verdict["objective"] == result["objective"]
    command("solve missing.json", status=2)
