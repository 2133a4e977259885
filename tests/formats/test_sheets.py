"""Spreadsheets as people save them."""

import zipfile
from datetime import datetime, time, timedelta

import pytest
from openpyxl import load_workbook

from cpmodels.formats.reading import read
from tests.formats.helpers import faults, folder, routes, saved, workbook

CLEAN = "job,machine,duration,due\nTür,Säge,1.5,10\nTür,Fräse,1250,\nBank,Säge,2,7.25\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
HEADER = ["job", "machine", "duration"]
HOURS = "setting,value\nstart,2027-03-01\ntime_unit,Hours\n"
SAVED_AS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": EUROPEAN.encode("cp1252"),
    "declared separator": "sep=;\r\n" + EUROPEAN,
    "carriage returns": CLEAN.replace("\n", "\r"),
    "title and empty rows": "Orders, week 9, by machine\n\n" + EUROPEAN.replace("\n", "\n;;;\n"),
    "headers": CLEAN.replace("job,machine,duration,due", ' JOB , Machine\xa0,"Duration (h)" ,Due Date'),
    "extra columns": CLEAN.replace("job,", "Customer,# due,job,").replace("\n", "\nx,y,")[:-4],
    "stray spaces": CLEAN.replace(",", " , "),
    "separate accents": CLEAN.replace("ü", "u\u0308", 1),
    "thousands": EUROPEAN.replace("1250", "1.250,0"),
    "repeated header": CLEAN.replace("Bank", "job,machine,duration,due\nBank"),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_the_same_shop_however_it_is_saved(tmp_path, way):
    shop = read(saved(tmp_path / "p.csv", SAVED_AS[way]))
    assert routes(shop) == {"Tür": [{"Säge": 1.5}, {"Fräse": 1250}], "Bank": [{"Säge": 2}]}
    assert [job.due for job in shop.jobs] == [10, 7.25]


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Pièce", "cp1252"),
        ("Żółć łódź", "cp1250"),
        ("Станок", "cp1251"),
        ("旋盤です", "cp932"),
        ("铣床", "gbk"),
    ],
)
def test_a_code_page_is_recognised_and_told(tmp_path, name, page):
    notices = []
    path = saved(tmp_path / "p.csv", f"job,machine,duration\nA,{name},1".encode(page))
    assert read(path, notice=notices.append).machines[0].name == name
    assert page in notices[0]


def test_operations_are_ordered_by_number_and_repeats_are_alternatives(tmp_path):
    text = "job,step,machine,duration\nA,20,M10,1\nB,cut,M2,4\nA,3,M2,2\nA,20,M2,3\nB,bend,M10,5\n"
    shop = read(saved(tmp_path / "p.csv", text))
    assert routes(shop) == {"A": [{"M2": 2}, {"M10": 1, "M2": 3}], "B": [{"M2": 4}, {"M10": 5}]}
    assert [machine.name for machine in shop.machines] == ["M2", "M10"]


def test_unused_columns_and_sheets_are_told(tmp_path):
    notices = []
    read(
        folder(tmp_path, operations="job,machine,duration,Customer\nA,M,1,X", notes="x"),
        notice=notices.append,
    )
    assert "notes.csv is not used" in notices[0] and "'Customer'" in notices[1]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("job,machine,durtion\nA,M,1", "row 1, column C: 'durtion' looks like 'duration'; rename it"),
        ("job,machine,duration,Deu\nA,M,1,2", "row 1, column D: 'Deu' looks like 'due'"),
        ("job,machine\nA,M", "row 1: the header has no column 'duration'"),
        ("job,machine,duration,duration\nA,M,1,2", "row 1, column D: 'duration' is a second duration column"),
        ("job,machine,duration\nA,M,1,5", "row 2: has more cells than the header"),
        ('job,machine,duration\nA,"M,1\nB,M,2', "row 2: a quote does not close its cell"),
        ("job;machine;duration\nA;M;1.250", "row 2, column C (duration): '1.250' is ambiguous: write 1250"),
        ("job,machine,duration,due\nA,M,1,03/04/2027", "row 2, column D (due): '03/04/2027' is ambiguous"),
        (
            "job,machine,duration,due\nA,M,1,5\nA,M,1,6",
            "row 3, column D (due): differs from the value in row 2",
        ),
        ("job,machine,duration\nBox,M,1\nbox,M,1", "row 3, column A (job): 'box' and 'Box' differ only"),
        ("job,machine,duration (min),due (h)\nA,M,1,2", "row 1, column D (due): is in hours, but row 1"),
        (
            "job,machine,time (min),time_unit\nA,M,1,hour",
            "row 2, column C (duration): 1 minutes take more than three decimals in hours",
        ),
        ("job,step,machine,duration\nA,1,M,1\nA,1,M,2", "row 3, column C (machine): repeats row 2"),
    ],
)
def test_what_is_unclear_is_not_guessed(tmp_path, text, fault):
    [line] = faults(saved(tmp_path / "p.csv", text))
    assert line.startswith(fault)


@pytest.mark.parametrize(
    ("dues", "settings"),
    [
        (["2027-03-02 06:00", "2027/3/14"], ""),
        (["02.03.2027 6:00", "14.03.27"], ""),
        (["02/03/2027 06:00", "14/03/2027"], ""),
        (["3/2/2027 6:00 AM", "3/14/2027"], ""),
        (["2-Mar-27 06:00", '"March 14, 2027"'], ""),
        (["02/03/2027 06:00", "312"], "Date order,DMY"),
    ],
)
def test_dates_as_people_type_them(tmp_path, dues, settings):
    rows = "job,machine,duration,due\nA,M,1,{}\nB,M,1,{}".format(*dues)
    shop = read(folder(tmp_path, operations=rows, settings=HOURS + settings))
    assert [job.due for job in shop.jobs] == [30, 312]


def test_all_faults_come_at_once_with_their_cells(tmp_path):
    path = workbook(
        tmp_path / "p.xlsx",
        Jobs=[["Week 9"], [], ["Job", "Due"], ["A", "soon"], ["B", 46450], ["A"]],
        Operations=[HEADER, ["A", "Saw", -1], ["B", "Sav", 2], ["B", "Saw", "=1+1"], ["B", "Saw", "#REF!"]],
        Machines=[["Name"], ["Saw"]],
        Stops=[["machine", "start", "end"], ["Saw", 5, 4]],
        Settings=[
            ["setting", "value"],
            ["start", datetime(2027, 3, 1)],
            ["unit", "min"],
            ["permutaton", "yes"],
        ],
    )
    found = dict(fault.split(": ", 1) for fault in faults(path))
    expected = {
        "sheet Settings, row 4, column A (setting)": "did you mean 'permutation'?",
        "sheet Jobs, row 4, column B (due)": "must be a number, not 'soon'",
        "sheet Jobs, row 5, column B (due)": "a spreadsheet's number for 2027-03-04",
        "sheet Jobs, row 6, column A (job)": "'A' is already the name in row 4",
        "sheet Operations, row 2, column C (duration)": "must not be negative",
        "sheet Operations, row 3, column B (machine)": "no machine named 'Sav'; did you mean 'Saw'?",
        "sheet Operations, row 4, column C (duration)": "a formula without a saved value",
        "sheet Operations, row 5, column C (duration)": "the spreadsheet error #REF!",
        "sheet Stops, row 2": "must end after it starts",
    }
    assert found.keys() == expected.keys()
    assert all(cause in found[place] for place, cause in expected.items())


def test_a_misspelt_sheet_is_not_skipped(tmp_path):
    [fault] = faults(folder(tmp_path, operations=CLEAN, stpos="machine,start,end\nSäge,1,2"))
    assert fault.startswith("sheet stpos.csv: looks like 'stops'")


def test_typed_cells(tmp_path):
    due = datetime(2027, 3, 1, 7, 59, 59, 999_000)
    path = workbook(
        tmp_path / "p.xlsx",
        Sheet1=[[*HEADER, "due"], [1001, 7.0, time(1, 30), due], [1001, 7, timedelta(hours=26)]],
        shifts=[
            ["machine", "days", "start", "end"],
            [7, "Sat - Mon, Wednesday", time(22), timedelta(days=1)],
        ],
        setups=[["from", "to", "time"], [None, 1001, 2]],
        settings=[["setting", "value"], ["start", datetime(2027, 3, 1)], ["time_unit", "hour"]],
    )
    shop = read(path)
    assert routes(shop) == {"1001": [{"7": 1.5}, {"7": 26}]}
    assert shop.jobs[0].due == 8
    assert shop.machines[0].setups.initial == {"1001": 2}
    shift = shop.machines[0].shifts[0]
    assert (shift.days, shift.start, shift.end) == (("sat", "sun", "mon", "wed"), time(22), time(0))


def test_merged_cells_and_saved_formula_values(tmp_path):
    path = workbook(tmp_path / "p.xlsx", operations=[HEADER, ["A", "M", "=2*3"], [None, "N", 1]])
    book = load_workbook(path)
    book.active.merge_cells("A2:A3")
    book.save(path)
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(tmp_path / "calculated.xlsx", "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"</f>", b"</f><v>6</v>"))
    assert routes(read(tmp_path / "calculated.xlsx")) == {"A": [{"M": 6}, {"N": 1}]}


@pytest.mark.parametrize(
    ("header", "unit"),
    [("due (weeks)", "weeks"), ("Due in days", "days"), ("due (ERP) [hours from now]", "hours")],
)
def test_a_unit_is_seen_however_a_header_gives_it(tmp_path, header, unit):
    [fault] = faults(saved(tmp_path / "p.csv", f"job,machine,Duration in minutes,{header}\nA,M,1,2"))
    assert fault.startswith(f"row 1, column D (due): is in {unit}, but row 1, column C")


@pytest.mark.parametrize("remark", ["day/month/year", "d.m.y", "end of day"])
def test_a_remark_on_dates_is_no_unit(tmp_path, remark):
    rows = f"job,machine,duration,due ({remark})\nA,M,1,02.03.2027"
    assert read(folder(tmp_path, operations=rows, settings=HOURS)).jobs[0].due == 24


def test_a_setting_in_another_unit_is_converted(tmp_path):
    path = folder(
        tmp_path,
        worts="wort,demand,yeast,fermentation\nA,10,ale,5",
        brewhouses="brewhouse,cycle,yield\nB,2,10",
        tanks="tank,capacity\nT,4",
        settings=HOURS + "Transfer (min),30",
    )
    assert read(path).transfer == 0.5


@pytest.mark.parametrize("first", ["Name,Week 9\n", ""])
def test_settings_need_no_header(tmp_path, first):
    shop = read(folder(tmp_path, operations=CLEAN, settings=first + "Objective,tardiness"))
    assert shop.objective.weights == {"tardiness": 1}


def test_settings_without_their_values_are_not_dropped(tmp_path):
    [fault] = faults(folder(tmp_path, operations=CLEAN, settings="Setting,Choice\nobjective,tardiness"))
    assert fault == "sheet settings.csv, row 1: the header has no column 'value'"


def test_dates_without_a_calendar_are_one_fault_with_advice_that_fits_the_file(tmp_path):
    rows = "job,machine,duration,due\nA,M,1,2027-03-04\nB,M,1,2027-03-05\nC,M,1,03/04/2027"
    ambiguous, undated = faults(saved(tmp_path / "p.csv", rows))
    assert ambiguous.endswith("write 2027-03-04 or 2027-04-03")
    assert undated.endswith("add a column plan_start and a column time_unit")
    ambiguous, undated = faults(folder(tmp_path / "p", operations=rows, settings="unit,hour"))
    assert "set date_order" in ambiguous and undated.endswith("set start in the settings sheet")


def test_a_table_under_an_unknown_extension_is_not_called_a_job_shop(tmp_path):
    path = saved(tmp_path / "p.txt", "Order;Resource;Time\nA;Saw;2")
    assert "the format is not recognised" in faults(path)[0]
    assert routes(read(path, "csv")) == {"A": [{"Saw": 2}]}
