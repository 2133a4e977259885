"""Shifts, downtime and due dates in spreadsheets and reports."""

from pathlib import Path

import pytest

from cpmodels import InputError, read, write
from cpmodels.formats.sheets.result_writing import result_sheets
from cpmodels.report.charting import chart_of
from cpmodels.report.tables import wort_table
from cpmodels.results.result import Result
from tests.brewery.plants import plan_of, plant, wort
from tests.minizinc import shops

CRAFT = read(Path(__file__).parents[2] / "instances/brewery-craft.json")


def test_the_craft_brewery_survives_a_workbook(tmp_path):
    write(CRAFT, tmp_path / "craft.xlsx")
    assert read(tmp_path / "craft.xlsx") == CRAFT


@pytest.mark.parametrize("brewery_last", [True, False])
def test_each_kind_keeps_its_own_calendar_in_a_folder_that_held_the_other(tmp_path, brewery_last):
    machine = {"shifts": CRAFT.brewhouses[0].shifts, "downtime": [{"start": 2, "end": 4}]}
    shop = shops.shop(shops.job("A", {"M": 2}), machines={"M": machine}, start=CRAFT.start, time_unit="hour")
    problems = [shop, CRAFT] if brewery_last else [CRAFT, shop]
    for problem in problems:
        write(problem, f"{tmp_path}/")
    assert read(tmp_path) == problems[-1]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (",,4,8", "give the brewhouse or the tank"),
        (",FV9,4,8", "no tank named 'FV9'"),
        (",FV1,8,4", "must end after"),
    ],
)
def test_a_bad_row_of_downtime_is_named(tmp_path, row, message):
    write(CRAFT, f"{tmp_path}/")
    (tmp_path / "downtime.csv").write_text(f"brewhouse,tank,start,end\n{row}\n")
    with pytest.raises(InputError, match=f"downtime.csv.*{message}"):
        read(tmp_path)


def test_reports_show_closed_time_and_the_batches_that_make_a_wort_late():
    house = {"shifts": [{"days": ["mon", "tue", "wed"], "start": "00:00", "end": "24:00"}]}
    tanks = [{"name": f"T{t}", "capacity": 1, "downtime": [{"start": 20, "end": 22}]} for t in (1, 2, 3)]
    brewery = plant([wort("A", 2, due=4)], house=house, tanks=tanks, start="2027-03-01", time_unit="day")
    plan = plan_of(("A", "T1", [0], 3), ("A", "T2", [1], 6), ("A", "T3", [7], 19))
    chart = chart_of(brewery, plan)
    assert [(group.due, group.late) for group in chart.groups] == [(None, False), (4, True), (None, False)]
    assert {bar.group for bar in chart.bars if bar.late} == {1}
    closed = {(bar.row, bar.start, bar.end) for bar in chart.bars if bar.kind in ("closed", "stop")}
    assert closed >= {(0, 3, 7), (0, 10, 14), (1, 20, 22), (3, 20, 22)}
    assert [(line.late, line.cells[-1]) for line in wort_table(brewery, plan).lines] == [(True, "2 d")]
    worts = result_sheets(brewery, Result(status="feasible", schedule=plan))[1]
    assert worts.rows[0][-2:] == [2, "yes"]
