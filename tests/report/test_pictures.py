import io
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib
import pytest
from PIL import Image, ImageColor

from cpmodels import InputError, Result, Shop
from cpmodels.api.writing import write
from cpmodels.report.chart import LATE, PALETTE
from cpmodels.report.display import gantt
from cpmodels.report.text import printable
from tests.report import plans


def texts(svg):
    return {node.text for node in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")}


def test_a_shops_picture_names_what_it_shows():
    shown = texts(gantt(*plans.workshop()).svg())
    assert shown >= {"Workshop", "Saw", "Frame", "Tue 2 Mar", "Setup", "Stop", "Due", "Late", "Buffer"}


def test_a_plants_picture_names_operations_pauses_links_and_supplies():
    shown = texts(gantt(*plans.joinery()).svg())
    assert shown >= {"Cut", "Dry", "No machine", "Paused", "Link", "Joiners", "peak 2 of 2", "Oak", "2 to 7"}
    assert any("then cost = 30, then 2 work_in_process = 46" in text for text in shown)


def test_a_pause_takes_less_colour_than_work():
    shop, result = plans.joinery()
    unpaused = shop.model_copy(update={"pausable": False})
    blue = ImageColor.getrgb(PALETTE[0])
    with_pause, without = (
        {colour: count for count, colour in Image.open(io.BytesIO(png)).convert("RGB").getcolors(10**6)}[blue]
        for png in (gantt(shop, result).png(), gantt(unpaused, result).png())
    )
    assert 0.9 * without < with_pause < 0.97 * without


def test_of_many_materials_the_scarcest_are_drawn():
    shop, result = plans.joinery()
    ample = [{"name": f"Screw {index}", "stock": 100} for index in range(70)]
    crowded = Shop(**{**shop.model_dump(), "materials": [*ample, *shop.materials]})
    shown = texts(gantt(crowded, result).svg())
    assert shown >= {"Joiners", "Oak", "Screw 0"} and "Screw 69" not in shown
    assert any("The 60 scarcest" in text for text in shown)


def test_every_activity_of_a_project_is_named_however_short():
    spans = [(2 * index, 2 * index + index % 7) for index in range(120)]
    shop, result = plans.project(spans, [])
    data = shop.model_dump()
    for index, operation in enumerate(data["jobs"][0]["operations"]):
        operation["name"] = f"Activity {index}"
    assert texts(gantt(Shop(**data), result).svg()) >= {f"Activity {index}" for index in range(120)}


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_names_of_resources_stay_text():
    shown = texts(gantt(*plans.awkward_plant()).svg())
    assert shown >= set(map(printable, plans.AWKWARD_NAMES[2:]))


def test_a_brewerys_picture_names_what_it_shows():
    shown = texts(gantt(*plans.brewery()).svg())
    assert shown >= {"House", "T2", "Transfer line", "Stout", "Wash", "Filling", "Fermenting", "Waiting"}


def test_a_notebook_gets_a_png_with_the_jobs_colours():
    picture = Image.open(io.BytesIO(gantt(*plans.workshop())._repr_png_())).convert("RGB")
    colours = {colour for count, colour in picture.getcolors(10**6) if count > 200}
    assert colours >= {ImageColor.getrgb(colour) for colour in (*PALETTE[:2], LATE)}


@pytest.mark.filterwarnings("error::UserWarning")
def test_names_stay_text():
    assert texts(gantt(*plans.awkward()).svg()) >= set(map(printable, plans.AWKWARD_NAMES))


def test_neither_threads_nor_the_users_settings_change_a_picture():
    chart = gantt(*plans.workshop())
    alone = chart.svg()
    with (
        matplotlib.rc_context({"text.usetex": True, "figure.facecolor": "black"}),
        ThreadPoolExecutor() as pool,
    ):
        assert set(pool.map(lambda _: chart.svg(), range(3))) == {alone}
        assert matplotlib.rcParams["text.usetex"]


@pytest.mark.parametrize(("jobs", "machines", "duration"), [(0, 1, 1), (2, 2, 0), (1, 400, 1)])
def test_edge_cases_can_be_drawn(jobs, machines, duration):
    assert "M0" in texts(gantt(*plans.flow_line(jobs, machines, duration)).svg())


@pytest.mark.parametrize(
    ("name", "opening"), [("a.PNG", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.html", b"<!doc")]
)
def test_the_extension_chooses_the_format(tmp_path, name, opening):
    shop, result = plans.workshop()
    write(shop, tmp_path / name, result)
    assert (tmp_path / name).read_bytes().startswith(opening)


@pytest.mark.parametrize(
    ("name", "result", "fault"),
    [
        ("a.png", None, "needs the result"),
        ("a.png", Result(status="unknown"), "no schedule"),
        ("a.pdf", Result(status="unknown"), "must end in"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, name, result, fault):
    with pytest.raises(InputError, match=fault):
        write(plans.workshop()[0], tmp_path / name, result)
    assert not list(tmp_path.iterdir())
