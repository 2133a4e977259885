import json
import shutil
from pathlib import Path

import pytest

from cpmodels import Result
from cpmodels.api import solving

CASES = Path(__file__).parents[1] / "cases"
# This method needs no kernel.
EXACTLY = "--method cp --warm-start none --workers 1"
SOLVE = f"solve shop.json {EXACTLY}"


@pytest.fixture
def requests(monkeypatch):
    """What the command asks of a search that finds nothing."""
    asked = {}

    def solve(_problem, time_limit, **arguments):
        asked.update(arguments, time_limit=time_limit)
        return Result(status="unknown", warnings=("a stage failed",))

    monkeypatch.setattr(solving, "solve", solve)
    return asked


def test_it_prints_a_summary_and_the_schedule(cpmodels):
    status, out, _ = cpmodels(SOLVE)
    assert status == 0
    assert "optimal" in out and "Träger" in out and "Mon 2027-03-01 13:00" in out


def test_json_is_alone_on_standard_output(cpmodels):
    _, out, err = cpmodels(f"{SOLVE} --json -o plan.json")
    assert json.loads(out) == json.loads(Path("plan.json").read_bytes())
    assert json.loads(out)["objective"] == 7
    assert "best" in err


def test_quiet_shows_no_progress(cpmodels):
    assert cpmodels(f"{SOLVE} --quiet").err == ""


def test_every_output_is_written_and_the_data_pass_the_check(cpmodels, folder):
    names = [f"plan.{extension}" for extension in ("json", "yaml", "csv", "xlsx", "html", "svg", "png")]
    assert cpmodels(f"{SOLVE} -o {' -o '.join(names)}").status == 0
    assert {path.name for path in folder.iterdir()} == {"shop.json", *names}
    assert [cpmodels(f"check shop.json {name}").status for name in names[:4]] == [0] * 4


def test_an_infeasible_problem_ends_with_3(cpmodels):
    shutil.copy(CASES / "furniture-infeasible.json", "full.json")
    status, out, err = cpmodels(f"solve full.json {EXACTLY} -o plan.json -o plan.png")
    assert status == 3 and "infeasible" in out
    assert json.loads(Path("plan.json").read_bytes())["status"] == "infeasible"
    assert "plan.png was not written" in err


def test_no_schedule_ends_with_4_and_warnings_are_shown(cpmodels, requests):
    status, _, err = cpmodels("solve shop.json")
    assert (status, err) == (4, "warning: a stage failed\n")


def test_flags_reach_the_search(cpmodels, requests):
    Path("own.mzn").write_text("constraint true;")
    cpmodels(
        "solve shop.json --iterations 5 --seed 3 --workers 2 --minizinc own.mzn --solver chuffed "
        "--cluster scheduler --cpsat a=2 --cpsat b=False --cpsat c=FIXED_SEARCH"
    )
    expected = {
        "time_limit": float("inf"),
        "iterations": 5,
        "seed": 3,
        "workers": 2,
        "method": "minizinc",
        "minizinc_text": "constraint true;",
        "solver": "chuffed",
        "cluster": "scheduler",
        "cpsat_parameters": {"a": 2, "b": False, "c": "FIXED_SEARCH"},
    }
    assert {name: requests[name] for name in expected} == expected


@pytest.mark.parametrize("now", ["1.5", "2027-03-01T07:30"])
def test_replanning_keeps_what_has_begun(cpmodels, now):
    cpmodels(f"{SOLVE} -o old.json")
    shop = json.loads(Path("shop.json").read_bytes())
    shop["jobs"].append({"name": "Rush", "operations": [{"durations": {"Mill": 1}}]})
    Path("shop.json").write_text(json.dumps(shop))
    result = json.loads(cpmodels(f"{SOLVE} --from old.json --now {now} --json").out)
    # At time 0 the rush job would have fitted without delaying anything.
    assert result["objective"] == 8
    assert "Rush" in " ".join(result["changes"])


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        ("missing.json", "missing.json: no such file"),
        ("shop.json --format nonsense", "nonsense"),
        ("shop.json --method guess", "'guess' is not one of"),
        ("shop.json --time-limit -1", "time limit"),
        ("shop.json --time-limit nan", "time limit"),
        ("shop.json --workers 0", "workers"),
        ("shop.json --now 3", "--from"),
        ("shop.json --now tomorrow", "--now: 'tomorrow'"),
        ("shop.json --cpsat threads", "NAME=VALUE"),
        ("shop.json --minizinc missing.mzn", "missing.mzn"),
    ],
)
def test_bad_input_gets_one_line_and_ends_with_2(cpmodels, arguments, fault):
    status, out, err = cpmodels(f"solve {arguments}")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert fault in err


def test_all_output_paths_are_checked_before_the_search(cpmodels, requests):
    status, _, err = cpmodels("solve shop.json -o shop.json -o nowhere/plan.json -o plan.pdf")
    assert (status, requests) == (2, {})
    assert [line.split(": ")[1] for line in err.splitlines()] == [
        "shop.json",
        "nowhere/plan.json",
        "plan.pdf",
    ]


def test_a_failed_output_costs_neither_the_others_nor_the_result(cpmodels, monkeypatch):
    def fail(*_):
        raise MemoryError("too large")

    monkeypatch.setattr("cpmodels.report.page.report_page", fail)
    Path("shop.best.json").write_text("the user's own")
    status, out, err = cpmodels(f"{SOLVE} -o plan.html -o plan.svg")
    assert status == 2 and "optimal" in out and "plan.html: was not written" in err
    assert Path("plan.svg").exists() and Path("shop.best.json").read_text() == "the user's own"
    assert cpmodels("check shop.json shop.best-2.json").status == 0
