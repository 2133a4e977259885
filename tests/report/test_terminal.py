import io

from rich.console import Console

from cpmodels import Conflict, Progress, Result
from cpmodels.report.progress import COMPILING_NOTICE, showing_progress
from cpmodels.report.terminal import print_result
from cpmodels.report.text import printable
from tests.report import plans


def console(terminal=False):
    colours = "truecolor" if terminal else None
    return Console(
        file=io.StringIO(),
        width=120,
        force_terminal=terminal,
        force_interactive=terminal,
        color_system=colours,
        _environ={},
    )


def printed(problem, result, terminal=False):
    screen = console(terminal)
    print_result(problem, result, screen)
    return [" ".join(line.split()) for line in screen.file.getvalue().splitlines()]


def test_a_dated_shop_is_listed_with_dates_and_late_jobs():
    lines = printed(*plans.workshop())
    assert "Saw Frame 0 1 h Mon 2027-03-01 07:00 Mon 2027-03-01 10:00" in lines
    assert lines[-3:] == [
        "Late jobs: 1 of 2",
        "Job Completed Due Late by",
        "Axle Tue 2027-03-02 08:30 Mon 2027-03-01 13:00 19.5 h",
    ]


def test_a_plant_is_listed_with_names_modes_needs_pauses_and_supplies():
    assert set(printed(*plans.joinery())) >= {
        "Then 30 (cost)",
        "setup_time 2, cost 30, work_in_process 23",
        "Saw Top Cut Joiners: 1 Mon 2027-03-01 08:00 Mon 2027-03-01 14:00 1 h",
        "Lathe Base Turn 2 h Tue 2027-03-02 09:00 Tue 2027-03-02 12:00",
        "Bench Table Join Joiners: 2 1 Tue 2027-03-02 12:00 Tue 2027-03-02 14:00",
        "(none) Top Dry Mon 2027-03-01 14:00 Tue 2027-03-02 02:00",
        "Joiners 2 2 39.3%",
        "Oak 8 6 7 2 Mon 2027-03-01 08:00",
    }


def test_a_large_project_is_listed_by_start():
    lines = printed(*plans.project([(100 - index, 101 - index) for index in range(100)], []))
    assert lines[lines.index("Job Operation Start End") + 1] == "House 99 1 2"
    assert lines[-1].startswith("... and 40 more")


def test_the_sketch_shows_pauses_and_loads():
    sketch = {line.split()[0]: line for line in printed(*plans.joinery(), terminal=True) if "▇" in line}
    assert "╌" in sketch["Saw"] and "╌" not in sketch["Bench"]
    assert {"▄", "·"} <= set(sketch["Joiners"])


def test_the_names_of_operations_resources_and_materials_stay_text():
    text = "\n".join(printed(*plans.awkward_plant(), terminal=True))
    assert all(printable(name) in text for name in plans.AWKWARD_NAMES)
    assert "\x07" not in text and "\x1b[2J" not in text


def test_a_brewery_shows_demand_output_and_surplus():
    lines = printed(*plans.brewery())
    assert lines[lines.index("Wort Batches Brews Demand Output Surplus") + 1] == "Pils 1 2 15 20 5"


def test_a_large_schedule_is_abridged():
    lines = printed(*plans.flow_line(100, 20))
    assert len(lines) < 40
    assert "M1 J0 J1 J2 ... J99 100 10 1010 84.0%" in lines


def test_a_bound_that_is_too_weak_to_inform_is_called_so():
    shop, result = plans.workshop()
    weak, near = (
        "\n".join(
            printed(shop, result.model_copy(update={"status": "feasible", "bound": share * result.objective}))
        )
        for share in (0.1, 0.9)
    )
    assert "too weak to tell how good the schedule is" in weak
    assert "gap" not in weak
    assert "gap 10.0%" in near


def test_ideals_and_changes_are_shown():
    shop, result = plans.workshop()
    lines = printed(
        shop, result.model_copy(update={"ideals": {"makespan": 11}, "changes": ("Axle moved",) * 20})
    )
    assert {"Ideals makespan 11", "- Axle moved"} <= set(lines)
    assert lines[-1].startswith("... and 5 more")


def test_a_conflict_is_explained():
    conflict = Conflict(causes=("Axle is due too soon",), remedies=("allow 2 more hours",))
    lines = printed(plans.workshop()[0], Result(status="infeasible", conflict=conflict))
    assert {"- Axle is due too soon", "- allow 2 more hours"} <= set(lines)


def test_names_stay_text():
    text = "\n".join(printed(*plans.awkward(), terminal=True))
    assert all(printable(name) in text for name in plans.AWKWARD_NAMES)
    assert "\x07" not in text and "\x1b[2J" not in text


def test_only_a_terminal_gets_the_sketch():
    assert "▇" in "".join(printed(*plans.workshop(), terminal=True))
    assert "".join(printed(*plans.workshop())).isascii()


def progress_shown(stage, quiet=False, terminal=False):
    screen = console(terminal)
    with showing_progress(quiet, screen) as show:
        for tick in range(1000):
            show(Progress(seconds=tick / 100, stage=stage, objective=2000 - tick, bound=1000))
    return screen.file.getvalue()


def test_progress_in_a_log_is_plain_and_sparse():
    lines = progress_shown("tabu").splitlines()
    assert " ".join(lines[0].split()) == "0.0 s tabu best 2000 bound 1000 gap 50.0%"
    assert 5 <= len(lines) <= 10


def test_progress_in_a_terminal_rewrites_one_line():
    shown = progress_shown("tabu", terminal=True)
    assert shown.count("best") > 50 and shown.count("\n") <= 1


def test_compiling_is_explained_once():
    assert progress_shown("compiling").count(COMPILING_NOTICE) == 1
    assert progress_shown("compiling", terminal=True).count(COMPILING_NOTICE) == 1
    assert progress_shown("compiling", quiet=True) == COMPILING_NOTICE + "\n"
