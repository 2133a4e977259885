import json
import re
import shlex
from itertools import permutations

import numpy as np
import pytest

from cpmodels import InputError, Shop, solve
from cpmodels.cli.app import run
from cpmodels.cli.generate import VARIANTS
from cpmodels.formats.reading import read
from cpmodels.variants import cell, energy, fjsp, furniture, parallel
from tests.papers.examples import INSTANCES, energy_example, parallel_example

MODULES = [cell, energy, fjsp, furniture, parallel]


@pytest.mark.parametrize(
    ("shop", "file"),
    [(parallel_example(0.1), "parallel-paper.json"), (energy_example(), "energy-paper.json")],
)
def test_the_papers_tables_give_the_bundled_examples(shop, file):
    assert shop.model_dump(exclude={"name"}) == read(INSTANCES / file).model_dump(exclude={"name"})


def test_the_readme_says_how_each_generated_example_is_made(capsys):
    readme = (INSTANCES / "README.md").read_text(encoding="utf-8")
    recipes = re.findall(r"\| `(.+?)` \| `cpmodels (generate .+?)`", readme)
    assert len(recipes) >= len(MODULES)
    for file, command in recipes:
        assert run(shlex.split(command)) == 0
        bundled = read(INSTANCES / file)
        assert type(bundled).model_validate_json(capsys.readouterr().out) == bundled


def test_arrays_and_lists_give_the_same_shop():
    times, due = [[3, 0], [1.5, 4]], [5, 9]
    assert cell.build(np.array(times), np.array(due), release=1) == cell.build(times, due, release=[1, 1])
    assert fjsp.build(np.array([[[1, np.nan]]])) == fjsp.build([[[1, None]]])


def test_a_skip_waits_or_bypasses():
    routes = [cell.build([[3, 0, 2]], [5], skips=skips).jobs[0].operations for skips in ("wait", "bypass")]
    assert [len(route) for route in routes] == [3, 2]


def test_furniture_setups_are_by_machine_and_pair_of_jobs():
    setups = [[[0, 5], [6, 0]], [[0, 7], [8, 0]]]
    shop = furniture.build([[1, 1], [1, 1]], [9, None], initial_setups=[[1, 2], [3, 4]], setups=setups)
    second = shop.machines[1].setups
    assert (second.time(None, "J1"), second.time("J1", "J2"), second.time("J2", "J1")) == (2, 7, 8)
    assert shop.jobs[1].due is None


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: cell.build([1, 2], [3, 4]), "processing: must be jobs by machines, not 2"),
        (lambda: cell.build([[1, 2], [3]], [3, 4]), "processing: must be numbers in rows of equal length"),
        (lambda: cell.build([[1, 2]], [3, 4]), "due: must be 1 jobs, not 2"),
        (lambda: cell.build([[1, -2]], [3]), "processing[0][1]: must not be negative"),
        (lambda: cell.build([[1, None]], [3]), "processing[0][1]: is missing"),
        (lambda: cell.build([[1]], [3], supply=[1 / 3]), "supply[0]: 0.3333333333333333 has more than three"),
        (lambda: cell.build([[1]], [3], skips="jump"), "skips: must be"),
        (lambda: furniture.build([[0, 0]], [3]), "processing[0]: this job visits no machine"),
        (lambda: furniture.build([[1]], [3], buffer=-1), "feed_buffer: must not be negative"),
        (
            lambda: fjsp.build([[[1, 2]], [[1]]]),
            "processing[1]: must be operations by 2 machines, not 1 by 1",
        ),
        (lambda: fjsp.build([[[None, None]]]), "processing[0][0]: no machine can do"),
        (lambda: fjsp.build(7), "processing: must be jobs by operations by machines"),
        (lambda: parallel.build([1, 2], [3, 4], 2, setups=np.ones((2, 2))), "must be 3 rows by 2 jobs"),
        (lambda: parallel.build([1], [3], 2, alpha=2), "alpha: must be from 0 to 1"),
        (lambda: energy.build([[[1]]], [3], power=1, maintenance_after=4), "give both, or neither"),
        (lambda: cell.generate(0), "jobs: must be a whole number, 1 or more"),
        (lambda: parallel.generate(10**9), "above the limit"),
    ],
)
def test_bad_data_is_refused_by_name(make, message):
    with pytest.raises(InputError, match=re.escape(message)):
        make()


@pytest.mark.parametrize("module", MODULES)
def test_a_seed_fixes_the_problem(module):
    assert module.generate(seed=3) == module.generate(seed=3)
    assert module.generate(seed=3).jobs != module.generate(seed=4).jobs
    assert isinstance(module.generate(1, 1), Shop)


def test_cells_follow_the_papers_distributions():
    jobs = cell.generate(300, 10).jobs
    times = np.array([[sum(operation.durations.values()) for operation in job.operations] for job in jobs])
    assert times.max() == 100
    assert 0.02 < (times == 0).mean() < 0.04
    assert {job.supply_time for job in jobs} == {job.delivery_time for job in jobs} == set(range(10, 21))
    for job, work in zip(jobs, times.sum(axis=1), strict=True):
        assert 1 <= job.release <= 100
        assert work <= job.due - job.release - job.supply_time - job.delivery_time <= 1.3 * work + 0.5


def test_parallel_problems_keep_the_triangle_inequality_and_the_due_date_range():
    shop = parallel.generate(20, 2, setup_ratio=0.8, tardiness_factor=0.4, due_range=0.6)
    setup, names = shop.machines[0].setups.time, [job.name for job in shop.jobs]
    for a, b, c in permutations([None, *names], 3):
        assert None in (b, c) or 1 <= setup(a, c) <= setup(a, b) + setup(b, c)
    load = 20 / 2 * (2 + 100 + 80) / 2 - 81 / 4
    assert all(0.3 * load - 1 < job.due < 0.9 * load + 1 for job in shop.jobs)


@pytest.mark.parametrize("seed", range(8))
def test_generated_furniture_problems_fit_their_buffer(seed):
    shop = Shop(**furniture.generate(8, 3, seed=seed).model_dump(exclude={"objective"}))
    assert solve(shop, workers=1, method="heuristic", warm_start="local-search", iterations=3).schedule


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_command_prints_what_it_would_write(variant, tmp_path, capsys):
    assert run(["generate", variant, "--seed", "2", "-o", str(tmp_path / "problem.json")]) == 0
    assert run(["generate", variant, "--seed", "2"]) == 0
    assert json.loads(capsys.readouterr().out) == json.loads((tmp_path / "problem.json").read_text())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("bakery", "choose from cell"),
        ("cell --alpha 1", "--alpha does not apply"),
        ("fjsp --jobs 0", "jobs:"),
    ],
)
def test_the_command_refuses_bad_options(arguments, message, capsys):
    assert run(["generate", *arguments.split()]) == 2
    assert message in capsys.readouterr().err
