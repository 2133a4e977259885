"""The peers' models state the same problem as ours, or refuse it."""

import json
from importlib import import_module
from pathlib import Path

import pytest
from ortools.sat.python import cp_model

from benchmarks.peers.plain import shop_for, to_schedule
from cpmodels import InputError, Shop, check, read
from tests.formats.helpers import PLANNERS, PROJECTS

CASES = Path(__file__).parents[1] / "cases" / "plant"
CHANGEOVERS = Shop(
    machines=[{"name": "A", "setups": {"between": {"J": {"K": 5}, "K": {"J": 1}}}}, {"name": "B"}],
    jobs=[{"name": name, "operations": [{"durations": {"B": 9, "A": 2}}]} for name in "JK"],
)
ONE_WORKER = Shop(
    machines=[{"name": "A"}, {"name": "B"}],
    resources=[{"name": "Ann"}],
    jobs=[
        {"name": name, "operations": [{"modes": [{"machine": name, "duration": 2, "needs": {"Ann": 1}}]}]}
        for name in "AB"
    ],
    links=[{"first": ["B", 0], "second": ["A", 0], "kind": "start-start", "min": 1}],
)


def optimum_of(module, shop):
    model, solver = import_module(f"benchmarks.peers.{module}").build(shop), cp_model.CpSolver()
    solver.parameters.num_workers = 1
    assert solver.solve(model.cp) == cp_model.OPTIMAL
    verdict = check(shop, to_schedule(shop, model.read(solver)))
    assert verdict.ok and verdict.objective == solver.objective_value
    return verdict.objective


def test_the_textbook_model():
    assert optimum_of("textbook", shop_for("textbook", CHANGEOVERS)) == 5


@pytest.mark.parametrize(
    ("shop", "makespan"),
    [
        (CHANGEOVERS, 5),
        (ONE_WORKER, 4),
        (read(PLANNERS / "openshop.txt"), 7),
        (read(PROJECTS / "shed.sm"), 7),
        (read(PROJECTS / "fence.mm"), 5),
    ],
)
def test_pyjobshops_model(shop, makespan):
    pytest.importorskip("pyjobshop")
    assert optimum_of("with_pyjobshop", shop_for("pyjobshop", shop)) == makespan


@pytest.mark.parametrize(
    ("peer", "case", "field"),
    [
        ("textbook", "a-crew", "resources"),
        ("pyjobshop", "a-minwait", "jobs.operations.min_wait"),
        ("pyjobshop", "a-samemachine", "links.same_machine"),
        ("pyjobshop", "a-stops-pauses", "machines.downtime"),
        ("pyjobshop", "a-setups-then", "objective.then"),
        ("pyjobshop", "a-wip", "objective.weights"),
    ],
)
def test_what_a_model_does_not_state_is_refused_by_name(peer, case, field):
    with pytest.raises(InputError, match=f"{peer} cannot state: .*{field}"):
        shop_for(peer, read(CASES / f"{case}.json"))


def test_decimals_are_refused():
    shop = Shop(**json.loads(CHANGEOVERS.model_dump_json().replace("9", "9.5")))
    with pytest.raises(InputError, match=r"decimals in jobs\.operations\.durations"):
        shop_for("pyjobshop", shop)
