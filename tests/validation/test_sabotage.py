"""For each feature, validation has to notice a rule that is missing from a model, or a wrong one in it."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import pytest

from cpmodels import Brewery, validate
from cpmodels.cpsat.brewery import building as brewery_building
from cpmodels.cpsat.shop import building as shop_building
from cpmodels.results.result import Problem
from cpmodels.search.brewery.warm_starts import GREEDY
from cpmodels.search.shop.warm_starts import DISPATCH
from tests.minizinc.shops import job, shop


class Feature(NamedTuple):
    """A problem in which the rule bites, the rule's name in each model, and a wrong rule for each."""

    problem: Problem
    file: str
    constraint: str
    block: str
    wrong_text: str
    wrong_block: Callable[[Any], object]


def brewery(*demands: int, tanks: int = 3, house: Any = None, **fields: Any) -> Brewery:
    """The first wort ferments for 3. A second has another yeast, and needs no time."""
    worts = [
        {"name": f"W{w}", "demand": demand, "yeast": "YZ"[w], "fermentation": (3, 0)[w]}
        for w, demand in enumerate(demands)
    ]
    return Brewery.model_validate(
        {
            "worts": worts,
            "brewhouses": [{"name": "H", "cycle": 1, **(house or {})}],
            "tanks": [{"name": f"T{t}", "capacity": 2} for t in range(tanks)],
            **fields,
        }
    )


def on_m(**fields: Any) -> dict[str, Any]:
    return {"machines": {"M": fields}}


def each_slot(rule: Callable[[Any], Any]) -> Callable[[Any], object]:
    return lambda model: [model.cp.add(rule(slot)).only_enforce_if(slot.used) for slot in model.slots]


def each_two_slots(rule: Callable[[Any, Any], Any]) -> Callable[[Any], object]:
    return lambda model: [model.cp.add(rule(a, b)).only_enforce_if(b.used) for a, b in pairwise(model.slots)]


A, B = job("A", {"M": 2}), job("B", {"M": 3})
FLOW_TIME = {"weights": {"flow_time": 1}}
IN_DAYS = {"start": "2027-03-01", "time_unit": "day"}

FEATURES = {
    "routes": Feature(
        shop(job("A", {"M": 3}, {"N": 1}), job("B", {"M": 3}, {"O": 1}), objective=FLOW_TIME),
        *("shop/plain", "routes", "keep_lags"),
        "end[1] < start[2]",
        lambda m: m.cp.add(m.tasks[0].end < m.tasks[1].start),
    ),
    "deadlines": Feature(
        shop(A, job("B", {"M": 3}, deadline=3), objective=FLOW_TIME),
        *("shop/jobs", "deadlines", "meet_deadlines"),
        "completion[2] < deadline[2]",
        lambda m: m.cp.add(m.tasks[1].end < 3),
    ),
    "availability": Feature(
        shop(job("A", {"M": 1, "N": 9}), **on_m(available_from=4)),
        *("shop/machines", "available from", "wait_for_machines"),
        "start[1] > available_from[machine[1]]",
        lambda m: m.cp.add(m.tasks[0].start > 4),
    ),
    "overlaps": Feature(
        shop(A, B, objective=FLOW_TIME),
        *("shop/machines", "no overlap", "forbid_overlaps"),
        "end[1] != start[2]",
        lambda m: m.cp.add(m.tasks[0].end != m.tasks[1].start),
    ),
    "setups": Feature(
        shop(A, B, **on_m(setups={"initial": {"A": 1, "B": 9}, "between": {"A": {"B": 1}}})),
        *("shop/setups", "setups", "precede_with_setups"),
        "start[2] >= changeover[1, 0, family[2]]",
        lambda m: m.cp.add(m.tasks[1].start >= 9),
    ),
    "permutation": Feature(
        shop(
            job("A", {"M": 2}, {"N": 2}), job("B", {"N": 2}, {"M": 3}), permutation=True, objective=FLOW_TIME
        ),
        *("shop/permutation", "one order", "keep_one_order"),
        "rank[2] < rank[1]",
        lambda m: m.cp.add(m.ranks[1] < m.ranks[0]),
    ),
    "feed buffer": Feature(
        shop(A | {"volume": 1}, B | {"volume": 2}, feed_buffer=1, objective=FLOW_TIME),
        *("shop/feed_buffer", "feed buffer", "limit_feed_buffer"),
        "taken[1] = arrival[1]",
        lambda m: m.cp.add(m.tasks[0].start == 0),
    ),
    "downtime": Feature(
        shop(A, B, **on_m(downtime=[{"start": 2, "end": 4}])),
        *("shop/maintenance", "work avoids downtime", "stop_for_downtime"),
        "end[1] != down_start[1]",
        lambda m: m.cp.add(m.tasks[0].end != 2),
    ),
    "maintenance windows": Feature(
        shop(A, B, **on_m(maintenance_windows=[{"earliest_start": 1, "latest_start": 2, "duration": 2}])),
        *("shop/maintenance", "work avoids windows", "place_windows"),
        "window_start[1] = window_earliest[1]",
        lambda m: m.cp.add(m.machines[0].window_starts[0] == 1),
    ),
    "usage maintenance": Feature(
        shop(
            job("A", {"M": 2}), B, job("C", {"M": 3}), **on_m(usage_maintenance={"after": 3, "duration": 4})
        ),
        *("shop/maintenance", "services fall due", "service_after_use"),
        "sum(serviced) = 2",
        lambda m: m.cp.add(sum(service.due for service in m.machines[0].services.values()) == 2),
    ),
    "measures": Feature(
        shop(job("A", {"M": 2}, due=9), job("B", {"M": 3}, due=9), objective={"weights": {"earliness": 1}}),
        *("shop/objective", "terms", "define_measures"),
        "start[1] = 0 \\/ start[2] = 0",
        lambda m: m.cp.add_min_equality(0, [task.start for task in m.tasks]),
    ),
    "capacity": Feature(
        brewery(1),
        *("brewery/batches", "a batch fills its tank", "split_over_brewhouses"),
        "brews[1, 1] < capacity[1]",
        each_slot(lambda slot: slot.shares[0].brews < 2),
    ),
    "demand": Feature(
        brewery(4, brewhouses=[{"name": "H", "cycle": 1}, {"name": "large", "cycle": 9, "yield": 2}]),
        *("brewery/batches", "demand", "meet_demand"),
        "made[1] > demand[1]",
        lambda m: m.cp.add(sum(slot.shares[0].brews for slot in m.slots) > 4),
    ),
    "washes": Feature(
        brewery(2, 2, house={"washes": {"between": {"W0": {"W1": 1}, "W1": {"W0": 2}}}}),
        *("brewery/washes", "washes", "brew_and_wash"),
        "start[2] >= filled[1] + 2",
        each_two_slots(lambda a, b: b.start >= a.end + 2),
    ),
    "fermentation": Feature(
        brewery(4, 0, tanks=1),
        *("brewery/tanks", "fermentation", "ferment"),
        "transfer_start[1] > filled[1] + fermentation[1]",
        each_slot(lambda slot: slot.transfer > slot.ripe),
    ),
    "tanks": Feature(
        brewery(4, tanks=1),
        *("brewery/tanks", "one batch in a tank", "hold_tanks"),
        "start[2] > transfer_end[1]",
        each_two_slots(lambda a, b: b.start > a.transfer),
    ),
    "transfer line": Feature(
        brewery(8, tanks=2, transfer=4),
        *("brewery/tanks", "one transfer at a time", "share_the_line"),
        "transfer_start[2] > transfer_end[1]",
        each_two_slots(lambda a, b: b.transfer > a.transfer + 4),
    ),
    "yeast": Feature(
        brewery(4, 0, yeast_limits={"Y": 1}),
        *("brewery/yeast", "yeast limits", "limit_yeast_runs"),
        "sum (b in BATCH) (wort[b] = 1) <= yeast_limit[1]",
        lambda m: m.cp.add(sum(slot.worts.get(0, 0) for slot in m.slots) <= 1),
    ),
    "general stop": Feature(
        brewery(6, stop={"duration": 1, "min_gap": 0, "max_gap": 4}),
        *("brewery/stops", "max gap", "stop_in_rhythm"),
        "forall (b in BATCH) (used[b] -> filled[b] < stop_start[b] + max_gap)",
        each_slot(lambda slot: slot.end < slot.latest_stop + 4),
    ),
    "brewhouse shifts": Feature(
        brewery(2, house={"shifts": [{"days": ["mon"], "start": "00:00", "end": "24:00"}]}, **IN_DAYS),
        *("brewery/calendars", "brews lie in working time", "brew_in_working_time"),
        "brew_start(1, 1, 1) > opens[1]",
        each_slot(lambda slot: slot.start > 0),
    ),
    "washes in working time": Feature(
        brewery(2, house={"washes": {"initial": {"W0": 2}}, "downtime": [{"start": 1, "end": 4}]}),
        *("brewery/calendars", "washes take working time", "brew_and_wash"),
        "start[1] >= opens[2] + 2",
        each_slot(lambda slot: slot.start >= 6),
    ),
    "tank downtime": Feature(
        Brewery.model_validate(
            dict(brewery(2)) | {"tanks": [{"name": "T", "capacity": 2, "downtime": [{"start": 4, "end": 6}]}]}
        ),
        *("brewery/tanks", "tanks are empty in downtime", "empty_tanks_for_downtime"),
        "start[1] > down_end[1]",
        each_slot(lambda slot: slot.start > 6),
    ),
    "tardiness": Feature(
        brewery(
            worts=[{"name": "W", "demand": 4, "yeast": "Y", "fermentation": 3, "due": 5}],
            objective="tardiness",
        ),
        *("brewery/objective", "completion", "sum_tardiness"),
        "start[2] > filled[1]",
        each_two_slots(lambda a, b: b.start > a.end),
    ),
}
each_feature = pytest.mark.parametrize("feature", FEATURES.values(), ids=FEATURES)


@pytest.fixture(autouse=True)
def _only_the_quickest_heuristics(monkeypatch):
    monkeypatch.setattr("cpmodels.validation.shop.fitting", lambda _: [DISPATCH])
    monkeypatch.setattr("cpmodels.validation.brewery.WARM_STARTS", [GREEDY])


def findings(feature: Feature, culprit: str) -> str:
    """What is said against the culprit, which has to be the only one."""
    disagreements = validate(feature.problem, 300, workers=1).disagreements
    assert {each.culprit for each in disagreements} == {culprit}
    return "\n".join(each.message for each in disagreements)


def building_of(feature: Feature) -> Any:
    return brewery_building if isinstance(feature.problem, Brewery) else shop_building


@each_feature
def test_a_rule_taken_out_of_minizinc(feature, edit_model):
    edit_model(feature.file, lambda text: re.sub(f'(?s)constraint :: "{feature.constraint}".*?;\n', "", text))
    assert "checker" in findings(feature, "minizinc")


@each_feature
def test_a_wrong_rule_added_to_minizinc(feature, edit_model):
    edit_model(feature.file, lambda text: f"{text}\nconstraint {feature.wrong_text};\n")
    said = findings(feature, "minizinc")
    assert "the model rejects" in said
    assert "it proves" in said


@each_feature
def test_a_rule_taken_out_of_cpsat(feature, monkeypatch):
    blocks = building_of(feature).BLOCKS
    fewer = tuple(block for block in blocks if block.__name__ != feature.block)
    assert len(fewer) == len(blocks) - 1
    monkeypatch.setattr(building_of(feature), "BLOCKS", fewer)
    assert re.search("checker|it failed with|the model values", findings(feature, "cp"))


@each_feature
def test_a_wrong_rule_added_to_cpsat(feature, monkeypatch):
    monkeypatch.setattr(building_of(feature), "BLOCKS", (*building_of(feature).BLOCKS, feature.wrong_block))
    said = findings(feature, "cp")
    assert "the model rejects" in said
    assert "it proves" in said


def test_a_model_that_values_schedules_differently(edit_model):
    edit_model(
        "shop/measures", lambda text: text.replace("(completion[j] - release[j])", "(completion[j] + 1)")
    )
    assert "values the checked schedule of cp at 9, not 7" in findings(FEATURES["overlaps"], "minizinc")
