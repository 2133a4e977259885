import pytest

from cpmodels import InputError, Shop
from cpmodels.formats.names import BENCHMARK_FORMATS
from cpmodels.formats.reading import read
from cpmodels.formats.writing import write_problem
from tests.formats.helpers import faults, routes, saved

SAMPLES = {
    "fjsp": "2\t3\t1.33\n 2  2 1 5 3 4  1 2 7 \n\n1 1 3 2\n",
    "jobshop": "# a comment\n2 3\n0 5 2 4 0 1 -1 -1\n1 7\n",
    "flowshop": "3 2\n0 1 1 2\n0 3 1 4\n0 5 1 6\n",
    "flowshop-setups": "3\n2\n1\t2\t\n3 4\n5 6\n0 1 2\n3 0 4\n5 6 0\n0 7 8\n9 0 10\n11 12 0\n",
    "flowshop-due": "3\n2\n7 8 9\n1 2\n3 4\n5 6\n",
    "taillard": "number of jobs :\n3 2 1873654221 9 8\nprocessing times :\n1 3 5\n2 4 6\n",
    "taillard-jobshop": "Nb of jobs, Nb of Machines\n2 2 11 22 9 8\nTimes\n5 6\n7 8\nMachines\n2 1\n1 2\n",
}
FLOW = {"J1": [{"M1": 1}, {"M2": 2}], "J2": [{"M1": 3}, {"M2": 4}], "J3": [{"M1": 5}, {"M2": 6}]}
FLEXIBLE = {"J1": [{"M1": 5, "M3": 4}, {"M2": 7}], "J2": [{"M3": 2}]}
ROUTES = {
    "fjsp": FLEXIBLE,
    "jobshop": {"J1": [{"M1": 5}, {"M3": 4}, {"M1": 1}], "J2": [{"M2": 7}]},
    "taillard-jobshop": {"J1": [{"M2": 5}, {"M1": 6}], "J2": [{"M1": 7}, {"M2": 8}]},
}


@pytest.mark.parametrize("layout", SAMPLES)
def test_each_layout_is_read_and_recognised(tmp_path, layout):
    path = saved(tmp_path / "p.txt", SAMPLES[layout])
    shop = read(path, layout)
    assert routes(shop) == ROUTES.get(layout, FLOW)
    assert shop.permutation == (layout not in ROUTES)
    assert all((machine.setups is None) == (layout != "flowshop-setups") for machine in shop.machines)
    assert read(path) == shop


def test_machines_may_count_from_0(tmp_path):
    assert routes(read(saved(tmp_path / "p.txt", "2 3\n2 2 0 5 2 4 1 1 7\n1 1 2 2"))) == FLEXIBLE


def test_due_dates_and_setups(tmp_path):
    shop = read(saved(tmp_path / "p.txt", SAMPLES["flowshop-due"]))
    assert [job.due for job in shop.jobs] == [7, 8, 9]
    assert shop.objective.weights == {"tardiness": 1}
    setups = read(saved(tmp_path / "p.txt", SAMPLES["flowshop-setups"])).machines[1].setups
    assert (setups.time("J2", "J3"), setups.time("J3", "J2"), setups.time(None, "J1")) == (10, 12, 0)


def test_setup_matrices_leave_out_what_a_machine_cannot_run(tmp_path):
    text = "2 2 1.5\n1 2 1 5 2 6\n1 1 1 7\n\n1 2\n3 4\n8 1000000\n1000000 1000000\n"
    shop = read(saved(tmp_path / "p.fjs", text))
    assert shop.machines[0].setups.time(shop.jobs[1].family_of(0), shop.jobs[0].family_of(0)) == 3
    assert shop.machines[1].setups.distinct_times() == {8}
    write_problem(shop, tmp_path / "p.fjs")
    assert read(tmp_path / "p.fjs") == shop


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (SAMPLES["flowshop"], "also fits jobshop"),
        ("1 3 1\n1 1 2 5\n", "from 0 or from 1; took 1"),
    ],
)
def test_a_choice_between_readings_is_told(tmp_path, text, told):
    notices = []
    read(saved(tmp_path / "p.txt", text), notice=notices.append)
    assert len(notices) == 1 and told in notices[0]


@pytest.mark.parametrize(
    ("text", "layout", "fault"),
    [
        ("", "fjsp", "line 1: the file is empty"),
        ("2 2\n1 1 1 5\n", "fjsp", "line 2: the file ends before job 2 of 2"),
        ("1 2\n2 1 1 5 2 1\n", "fjsp", "line 2: the line ends within operation 2 of job 1"),
        ("1 2\n1 1 1 5 9\n", "fjsp", "line 2: 1 numbers are left over"),
        ("1 2\n1 1 3 5\n", "fjsp", "line 2: there is no machine 3"),
        ("1 2\n1 2 0 5 2 5\n", "fjsp", "line 2: machines 0 and 2 are both used"),
        ("1 2\n1 2 1 5 1 6\n", "fjsp", "line 2: operation 1 of job 1 has two durations"),
        ("1 2\n\n0 five\n", "jobshop", "line 3: 'five' is not a number"),
        ("1 2\n0 -5\n", "jobshop", "line 2: -5 must not be negative"),
        ("1 2\n0 nan\n", "jobshop", "line 2: nan is NaN"),
        ("1 2\n0 5\n1 5\n", "jobshop", "line 3: expected the end of the file"),
        ("1 2\n1 5 0 5\n", "flowshop", "line 2: job 1 does not visit every machine in order"),
        (SAMPLES["flowshop-setups"][:-4], None, "line 11: expected 3 numbers for the setups on M2"),
        ("1 1\n", "xml", "there is no format named 'xml'"),
    ],
)
def test_a_malformed_file_gets_one_line(tmp_path, text, layout, fault):
    [line] = faults(saved(tmp_path / "p.txt", text), layout)
    assert line.startswith(fault)


def first_operation(shop):
    return shop["jobs"][0]["operations"][0]


def with_supplies(shop):
    shop.update(resources=[{"name": "crew"}], materials=[{"name": "steel", "stock": 9}])
    return shop


# How to give a shop each field that no layout holds.
BEYOND_THE_LAYOUTS = {
    "names": lambda shop: first_operation(shop).update(name="cut"),
    "setup": lambda shop: first_operation(shop).update(setup=1),
    "min_wait": lambda shop: first_operation(shop).update(min_wait=1),
    "earliest_start": lambda shop: first_operation(shop).update(earliest_start=0),
    "latest_start": lambda shop: first_operation(shop).update(latest_start=9),
    "latest_end": lambda shop: first_operation(shop).update(latest_end=9),
    "needs": lambda shop: first_operation(with_supplies(shop)).update(needs={"crew": 1}),
    "consumes": lambda shop: first_operation(with_supplies(shop)).update(consumes={"steel": 1}),
    "produces": lambda shop: first_operation(with_supplies(shop)).update(produces={"steel": 1}),
    "modes": lambda shop: first_operation(shop).update(durations={}, modes=[{"duration": 1}]),
    "jobs.operations.pausable": lambda shop: first_operation(shop).update(pausable=True),
    "setup_needs": lambda shop: with_supplies(shop)["machines"][0].update(setup_needs={"crew": 1}),
    "after": lambda shop: shop["jobs"][0].update(after=["J2"]),
    "route": lambda shop: shop["jobs"][0].update(route="parallel"),
    "weight": lambda shop: shop["jobs"][0].update(weight=2),
    "links": lambda shop: shop.update(links=[{"first": ["J1", 0], "second": ["J2", 0]}]),
    "resources": with_supplies,
    "materials": with_supplies,
    "pausable": lambda shop: shop.update(pausable=True),
    "objective": lambda shop: shop["objective"].update(then=[{"work_in_process": 1}]),
}


@pytest.mark.parametrize("layout", BENCHMARK_FORMATS)
def test_a_field_that_a_layout_cannot_hold_is_refused_by_name(tmp_path, layout):
    plain = read(saved(tmp_path / "p.txt", SAMPLES.get(layout, SAMPLES["flowshop"])), layout)
    for field, add in BEYOND_THE_LAYOUTS.items():
        shop = plain.model_dump(mode="json")
        add(shop)
        with pytest.raises(InputError, match=rf"{layout} cannot hold .*\b{field}\b"):
            write_problem(Shop(**shop), tmp_path / "out.txt", layout)
    assert not (tmp_path / "out.txt").exists()
