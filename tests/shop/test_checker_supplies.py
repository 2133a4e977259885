"""The checker's rules for resources, materials and pauses, and the calendars behind them."""

import pytest

from cpmodels import Shop
from cpmodels.shop.calendars import Calendars
from tests.shop.plant_builders import IN_HOURS, broken, job, off_machine, on, plant, shift, span, verdict

ONE = {"crew": 1}
LUNCH = {"downtime": [span(4, 6)]}


def crew(**fields):
    return [{"name": "crew", **fields}]


def capacities(until, since=0, **fields):
    """The crew's capacity in each hour."""
    calendars = Calendars(Shop(**plant(resources=crew(**fields), **IN_HOURS)))
    levels = calendars.levels("crew", since * 1000, until * 1000)
    return [capacity / 1000 for start, end, capacity in levels for _ in range(start, end, 1000)]


def test_of_overlapping_shifts_the_larger_holds_and_of_downtimes_the_smaller():
    assert capacities(6, capacity=2, shifts=[shift(1, 3), shift(2, 5, capacity=3)]) == [0, 2, 3, 3, 3, 0]
    assert capacities(5, capacity=4, downtime=[span(1, 3, capacity=1), span(2, 4, capacity=5)]) == [
        4,
        1,
        1,
        5,
        4,
    ]


def test_downtime_overrides_a_shift_but_opens_no_time_between_shifts():
    assert capacities(5, shifts=[shift(1, 4)], downtime=[span(0, 2, capacity=3), span(3, 9)]) == [
        0,
        3,
        1,
        0,
        0,
    ]


def test_a_night_shift_runs_across_the_end_of_each_week():
    for monday in (168, 168 * 50):
        assert capacities(monday + 3, since=monday - 3, shifts=[shift(22, 2, ["sun"])]) == [0, 1, 1, 1, 1, 0]


def test_the_closed_times_of_a_machine_and_its_crew_are_joined():
    shop = Shop(**plant(saw=LUNCH, resources=crew(downtime=[span(5, 7), span(8, 12)])))
    assert Calendars(shop).closed("saw", ["crew"], 0, 9000) == [(4000, 7000), (8000, 9000)]
    assert Calendars(shop).open_time("saw", [], 0, 9000) == 7000


def test_what_is_held_fits_in_the_capacity():
    def shared(second):
        modes = [{"duration": 2, "needs": {"crew": second}}]
        jobs = job("A", on("saw", 2, needs={"crew": 0.1})), job("B", {"modes": modes, "needs": {"crew": 0.1}})
        return plant(*jobs, resources=crew(capacity=0.3))

    assert not broken(shared(0.1), A0=(0, 2), B0=(0, 2))
    assert not broken(shared(0.2), A0=(0, 2), B0=(2, 4))
    assert broken(shared(0.101), A0=(0, 2), B0=(1.999, 3.999)) == {"capacity"}


def test_a_capacity_may_drop_while_it_is_held():
    resources = crew(capacity=2, downtime=[span(4, 6, capacity=1)])
    for pausable in (False, True):
        shop = plant(job("A", on("saw", 4, needs={"crew": 2})), resources=resources, pausable=pausable)
        assert not broken(shop, A0=(0, 4))
        assert broken(shop, A0=(3, 7)) == {"capacity"}


def test_empty_work_holds_nothing():
    shop = plant(job("A", on("saw", 2, needs=ONE)), job("B", on("drill", 0, needs=ONE)), resources=crew())
    assert not broken(shop, A0=(0, 2), B0=(1, 1))


def test_holders_that_read_alike_are_told_apart():
    both = job("A", off_machine(2, needs=ONE, name="1"), off_machine(2, needs=ONE), route="parallel")
    shop = plant(both, job("B", off_machine(1, needs=ONE)), resources=crew(capacity=2))
    assert not broken(shop, A0=(0, 2), A1=(0, 2), B0=(2, 3))


def test_a_setter_is_held_for_the_setup_and_an_operator_for_the_work():
    jobs = job("A", on("saw", 2, setup=2)), job("B", on("drill", 2, setup=2, needs=ONE))
    shop = plant(*jobs, saw={"setup_needs": ONE}, resources=crew())
    assert not broken(shop, A0=(0, 2, 4), B0=(0, 2, 4))
    assert broken(shop, A0=(1, 3, 5), B0=(0, 2, 4)) == {"capacity"}


@pytest.mark.parametrize(
    ("times", "rules"),
    [
        ((2, 4), set()),
        ((6, 8), set()),
        ((3, 5), {"closed"}),
        ((3, 7), {"closed"}),
        ((4, 4), set()),
        ((6, 6), set()),
        ((5, 5), {"closed"}),
    ],
)
def test_unbroken_work_keeps_out_of_its_crews_closed_time(times, rules):
    shop = plant(job("A", on("saw", times[1] - times[0], needs=ONE)), resources=crew(**LUNCH))
    assert broken(shop, A0=times) == rules


def test_a_setup_needs_only_its_setter_open_and_work_only_its_operator():
    by_setter = plant(job("A", on("saw", 2, setup=2)), saw={"setup_needs": ONE}, resources=crew(**LUNCH))
    assert not broken(by_setter, A0=(2, 4, 6))
    assert broken(by_setter, A0=(4, 6, 8)) == {"closed"}
    assert not broken(
        plant(job("A", on("saw", 2, setup=2, needs=ONE)), resources=crew(**LUNCH)), A0=(4, 6, 8)
    )


def test_a_need_of_nothing_needs_nothing_open():
    assert not broken(plant(job("A", on("saw", 9, needs={"crew": 0})), resources=crew(**LUNCH)), A0=(0, 9))


def test_unbroken_work_cannot_span_the_one_break_of_a_week_between_its_start_and_end():
    but_wednesday = shift(0, 0, ["mon", "tue", "thu", "fri", "sat", "sun"])
    shop = plant(job("A", on("saw", 260)), saw={"shifts": [but_wednesday]}, **IN_HOURS)
    assert broken(shop, A0=(80, 340)) == {"stop"}


def test_stock_is_taken_at_the_start_and_comes_in_at_the_end():
    modes = [{"duration": 1, "consumes": {"steel": 2}}]
    shop = plant(
        job("A", on("saw", 2, produces={"steel": 1})),
        job("B", {"modes": modes, "consumes": {"steel": 1}}),
        materials=[{"name": "steel", "stock": 1, "deliveries": [{"time": 3, "amount": 1}]}],
    )
    assert not broken(shop, A0=(1, 3), B0=(3, 4))
    assert broken(shop, A0=(0, 2), B0=(2.999, 3.999)) == {"material"}
    assert broken(shop, A0=(2, 4), B0=(3, 4)) == {"material"}


def test_a_setup_consumes_nothing():
    materials = [{"name": "steel", "deliveries": [{"time": 3, "amount": 1}]}]
    shop = plant(job("A", on("saw", 1, setup=3, consumes={"steel": 1})), materials=materials)
    assert not broken(shop | {"setup_mode": "attached"}, A0=(0, 3, 4))


@pytest.mark.parametrize("closed", [{"saw": LUNCH, "resources": crew()}, {"resources": crew(**LUNCH)}])
@pytest.mark.parametrize(
    ("duration", "times", "rules"),
    [
        (3, (2, 7), set()),
        (3, (1, 4), set()),
        (0, (6, 6), set()),
        (3, (3, 6), {"duration", "pause"}),
        (3, (2, 8), {"duration"}),
        (3, (1, 6), {"pause"}),
        (3, (4, 9), {"pause"}),
        (0, (4, 4), {"pause"}),
    ],
)
def test_pausable_work_starts_in_open_time_and_ends_once_it_is_done(closed, duration, times, rules):
    assert broken(plant(job("A", on("saw", duration, needs=ONE)), pausable=True, **closed), A0=times) == rules


def test_an_operation_overrules_the_shop_on_pausing():
    assert not broken(plant(job("A", on("saw", 3, pausable=True)), saw=LUNCH), A0=(2, 7))
    assert broken(plant(job("A", on("saw", 5, pausable=False)), saw=LUNCH, pausable=True), A0=(2, 7)) == {
        "stop"
    }


def test_work_pauses_over_nights_and_weekends():
    shifts = [shift(8, 16, ["mon", "tue", "wed", "thu", "fri"])]
    shop = plant(job("A", on("saw", 81)), saw={"shifts": shifts}, pausable=True, **IN_HOURS)
    assert not broken(shop, A0=(8, 2 * 168 + 9))


@pytest.mark.parametrize(
    ("setup", "times", "rules"),
    [
        (2, (3, 7, 8), set()),
        (2, (2, 6, 7), set()),
        (2, (1, 6, 7), {"setup"}),
        (2, (5, 8, 9), {"pause"}),
        (0, (4, 6, 7), {"pause"}),
    ],
)
def test_a_pausable_setup_begins_as_late_as_it_can(setup, times, rules):
    assert broken(plant(job("A", on("saw", 1, setup=setup)), saw=LUNCH, pausable=True), A0=times) == rules


def test_work_may_start_while_the_setter_is_away():
    shop = plant(
        job("A", on("saw", 1, setup=2)), saw={"setup_needs": ONE}, resources=crew(**LUNCH), pausable=True
    )
    assert not broken(shop, A0=(2, 5, 6))


def test_paused_work_keeps_its_machine_and_its_crew():
    paused = job("A", on("saw", 3, needs=ONE))
    shop = plant(paused, job("B", on("saw", 1)), resources=crew(**LUNCH), pausable=True)
    assert broken(shop, A0=(2, 7), B0=(4, 5)) == {"overlap"}
    shop = plant(paused, job("B", on("drill", 1, needs=ONE)), saw=LUNCH, resources=crew(), pausable=True)
    assert broken(shop, A0=(2, 7), B0=(4, 5)) == {"capacity"}


def test_placed_maintenance_never_interrupts_work():
    saw = {"maintenance_windows": [{"earliest_start": 0, "latest_start": 9, "duration": 1}]}
    shop = plant(job("A", on("saw", 3, needs=ONE)), saw=saw, resources=crew(**LUNCH), pausable=True)
    assert not broken(shop, A0=(2, 7), maintenance=[span(7, 8)])
    assert broken(shop, A0=(2, 7), maintenance=[span(4, 5)]) == {"stop"}


def test_pauses_count_neither_as_setup_time_nor_as_use():
    saw = {"downtime": [span(1, 2), span(4, 6)], "usage_maintenance": {"after": 4, "duration": 1}}
    shop = plant(job("A", on("saw", 3, setup=2)), job("B", on("saw", 1)), saw=saw, pausable=True)
    found = verdict(shop, A0=(0, 3, 8), B0=(8, 9))
    assert found.ok and found.measures["setup_time"] == 2
