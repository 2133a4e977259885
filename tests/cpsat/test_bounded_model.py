from ortools.sat.python import cp_model

from cpmodels import Shop
from cpmodels.base.budget import Budget
from cpmodels.core.shop.compiling import to_instance
from cpmodels.cpsat.shop.building import build_model
from tests.shop.plant_builders import job, plant, span


def test_a_machine_too_slow_for_the_bound_does_not_rule_out_the_others():
    either = {"durations": {"saw": 9, "drill": 1}, "setup": 1}
    shop = Shop(**plant(job("A", either), saw={"downtime": [span(5, 7)]}, pausable=True))
    model = build_model(to_instance(shop), Budget.of(300), upper_bound=2)
    solver = cp_model.CpSolver()
    assert solver.solve(model.cp) == cp_model.OPTIMAL
    assert solver.value(model.objective) == 2
