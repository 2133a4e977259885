"""Units of time and volume, quantities, and the ways in which a date passes for a number."""

from datetime import time

import pytest
from openpyxl import load_workbook

from cpmodels.formats.reading import read
from tests.formats.helpers import PLANNERS, edited, faults, folder, notices, routes, saved, workbook


def plan(tmp_path, header, cells, unit="minute", **sheets):
    settings = f"start,2027-03-01\ntime_unit,{unit}"
    return folder(tmp_path, operations=f"job,machine,{header}\nA,M,{cells}", settings=settings, **sheets)


@pytest.mark.parametrize(
    ("header", "cells", "minutes"),
    [
        ("Duration (Std.)", "1.5", 90),
        ("duration_h", "2", 120),
        ("Duration [days]", "1", 1440),
        ("Duration (h)", "90 sec", 1.5),
        ("Duration (incl. load/unload)", "7", 7),
        ("Qty,Duration (s/pc)", "90,20", 30),
        ("Quantity,Time per piece", "10,2", 20),
        ("Pieces,Hours per unit", "10,0.5", 300),
        ("Qty,Duration", "10,2 min/Stk", 20),
        ("Qty,Duration (total)", "10,2", 2),
        ("Qty,Duration", "1,2", 2),
    ],
)
def test_a_duration_comes_in_the_unit_of_the_plan(tmp_path, header, cells, minutes):
    assert routes(read(plan(tmp_path, header, cells))) == {"A": [{"M": minutes}]}


def test_a_row_without_a_quantity_takes_its_jobs(tmp_path):
    path = plan(tmp_path, "time per piece", "2\nA,N,3", jobs="job,qty\nA,10")
    assert routes(read(path)) == {"A": [{"M": 20}, {"N": 30}]}


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("Qty,Duration", "10,2", "for one piece or for the whole quantity"),
        ("Duration (min/pc)", "2", "give the row or its job a quantity"),
        ("Qty,Duration (pcs/h)", "10,2", "is a rate"),
        ("Qty,Duration (min per 100)", "10,2", "a time per 100"),
        ("Duration (shifts)", "2", "is in shifts"),
        ("Duration (working days)", "2", "whose length is not clear"),
        ("Duration (h.mm)", "1.30", "not plain hours or minutes"),
        ("Duration", "20 hl", "does not suit this column"),
        ("Duration,Due (week)", "1,12", "may be a week of the year"),
        ("Duration,Due", "1,46440", "a spreadsheet's number for 2027-02-22"),
        ("Duration,Release", "1,08.30", "looks like a time without a day"),
    ],
)
def test_a_number_of_unclear_meaning_is_refused(tmp_path, header, cells, cause):
    assert cause in faults(plan(tmp_path, header, cells))[0]


def test_a_day_has_no_clear_length_in_a_shop_with_shifts(tmp_path):
    path = plan(tmp_path, "Duration (days)", "1", shifts="machine,days,start,end\nM,mon,06:00,14:00")
    assert "whose length is not clear" in faults(path)[0]


@pytest.mark.parametrize(("shown", "hours"), [(r"0\ \m\i\n", 1.5), ('0.0" Min.";-0', 1.5), ("#,##0", 90)])
def test_a_unit_in_a_cells_format(tmp_path, shown, hours):
    rows = [["job", "machine", "duration", "time_unit"], ["A", "M", 90, "hour"]]
    path = workbook(tmp_path / "p.xlsx", operations=rows)
    edited(path, lambda book: setattr(book.active["C2"], "number_format", shown))
    assert routes(read(path)) == {"A": [{"M": hours}]}


@pytest.mark.parametrize(
    ("header", "cell", "unit", "due"),
    [
        ("Due", "46448.25", "hour", 30),
        ("Due date", "46448", "minute", 1440),
        ("Due (min)", "46448", "minute", 46448),
        ("Due", "20270302", "hour", 24),
        ("Due", "2027-03-01 08.30", "hour", 8.5),
        ("Due", "01.03.2027 8.30 Uhr", "hour", 8.5),
    ],
)
def test_a_date_that_looks_like_something_else(tmp_path, header, cell, unit, due):
    assert read(plan(tmp_path, f"duration,{header}", f"1,{cell}", unit)).jobs[0].due == due


def test_dotted_times_in_a_document(tmp_path):
    text = """
start: 2027-03-01T06.30
time_unit: hour
machines: [{name: M, shifts: [{days: [mon], start: 06.30, end: 14.00}]}]
jobs: [{name: A, release: 10.25, due: 2027-03-01 8h30, operations: [{durations: {M: 1}}]}]
"""
    shop = read(saved(tmp_path / "p.yaml", text))
    shift, job = shop.machines[0].shifts[0], shop.jobs[0]
    assert (shift.start, shift.end, job.release, job.due) == (time(6, 30), time(14), 10.25, 2)
    for unclear in ("08.30", "2027-03-01 08.5"):
        [fault] = faults(saved(tmp_path / "p.yaml", text.replace("10.25", unclear)))
        assert fault.startswith("jobs[0].release")


def test_tanks_in_hectolitres_take_the_brews_that_fit(tmp_path):
    book = load_workbook(PLANNERS / "hectolitres.xlsx", data_only=True)
    book["Shifts"].title = "# Shifts"
    book["Worts"]["E1"] = "# Due date"
    book.save(tmp_path / "p.xlsx")
    assert [tank.capacity for tank in read(tmp_path / "p.xlsx").tanks] == [1, 2, 2, 2, 3, 3, 4, 4]


def brewery(tmp_path, brewhouses, tanks):
    worts = "wort,demand (hl),yeast,fermentation\nPale,100,ale,5"
    return folder(tmp_path, worts=worts, brewhouses=f"brewhouse,cycle,{brewhouses}", tanks=f"tank,{tanks}")


@pytest.mark.parametrize("tanks", ["capacity (l)\nT,5580", "capacity\nT,6 m3", "Capacity hl\nT,60"])
def test_volumes_come_in_the_unit_of_the_demand(tmp_path, tanks):
    plant = read(brewery(tmp_path, "yield (l)\nB,2,1860", tanks))
    assert (plant.brewhouses[0].yield_, plant.tanks[0].capacity) == (18.6, 3)


@pytest.mark.parametrize(
    ("brewhouses", "tanks", "cause"),
    [
        ("yield\nB,2,", "capacity (hl)\nT,40", "give each brewhouse a yield"),
        ("yield\nB,2,10\nC,2,20", "capacity (hl)\nT,40", "from 2 to 4 brews"),
        ("yield\nB,2,50", "capacity (hl)\nT,40", "less than one brew"),
        ("yield\nB,2,20", "capacity (bbl)\nT,40", "is in bbl"),
    ],
)
def test_a_volume_that_gives_no_count_of_brews_is_refused(tmp_path, brewhouses, tanks, cause):
    [fault] = faults(brewery(tmp_path, brewhouses, tanks))
    assert cause in fault


def test_a_bare_capacity_among_volumes_is_told(tmp_path):
    [notice] = notices(brewery(tmp_path, "yield\nB,2,20", "capacity\nT,40"))
    assert "read as numbers of brews" in notice
