"""Conflicts among a plant's waits, links, resources, materials and pauses."""

import pytest

from cpmodels import Shop, solve
from cpmodels.base.budget import Budget
from cpmodels.core.shop.compiling import to_instance
from cpmodels.cpsat.shop.building import build_model
from cpmodels.cpsat.solver import solve_model
from cpmodels.search.shop.conflicts import is_evidently_infeasible
from cpmodels.search.shop.conflicts.easing import without
from cpmodels.search.shop.conflicts.narrowing import narrow
from cpmodels.search.shop.conflicts.remedies import remedies
from cpmodels.search.shop.conflicts.requirements import KINDS, requirements_of
from cpmodels.search.shop.conflicts.trials import try_shop
from cpmodels.search.shop.conflicts.wording import WORDS, causes
from tests.conflicts.test_explaining import DATED, DAY_SHIFT, LET_IT_PAUSE, UNBROKEN, ample, explained
from tests.shop.random_plants import random_plant

LEAST = ", the least that will do"


def step(duration, machine="M", **fields):
    return {"durations": {machine: duration}, **fields}


def job(name, *operations, **fields):
    return {"name": name, "operations": operations, **fields}


def plant(*jobs, machine=None, **fields):
    return Shop(machines=[{"name": "M", **(machine or {})}, {"name": "N"}], jobs=jobs, **fields)


def test_a_material_that_can_never_suffice_is_found_without_a_search():
    jobs = [job(f"J{n}", step(1, consumes={"steel": 2})) for n in range(200)]
    steel = {"name": "steel", "stock": 100, "deliveries": [{"time": 30, "amount": 250.5}]}
    result = solve(plant(*jobs, materials=[steel]), 60)
    assert (result.status, [stage.name for stage in result.stages]) == ("infeasible", ["explain"])
    assert result.conflict.causes == (
        "steel has a stock of 100 and deliveries of 250.5 at 30; the work consumes at least 400, "
        "so it is 49.5 short",
    )
    assert result.conflict.remedies == (f"raise the stock of steel from 100 to 149.5{LEAST}",)


def test_several_materials_that_are_short_are_made_up_together():
    materials = [{"name": "steel"}, {"name": "paint", "stock": 1}]
    conflict = explained(plant(job("A", step(1, consumes={"steel": 2, "paint": 4})), materials=materials))
    assert [cause.split()[0] for cause in conflict.causes] == ["steel", "paint"]
    assert conflict.remedies == (f"raise the stock of steel to 2, and of paint to 4{LEAST}",)


def test_work_cannot_start_on_what_it_hands_back():
    pallets = {"consumes": {"pallets": 3}, "produces": {"pallets": 3}}
    shop = plant(job("A", step(1, name="load", **pallets)), materials=[{"name": "pallets", "stock": 2}])
    conflict = explained(shop)
    assert conflict.causes[0].endswith("operation load of A needs 3 to start, and can find at most 2")
    assert conflict.remedies == (f"raise the stock of pallets from 2 to 3{LEAST}",)


def test_all_work_that_fits_in_no_shift_is_listed():
    late = DAY_SHIFT | {"start": "10:00", "end": "18:00"}
    jobs = [job(f"J{n}", step(8), step(5, name="weld", needs={"welder": 1})) for n in range(15)]
    shop = plant(
        *jobs, machine={"shifts": [DAY_SHIFT]}, resources=[{"name": "welder", "shifts": [late]}], **DATED
    )
    conflict = explained(shop)
    assert conflict.causes == (
        UNBROKEN,
        "welder only works in its shifts, for at most 8 hours at a stretch",
        "M only works in its shifts, for at most 8 hours at a stretch",
        *(f"operation weld of J{n} runs unbroken for 5 hours on M with 1 welder" for n in range(15)),
    )
    assert conflict.remedies == (
        LET_IT_PAUSE,
        "let welder work outside its shifts",
        "let M work outside its shifts",
    )


def test_pauses_do_not_help_where_shifts_never_meet():
    night = {"name": "welder", "shifts": [DAY_SHIFT | {"start": "14:00", "end": "22:00"}]}
    jobs = [job("A", step(1, needs={"welder": 1}))]
    conflict = explained(
        plant(*jobs, machine={"shifts": [DAY_SHIFT]}, resources=[night], pausable=True, **DATED)
    )
    assert conflict.causes[-1] == "operation 0 of A finds no shift in common for 1 hour on M with 1 welder"
    assert "pausable" not in str(conflict)


def test_a_deadline_that_only_a_pause_can_meet():
    conflict = explained(plant(job("A", step(4), deadline=5), machine={"downtime": [{"start": 2, "end": 3}]}))
    assert conflict.causes[1:] == (UNBROKEN, "M is down from 2 to 3")
    assert conflict.remedies[0] == LET_IT_PAUSE


def test_a_crew_that_is_too_small_for_two_limits():
    jobs = [job(name, step(3, name, needs={"crew": 2}, latest_end=4)) for name in "MN"]
    conflict = explained(
        plant(*jobs, job("other", step(1, needs={"crew": 1})), resources=[{"name": "crew", "capacity": 3}])
    )
    assert conflict.causes == (
        "operation 0 of M must end by 4; its job arrives at 0, and it needs 3 on M with 2 crew",
        "operation 0 of N must end by 4; its job arrives at 0, and it needs 3 on N with 2 crew",
        "crew has a capacity of 3",
    )
    assert conflict.remedies == (
        f"raise the capacity of crew from 3 to 4{LEAST}",
        f"let operation 0 of M end as late as 6{LEAST}",
        f"let operation 0 of N end as late as 6{LEAST}",
    )


def test_a_chain_of_a_wait_an_assembly_and_a_link():
    jobs = [job("part", step(1, min_wait=5), step(1)), job("frame", step(1), after=["part"])]
    link = {"first": ["frame", 0], "second": ["test", 0], "min": 2}
    conflict = explained(plant(*jobs, job("test", step(1, "N"), deadline=10), links=[link]))
    assert conflict.causes[1:] == (
        "operation 0 of test starts at least 2 after the end of operation 0 of frame (links[0])",
        "frame waits until part is complete",
        "operation 0 of part is followed by a wait of 5",
    )
    assert conflict.remedies == (
        f"extend the deadline of test by 1, to 11{LEAST}",
        "drop the wait after operation 0 of part",
        "let frame start without part",
        "drop the link from operation 0 of frame to operation 0 of test (links[0])",
    )


def test_every_kind_of_requirement_has_its_words():
    assert tuple(WORDS) == KINDS


def has_schedule(shop):
    """By the model alone, without the shortcuts of a trial."""
    model = build_model(to_instance(shop), Budget.of(60))
    model.cp.clear_objective()
    return solve_model(model.cp, Budget.of(60)).status != "infeasible"


@pytest.mark.parametrize("seed", range(16))
def test_a_conflict_is_infeasible_and_needs_each_of_its_requirements(seed):
    shop = random_plant(seed, jobs=3)
    if has_schedule(shop):
        assert not is_evidently_infeasible(shop, to_instance(shop))
        return
    subset = narrow(shop, ample())
    rest = set(requirements_of(shop)) - set(subset.requirements)
    assert subset.proved and subset.irreducible
    assert not has_schedule(without(shop, rest))
    assert all(try_shop(without(shop, {*rest, each}), ample()).schedule for each in subset.requirements)
    assert len(list(causes(shop, subset))) >= len(subset.requirements) > 0
    assert all(remedies(shop, subset, ample()))
    assert explained(shop).causes
