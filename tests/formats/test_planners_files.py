"""Files as planners write them. Each gives the value worked out by hand, or is refused by its cause."""

import shutil

import pytest

import cpmodels
from cpmodels.formats.reading import read
from tests.formats.helpers import PLANNERS, faults, notices

OPTIMA = {
    "repeated-step.csv": 9,
    "repeated-step-same.csv": 5,
    "opno-and-name.csv": 9,
    "steps-1.10.xlsx": 10,
    "seq-and-name.csv": 7,
    "op-labels.csv": 8,
    "machine-list.csv": 8,
    "machine-case.csv": 12,
    "setup-to-only": 6,
    "setup-star": 6,
    "setup-grid": 5,
    "per-piece.csv": 200,
    "unit-in-format.xlsx": 39.5,
    "dotted-time.yaml": 160,
    "operator.csv": 7,
    "assembly.csv": 6,
    "dry-blank.csv": 9,
    "quantity.csv": 410,
    "openshop.txt": 7,
    "multi-instance.txt": 6,
    "one-cut-out.txt": 6,
    # Work does not pause, so one job fits in a morning and one in an afternoon.
    "lunch": 26.5,
}
REFUSALS = {
    "uncalculated.xlsx": "row 2, column C (duration): holds a formula that was saved as 0",
    "serial-date.xlsx": "2027-02-22 00:00 is before the plan's start",
    "pool": "'capacity' looks like a count or capacity of machines",
    "rate.csv": "more than three decimals",
    "twenty-past.csv": "more than three decimals",
    "break-20min": "more than three decimals",
    "hours-minutes.csv": "must be a number, not '1:30'",
    "overdue.csv": "is before the plan's start",
    "holiday-all": "the header has no column 'machine'",
    "holiday-one-day": "must end after it starts",
    "wide.csv": "the header has no column 'machine'",
    "plant-export/erp.csv": "the header has no column 'job'",
    "plant-export/erp-spanish.csv": "the header has no column 'job'",
    "plant-export/own-workbook.xlsx": "sheet Holidays: looks like working hours",
}
NOTICES = {
    "hectolitres.xlsx": "rounded down to whole brews: FV1 takes 1, FV2 takes 2",
    "hidden-row.xlsx": "row 3 is hidden",
    "merged-across.xlsx": "row 2, column B is merged across columns",
    "due-day.csv": "a date without a time is 00:00",
    "due-no-objective.csv": "for due dates to count",
}


def solved(name):
    return cpmodels.solve(read(PLANNERS / name), method="cp", warm_start="none", workers=1)


@pytest.mark.parametrize("name", OPTIMA)
def test_the_right_optimum(name):
    result = solved(name)
    assert (result.status, result.objective) == ("optimal", OPTIMA[name])


@pytest.mark.parametrize("name", REFUSALS)
def test_a_refusal_names_its_cause(name):
    assert REFUSALS[name] in "\n".join(faults(PLANNERS / name))


@pytest.mark.parametrize("name", NOTICES)
def test_a_notice_tells_what_may_not_be_meant(name):
    assert NOTICES[name] in "\n".join(notices(PLANNERS / name))


@pytest.mark.parametrize(("name", "optimum"), [("long-op", 26), ("lunch", 8.5)])
def test_work_pauses_once_the_settings_allow_it(tmp_path, name, optimum):
    path = shutil.copytree(PLANNERS / name, tmp_path / name)
    with (path / "settings.csv").open("a") as settings:
        settings.write("pausable,yes\n")
    result = solved(path)
    assert (result.status, result.objective) == ("optimal", optimum)


def test_work_longer_than_a_shift_is_infeasible_because_it_cannot_pause():
    result = solved("long-op")
    assert result.status == "infeasible" and "unbroken" in " ".join(result.conflict.causes)
