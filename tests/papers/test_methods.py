from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

from cpmodels import InputError, Shop, solve
from cpmodels.base.budget import Budget
from cpmodels.core.shop.compiling import to_instance
from cpmodels.search.options import Options
from cpmodels.search.run import Journal, Run
from cpmodels.search.shop.context import ShopJudge, ShopSearch
from cpmodels.search.shop.paper_starts import PAPER_STARTS, PARALLEL_RULES
from cpmodels.search.shop.starts.arrays import to_arrays
from cpmodels.search.shop.starts.past import remainder_of
from cpmodels.variants import cell, energy, fjsp, parallel
from heuristics.arrays import ints
from heuristics.papers.alns.operators import OPERATORS, destroy_and_repair
from heuristics.papers.alns.search import iterate, new_alns
from heuristics.papers.archive import admit, new_archive
from heuristics.papers.moves import random_jobs
from heuristics.shop.data import new_sequencing
from tests.papers.examples import energy_example, parallel_example, random_shop

STARTS = {start.name: start for start in PAPER_STARTS}
FAMILIES = {"alns": fjsp, "pasa": cell, "ga": energy}


def alone(shop, name, **limits):
    """The method's own result. A stage that fails, or a schedule that fails the checker, leaves a warning."""
    result = solve(shop, method="heuristic", warm_start=name, **{"workers": 1, "iterations": 2} | limits)
    assert not result.warnings
    return result


def lines_of(result):
    lines = {}
    for entry in result.schedule.operations:
        lines.setdefault(entry.machine, []).append(entry.job)
    return lines


def test_spt_takes_the_job_that_can_end_first():
    # By hand: J1 ends at 5 on M1, J2 at 5 on M2, J5 at 8 on M2, J4 at 10 on M1, J6 at 14 on M2, J3 at 17.
    result = alone(parallel_example(0.1), "spt")
    assert lines_of(result) == {"M1": ["J1", "J4", "J3"], "M2": ["J2", "J5", "J6"]}
    assert result.measures["flow_time"] == 59


def test_cr_with_all_weight_on_tardiness_goes_by_due_date():
    shop = parallel.build([1, 5, 3], [9, 2, 4], 1, alpha=1)
    assert lines_of(alone(shop, "cr")) == {"M1": ["J2", "J3", "J1"]}


def test_pseudo_spt_chooses_only_among_jobs_within_a_fifth_of_the_best():
    shop = parallel.build([10, 12, 13], [0, 0, 0], 1)
    firsts = {lines_of(alone(shop, "pseudo-spt", seed=seed, iterations=0))["M1"][0] for seed in range(20)}
    assert firsts == {"J1", "J2"}


@pytest.mark.parametrize("name", ["pseudo-spt-machine", "pseudo-cr-machine", "random-machine", "random-ssa"])
@pytest.mark.parametrize(("alpha", "measures"), [(0.1, (55, 22)), (0.9, (56, 18))])
def test_the_descents_reach_the_parallel_papers_figures(name, alpha, measures):
    result = alone(parallel_example(alpha), name)
    assert (result.measures["flow_time"], result.measures["tardiness"]) == measures


@pytest.mark.parametrize("rule", PARALLEL_RULES)
def test_the_machine_neighbourhood_beats_ssa_and_the_bare_rule(rule):
    shop = parallel.generate(60, 4, seed=1)
    bare, ssa, machine = (
        alone(shop, rule + suffix, iterations=4).objective for suffix in ("", "-ssa", "-machine")
    )
    assert machine < min(bare, ssa)


def test_the_genetic_algorithm_beats_the_energy_papers_fitness():
    assert 138.65 < alone(energy_example(), "ga").objective < 143.35


@pytest.mark.parametrize("seed", range(3))
def test_pasa_finds_the_optimum_of_small_cells_as_in_the_paper(seed):
    shop = cell.generate(5, 5, seed=seed)
    assert alone(shop, "pasa").objective == solve(shop, workers=1, method="cp", warm_start=None).objective


def test_alns_reaches_the_optimum_of_a_small_shop():
    shop = fjsp.generate(4, 3, operations=3)
    exact = solve(shop, workers=1, method="cp", warm_start=None)
    assert alone(shop, "alns", iterations=200).objective == exact.objective


def test_alns_improves_part_of_a_large_shop(monkeypatch):
    monkeypatch.setattr("cpmodels.search.shop.starts.thesis_alns.MOST_FREED", 8)
    shop = fjsp.generate(8, 4)
    assert alone(shop, "alns", iterations=30).objective < alone(shop, "alns", iterations=1).objective


@pytest.mark.parametrize(("destroy", "repair"), list(product(range(OPERATORS), repeat=2)))
def test_every_pair_of_alns_operators_leaves_a_feasible_schedule(destroy, repair):
    times = np.random.default_rng(destroy).integers(0, 4, (4, 3, 3))
    shop = to_arrays(remainder_of(to_instance(fjsp.build(times))))
    state = new_alns(shop, random_jobs(shop, repair), 1, seed=repair)
    board = state.current
    for _ in range(10):
        destroy_and_repair(shop, board, state.rng, destroy, repair)
        order, machine = board.sequencing.order.tolist(), shop.tasks.mode_machine[board.sequencing.mode]
        assert sorted(order) == list(range(12))
        for job in range(4):
            route = [task for task in order if task // 3 == job]
            assert route == sorted(route)
            assert all(board.end[a] <= board.start[b] for a, b in pairwise(route))
        for m in range(3):
            spans = sorted((board.start[task], board.end[task]) for task in order if machine[task] == m)
            assert all(a[1] <= b[0] for a, b in pairwise(spans))


def test_alns_adapts_its_weights_after_a_segment():
    shop = to_arrays(remainder_of(to_instance(fjsp.generate())))
    state = new_alns(shop, random_jobs(shop, 0), 1, seed=0)
    iterate(shop, state, 0, 99)
    uses, scores = state.uses.copy(), state.scores.copy()
    assert (state.weights == 1).all()
    iterate(shop, state, 0, 99)
    assert state.iteration[0] == 100
    # The hundredth iteration changed one operator of each kind.
    assert np.isclose(state.weights, 0.3 + 0.7 * scores / uses).sum() >= 2 * (OPERATORS - 1)


@pytest.mark.parametrize("capacity", [4, 50])
def test_the_archive_keeps_undominated_points_and_the_extremes(capacity):
    shop = to_arrays(remainder_of(to_instance(cell.generate(2, 1))))
    archive, random = new_archive(shop, capacity, 2), np.random.default_rng(0)
    points = [(x, 40 - x + int(random.integers(6))) for x in random.integers(40, size=100).tolist()]
    for point in points:
        admit(archive, new_sequencing(shop), ints(2) + point)
    kept = set(map(tuple, archive.values[: archive.size[0]].tolist()))
    front = {p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)}
    assert (
        kept == front if capacity > len(front) else len(kept) <= capacity and {min(front), max(front)} <= kept
    )


@pytest.mark.parametrize("name", STARTS)
def test_edge_cases_get_a_schedule(name):
    module = FAMILIES.get(name, parallel)
    shop = module.generate(3, 2)
    fields = shop.model_dump()
    for job in fields["jobs"]:
        for operation in job["operations"]:
            operation["durations"] = dict.fromkeys(operation["durations"], 0)
    for edge in (module.generate(1, 3), module.generate(4, 1), Shop(**fields), Shop(**fields | {"jobs": []})):
        assert alone(edge, name, iterations=1).schedule is not None
    assert alone(module.generate(80, 3), name, iterations=0).schedule is not None


@pytest.mark.parametrize("name", ["alns", "pasa", "ga", "pseudo-cr-ssa", "random-machine"])
def test_a_seed_repeats_a_run_and_workers_share_one(name):
    shop = FAMILIES.get(name, parallel).generate(12, 3)
    assert alone(shop, name, seed=5).schedule == alone(shop, name, seed=5).schedule
    assert alone(shop, name, workers=2).schedule is not None


@pytest.mark.parametrize("name", ["alns", "pasa", "ga", "spt-ssa", "cr-machine"])
def test_ready_times_and_leading_jobs_are_kept(name):
    shop = FAMILIES.get(name, parallel).generate(6, 3)
    instance = to_instance(shop)
    instance = replace(
        instance,
        machines=[machine._replace(ready=30 + m) for m, machine in enumerate(instance.machines)],
        leading=(4, 2) if instance.permutation else (),
        horizon=instance.horizon + 40,
    )
    run = Run(Options(), Budget.of(np.inf, 3), ShopJudge(shop, instance), Journal())
    assert STARTS[name].fits(instance)
    STARTS[name].run(ShopSearch(instance, run), run.budget)
    best = run.best
    assert not run.journal.warnings
    assert all(best.setup_start[task] >= 30 + best.mode[task].machine for task in best.order)
    jobs = tuple(dict.fromkeys(instance.tasks[task].job for task in best.order))
    assert jobs[: len(instance.leading)] == instance.leading


@pytest.mark.parametrize(
    ("shop", "name", "fitting"),
    [
        (fjsp.generate(), "pasa", "alns"),
        (fjsp.generate(), "spt", "ga"),
        (cell.generate(), "ga", "pasa"),
        (parallel.generate(), "alns", "random-machine"),
    ],
)
def test_a_method_that_does_not_fit_is_refused(shop, name, fitting):
    with pytest.raises(InputError, match=f"'{name}' needs .* These fit this problem: .*{fitting}"):
        alone(shop, name)


@pytest.mark.parametrize("index", range(24))
def test_on_any_mix_of_features_no_method_beats_the_optimum(index):
    shop = random_shop(index)
    exact = solve(shop, workers=1, method="cp", warm_start=None, iterations=5000)
    fitting = [start.name for start in PAPER_STARTS if start.fits(to_instance(shop))]
    assert fitting
    for name in fitting:
        result = alone(shop, name, iterations=1)
        if exact.status == "infeasible":
            assert result.schedule is None
        else:
            assert result.objective >= exact.bound - 1e-9, name
