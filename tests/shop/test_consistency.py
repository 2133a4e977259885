"""A plant that contradicts itself is refused, with the path of the field at fault."""

import itertools
import random

import pytest

from cpmodels import InputError
from cpmodels.formats.documents import to_problem
from cpmodels.shop.consistency import likely_slips
from tests.shop.plant_builders import IN_HOURS, job, link, off_machine, on, plant, shift, span

A, B = job("A", on("saw", 2, name="cut"), on("drill", 3)), job("B", on("drill", 1))
CREW = [{"name": "crew", "capacity": 2}]
FIRST = "jobs[0].operations[0]"


def faults(shop):
    try:
        to_problem(shop)
    except InputError as error:
        return list(error.faults)
    return []


def with_modes(*modes, **fields):
    return plant(job("A", {"modes": [{"duration": 1, **mode} for mode in modes], **fields}), resources=CREW)


UNKNOWN_NAMES = {
    "jobs[1].after: there is no job named 'C'": plant(A, B | {"after": ["C"]}),
    "links[0].first: there is no job named 'C'": plant(A, links=[link("C0", "A0")]),
    "links[0].second: job 'A' has no operation 2, only 0 to 1": plant(A, B, links=[link("B0", "A2")]),
    "links[0].first: job 'A' has no operation named '1'": plant(
        A, B, links=[{"first": ["A", "1"], "second": ["B", 0]}]
    ),
    f"{FIRST}.needs: there is no resource named 'x'": plant(job("A", on("saw", 1, needs={"x": 1}))),
    f"{FIRST}.consumes: there is no material named 'crew'": with_modes({}, consumes={"crew": 1}),
    f"{FIRST}.produces: there is no material named 'x'": with_modes({}, produces={"x": 1}),
    f"{FIRST}.modes[1].machine: there is no machine named 'x'": with_modes({}, {"machine": "x"}),
    f"{FIRST}.modes[1].needs: there is no resource named 'x'": with_modes({}, {"needs": {"x": 1}}),
    f"{FIRST}.modes[0].consumes: there is no material named 'x'": with_modes({"consumes": {"x": 1}}),
    "machines[0].setup_needs: there is no resource named 'x'": plant(A, saw={"setup_needs": {"x": 1}}),
}
REPEATED_NAMES = {
    "resources[1].name: 'crew' is already": plant(A, resources=CREW * 2),
    "materials[1].name: 'steel' is already": plant(A, materials=[{"name": "steel"}] * 2),
    "jobs[0].operations[1].name: 'cut' is already": plant(job("A", *[on("saw", 1, name="cut")] * 2)),
}
CYCLES = {
    "jobs[0].after: a cycle: 'A' is after 'A'": plant(A | {"after": ["A"]}),
    "jobs[0].after: a cycle: 'A' is after 'C', which is after 'B', which is after 'A'": plant(
        A | {"after": ["C"]}, B | {"after": ["A"]}, job("C", on("saw", 1), after=["B"])
    ),
    "links[0]: links an operation to itself": plant(A, links=[{"first": ["A", "cut"], "second": ["A", 0]}]),
    "links[0]: a cycle: ": plant(A, links=[link("A1", "A0")]),
    "links[1]: a cycle with links[0]: ": plant(A, B, links=[link("A1", "B0"), link("B0", "A0")]),
    "links[0]: a cycle with jobs[1].after: ": plant(A, B | {"after": ["A"]}, links=[link("B0", "A0")]),
    "links[0]: a cycle: operation ": plant(A, links=[link("A1", "A0", min=-4.999)]),
}
EXCESSIVE_NEEDS = {
    f"{FIRST}.needs: needs 2.001 of 'crew', whose capacity is never more than 2": with_modes(
        {}, needs={"crew": 2.001}
    ),
    f"{FIRST}.modes[0].needs: needs 3 of 'crew'": with_modes({"needs": {"crew": 2}}, needs={"crew": 1}),
    "machines[0].setup_needs: needs 3 of 'crew'": plant(A, saw={"setup_needs": {"crew": 3}}, resources=CREW),
    f"{FIRST}.needs: needs 2 of 'crew', whose capacity is never more than 1": with_modes(
        {}, needs={"crew": 2}
    )
    | IN_HOURS
    | {"resources": [CREW[0] | {"shifts": [shift(6, 14, capacity=1)]}]},
}
OTHER_FAULTS = {
    "links[0].same_machine: no machine can do both": plant(A, B, links=[link("A0", "B0", same_machine=True)]),
    "links[0].first[1]: must be an operation's name, or its index": plant(
        A, B, links=[{"first": ["A", -1], "second": ["B", 0]}]
    ),
    f"{FIRST}.latest_start: is before its earliest_start": with_modes({}, earliest_start=2, latest_start=1),
    f"{FIRST}.latest_end: is before its earliest_start": with_modes({}, earliest_start=2, latest_end=1),
    f"{FIRST}: has both `durations` and `modes`": with_modes({}, durations={"saw": 1}),
    f"{FIRST}: an operation needs at least one machine": with_modes(),
    "resources[0].shifts: shifts need the plan's `start`": plant(
        A, resources=[{"name": "crew", "shifts": [shift(6, 14)]}]
    ),
    "objective.then[0].tardiness: this measure needs due dates": plant(
        A, objective={"then": [{"tardiness": 1}]}
    ),
    "objective.then: in each sum, at least one measure": plant(A, objective={"then": [{"cost": 0}]}),
}
REFUSED = UNKNOWN_NAMES | REPEATED_NAMES | CYCLES | EXCESSIVE_NEEDS | OTHER_FAULTS

ACCEPTED = {
    "a cycle of length 0": plant(A, links=[link("A1", "A0", min=-5)]),
    "starting together": plant(
        A, B, links=[link("A0", "B0", kind="start-start"), link("B0", "A0", kind="start-start")]
    ),
    "a link back without a limit": plant(A, links=[link("A1", "A0", min=None)]),
    "a link against the listed order of an open job": plant(
        A | {"route": "any_order"}, links=[link("A1", "A0")]
    ),
    "work that may pause to span a longer one": plant(
        A, B, links=[link("B0", "A0", kind="start-start"), link("A0", "B0", kind="end-end")], pausable=True
    ),
    "one name in two jobs": plant(A, A | {"name": "B"}),
    "a need of the whole capacity": with_modes({}, needs={"crew": 2}),
    "a mode that needs too much beside one that fits": with_modes({"needs": {"crew": 3}}, {}),
    "a need that only extra hands can meet": with_modes({}, needs={"crew": 3})
    | {"resources": [CREW[0] | {"downtime": [span(5, 9, capacity=3)]}]},
    "a pinned start": with_modes({}, earliest_start=2, latest_start=2),
    "no machines": {"jobs": [job("A", off_machine(1))]},
}


@pytest.mark.parametrize("fault", REFUSED)
def test_a_fault_names_its_field(fault):
    [line] = faults(REFUSED[fault])
    assert line.startswith(fault)


@pytest.mark.parametrize("case", ACCEPTED)
def test_what_only_looks_like_a_fault(case):
    assert faults(ACCEPTED[case]) == []


def test_if_no_mode_fits_each_is_named():
    lines = faults(with_modes({"needs": {"crew": 3}}, {"needs": {"crew": 4}}))
    assert [line.partition(":")[0] for line in lines] == [f"{FIRST}.modes[{k}].needs" for k in (0, 1)]


def test_links_are_refused_exactly_if_no_times_can_keep_them():
    rng, outcomes = random.Random(0), set()
    for _ in range(150):
        durations = {name: rng.randint(0, 2) for name in "ABC"}
        lags = [
            (*rng.sample("ABC", 2), rng.choices(["start", "end"], k=2), rng.randint(-2, 1)) for _ in range(4)
        ]
        links = [link(f"{a}0", f"{b}0", kind="-".join(events), min=least) for a, b, events, least in lags]
        lines = faults(
            plant(*(job(name, off_machine(time)) for name, time in durations.items()), links=links)
        )
        plans = (
            {name: {"start": at, "end": at + durations[name]} for name, at in zip("ABC", starts, strict=True)}
            for starts in itertools.product(range(7), repeat=3)
        )
        can_be_kept = any(
            all(plan[b][second] - plan[a][first] >= least for a, b, (first, second), least in lags)
            for plan in plans
        )
        assert can_be_kept == (not lines) and all(line.startswith("links[") for line in lines)
        outcomes.add(can_be_kept)
    assert outcomes == {True, False}


def test_new_points_in_time_may_be_dates():
    at = "2027-03-01T{:02}:00".format
    shop = to_problem(
        plant(
            job("A", on("saw", 1, earliest_start=at(1), latest_start=at(2), latest_end=at(3))),
            resources=[{"name": "crew", "downtime": [span(at(4), at(5))]}],
            materials=[{"name": "steel", "deliveries": [{"time": at(6), "amount": 1}]}],
            **IN_HOURS,
        )
    )
    operation, [stop] = shop.jobs[0].operations[0], shop.resources[0].downtime
    assert (operation.earliest_start, operation.latest_start, operation.latest_end) == (1, 2, 3)
    assert (stop.start, stop.end, shop.materials[0].deliveries[0].time) == (4, 5, 6)


@pytest.mark.parametrize(
    ("shop", "told"),
    [
        (
            plant(job("A", on("saw", 1, min_wait=1), on("saw", 1), route="parallel")),
            "the waits of 'A' have no",
        ),
        (with_modes({"cost": 1}), "does not weigh `cost`"),
        (plant(A | {"weight": 2}), "for tardiness, set `tardiness_weight`"),
        (with_modes({}, setup=1), "the setup of operation 0 of A has no effect"),
    ],
)
def test_a_field_without_effect_is_told(shop, told):
    [notice] = likely_slips(to_problem(shop))
    assert told in notice
