import json
import shutil
from pathlib import Path
from typing import Any

import pytest

from cpmodels.cli.app import run

CASES = Path(__file__).parents[1] / "cases"
QUICK = ["--iterations", "50", "--workers", "1", "--method", "cp:dispatch"]
# The optima are 7 and 5.
JOB_SHOP, ONE_JOB = "2 2\n0 3 1 2\n1 4 0 3\n", "1 2\n0 2 1 3\n"
BOUNDS = """file,format,lower_bound,best_known,thesis_value,panel
shops/a.txt,jobshop,7,7,8,yes
shops/b.txt,jobshop,,4,,
"""
Capture = pytest.CaptureFixture[str]


@pytest.fixture(autouse=True)
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    Path("shops").mkdir()
    Path("shops/a.txt").write_text(JOB_SHOP)
    Path("shops/b.txt").write_text(ONE_JOB)
    Path("bounds.csv").write_text(BOUNDS.replace(",,4,", ",,5,"))


def bench(*arguments: str) -> int:
    return run(["bench", "--bounds", "bounds.csv", *QUICK, *arguments])


def records() -> list[dict[str, Any]]:
    return [json.loads(line) for line in Path("bench-results.jsonl").read_text().splitlines()]


def test_methods_by_seeds_by_files(capsys: Capture) -> None:
    assert bench("--method", "heuristic:dispatch", "--seeds", "2", "--json") == 0
    assert len(records()) == 8
    exact, _ = json.loads(capsys.readouterr().out)["families"]
    assert (exact["group"], exact["method"], exact["gap"]) == ("jobshop", "cp:dispatch", 0)
    assert exact["runs"] == exact["best_known_reached"] == exact["optimal"] == exact["proved"] == 4
    assert exact["thesis_runs"] == exact["thesis_matched"] == 2


@pytest.mark.parametrize(
    ("arguments", "files"),
    [(["--panel"], "a"), (["shops"], "ab"), (["shops/../shops/b.txt", "shops/b.txt"], "b")],
)
def test_choosing_files(arguments: list[str], files: str) -> None:
    assert bench(*arguments) == 0
    assert [record["file"] for record in records()] == [f"shops/{name}.txt" for name in files]


def test_a_table_that_lies_apart_from_its_files() -> None:
    Path("elsewhere").mkdir()
    shutil.move("shops", "elsewhere")
    assert bench("elsewhere/shops/a.txt") == 0
    assert records()[0]["key"]["format"] == "jobshop"


@pytest.mark.parametrize("kept", [3, 40, -1])
def test_it_resumes_after_a_kill_in_the_middle_of_a_line(kept: int, capsys: Capture) -> None:
    bench()
    results = Path("bench-results.jsonl")
    first, second = results.read_bytes().splitlines(keepends=True)
    results.write_bytes(first + second[:kept])
    assert bench("--seeds", "2") == 0
    finished = results.read_bytes()
    assert finished.startswith(first + second[:kept] + b"\n")
    assert bench("--seeds", "2") == 0
    assert results.read_bytes() == finished
    assert "4 runs already in bench-results.jsonl, 0 to go" in capsys.readouterr().err


@pytest.mark.parametrize(
    "change",
    [["--iterations", "51"], ["--workers", "2"], ["--time-limit", "99"], ["--label", "x"], ["--seed", "1"]],
)
def test_runs_with_other_settings_are_kept_apart(change: list[str], capsys: Capture) -> None:
    bench("--panel")
    capsys.readouterr()
    assert bench("--panel", "--json", *change) == 0
    assert len(records()) == 2
    assert json.loads(capsys.readouterr().out)["families"][0]["runs"] == 1


def test_an_edited_file_is_run_again() -> None:
    bench("--panel")
    Path("shops/a.txt").write_text(JOB_SHOP.replace("0 3\n", "0 2\n"))
    bench("--panel")
    assert [record["objective"] for record in records()] == [7, 6]


def test_bad_files_and_unfit_methods_do_not_lose_the_rest(capsys: Capture) -> None:
    Path("shops/a.txt").write_text("not a shop")
    assert bench("shops", "missing.json", "--method", "cp:nonesuch") == 2
    assert [record["file"] for record in records()] == ["shops/b.txt"]
    printed = capsys.readouterr()
    errors = "\n".join(line for line in printed.err.splitlines() if line.startswith("error"))
    assert all(word in errors for word in ("a.txt", "missing.json", "nonesuch"))
    assert "| jobshop | cp:dispatch |" in printed.out


def test_a_run_that_contradicts_the_table_fails(capsys: Capture) -> None:
    Path("bounds.csv").write_text(BOUNDS.replace("7,7,8", "8,8,8"))
    assert bench() == 1
    errors = capsys.readouterr().err
    assert (
        "below the table's lower bound of 8" in errors and "above the table's best known value of 4" in errors
    )


def test_another_file_is_never_appended_to(capsys: Capture) -> None:
    for text in ("my notes\n", '{"version": 1}'):
        Path("notes").write_text(text)
        assert bench("--results", "notes") == 2
        assert Path("notes").read_text() == text
        assert "notes, line 1: this is not a benchmark run" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("name,best\n", "must name the columns"),
        ("file,best_known\na,many\n", "bounds.csv, line 2, best_known"),
        ("file,best_known\n,1\n", "line 2, file"),
        ("file\na\n./a\n", "line 3: ./a is listed twice"),
        ("file\n", "lists no files"),
    ],
)
def test_a_bad_table(table: str, message: str, capsys: Capture) -> None:
    Path("bounds.csv").write_text(table)
    assert bench() == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("flags", [["--method", "tabu"], ["--plot", "gap.pdf"], ["--time-limit", "-1"]])
def test_bad_options_are_refused_before_any_run(flags: list[str]) -> None:
    assert bench(*flags) == 2
    assert not Path("bench-results.jsonl").exists()


def test_files_without_a_table_and_a_plot_in_which_names_are_text(capsys: Capture) -> None:
    Path("bounds.csv").write_text("file,format,family\nshops/a.txt,jobshop,$x$|[red]\n")
    assert bench("shops", str(CASES / "furniture-infeasible.json"), "--plot", "gap.svg") == 0
    assert "$x$|[red]" in Path("gap.svg").read_text()
    printed = capsys.readouterr().out
    assert r"$x$\|[red]" in printed and "| shops/a.txt " in printed
