"""JSON, YAML, the schema, and the version 1 files that every release must open."""

import json
from pathlib import Path

import pytest
from pydantic import BaseModel

import cpmodels.formats
from cpmodels.formats.reading import read, read_result
from cpmodels.formats.schema import schema_json
from cpmodels.formats.writing import result_json
from cpmodels.results.checking import check
from tests.formats.helpers import V1, faults, routes, saved


@pytest.mark.parametrize("form", [".yaml", ".xlsx", "-sheets"])
@pytest.mark.parametrize("kind", ["shop", "brewery"])
def test_version_1_problems_open(kind, form):
    assert read(V1 / f"{kind}{form}") == read(V1 / f"{kind}.json")


@pytest.mark.parametrize("form", [".json", ".xlsx", ".csv"])
@pytest.mark.parametrize(("kind", "makespan"), [("shop", 7.5), ("brewery", 48)])
def test_version_1_results_open(kind, makespan, form):
    problem = read(V1 / f"{kind}.json")
    result = read_result(V1 / f"{kind}-result{form}", problem)
    verdict = check(problem, result)
    assert verdict.ok
    assert verdict.measures["makespan" if kind == "shop" else "transfer_end"] == makespan
    assert result.status == ("feasible" if form == ".csv" else "optimal")


@pytest.mark.parametrize("kind", ["shop", "brewery"])
def test_a_result_is_written_as_version_1_wrote_it(kind):
    problem, path = read(V1 / f"{kind}.json"), V1 / f"{kind}-result.json"
    assert json.loads(result_json(problem, read_result(path))) == json.loads(path.read_bytes())


def models_in(value):
    if isinstance(value, BaseModel):
        yield value
        value = tuple(dict(value).values())
    for item in value if isinstance(value, tuple) else ():
        yield from models_in(item)


def test_the_version_1_files_use_every_field():
    opened = [(read_result if "result" in path.name else read)(path) for path in V1.parent.glob("v1*/*.json")]
    models = list(models_in(tuple(opened)))
    used = {(type(model), field) for model in models for field in model.model_fields_set}
    assert used == {(type(model), field) for model in models for field in type(model).model_fields}


def test_the_shipped_schema_is_current():
    shipped = Path(cpmodels.formats.__file__).with_name("problem.schema.json")
    assert json.loads(shipped.read_bytes()) == json.loads(schema_json()), f"run: cpmodels schema -o {shipped}"


def test_a_file_may_name_its_schema(tmp_path):
    assert read(saved(tmp_path / "p.json", '{"$schema": "s.json", "machines": [], "jobs": []}')).jobs == ()


def test_all_faults_come_at_once(tmp_path):
    jobs = [
        {"name": "A", "operations": [{"durations": {"M": -1}}], "deu": 3, "dedline": 3},
        {"name": "A", "operations": [{"durations": {"N": "long"}}], "due": "2027-03-04"},
    ]
    path = saved(tmp_path / "p.json", json.dumps({"machines": [{"name": "M"}], "jobs": jobs}))
    assert faults(path) == [
        "jobs[0].operations[0].durations.M: must not be negative",
        "jobs[0].deu: unknown field; did you mean 'due'?",
        "jobs[0].dedline: unknown field; did you mean 'deadline'?",
        "jobs[1].operations[0].durations.N: must be a number, not 'long'",
        "jobs[1].due: 2027-03-04 00:00 is a date, which needs the plan's `start` and `time_unit`",
        "jobs[1].name: 'A' is already the name of jobs[0]",
        "jobs[1].operations[0].durations: there is no machine named 'N'",
    ]


@pytest.mark.parametrize(
    ("name", "text", "fault"),
    [
        ("p.json", '{"jobs": [\n', "line 2, column 1: not valid JSON: the file ends too soon"),
        ("p.json", "[]", "line 1: a problem is a set of fields"),
        ("p.json", '{"machines": []}', "jobs: is missing"),
        ("p.json", '{"jobs": [], "machines": [], "jobs": []}', "jobs: is a duplicate key"),
        ("p.json", '{"jobs": [], "machines": [], "feed_buffer": NaN}', "feed_buffer: is NaN"),
        ("p.json", '{"jobs": [], "machines": [], "feed_buffer": 1e999}', "feed_buffer: is infinite"),
        ("p.json", '{"version": 2, "crews": []}', "version: the file has version 2, which is newer"),
        ("p.json", '{"status": "optimal"}', "this is a result, not a problem"),
        ("p.yaml", "jobs: []\nmachines: []\njobs: []", "line 3, column 1: 'jobs' is a duplicate key"),
        ("p.yaml", "jobs: []\nmachines: []\nfeed_buffer: .inf", "feed_buffer: is infinite"),
        ("p.yaml", "jobs: !!python/name:os.getcwd", "line 1, column 7: the tag"),
        ("p.yaml", "jobs: &a [*a]", "line 1, column 11: the alias *a has no finished anchor"),
        ("p.yaml", "jobs: []\n---\njobs: []", "line 2, column 1: a second document"),
        ("p.xlsx", "job,machine", "this is not an .xlsx workbook"),
    ],
)
def test_each_fault_has_its_own_message(tmp_path, name, text, fault):
    [line] = faults(saved(tmp_path / name, text))
    assert line.startswith(fault)


def test_yaml_keeps_names_as_text_and_follows_anchors(tmp_path):
    text = """
machines: [{name: no}, {name: 010}, {name: name}]
jobs:
  - &first {name: 1.10, due: 010, operations: [{durations: {no: 1, 010: 2.5, name: 3}}]}
  - {<<: *first, name: 2027-03-04}
"""
    shop = read(saved(tmp_path / "p.txt", text))
    assert routes(shop) == {name: [{"no": 1, "010": 2.5, "name": 3}] for name in ("1.10", "2027-03-04")}
    assert shop.jobs[1].due == 10


def test_families_that_may_be_misspelt_are_told(tmp_path):
    text = """
machines: [{name: M, setups: {initial: {oak: 1, ash: 2}}}]
jobs: [{name: oak, operations: [{durations: {M: 1}}]}, {name: Ash, operations: [{durations: {M: 1}}]}]
"""
    notices = []
    read(saved(tmp_path / "p.yaml", text), notice=notices.append)
    assert "'ash' have no effect" in notices[0] and "'Ash' gets no setups" in notices[1]
