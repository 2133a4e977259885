"""Whatever is done to a file, reading it gives a problem or a clear error."""

import json
import random

import pytest
from openpyxl import load_workbook

from cpmodels.base.errors import InputError
from cpmodels.formats.reading import read, read_result
from tests.formats.helpers import INSTANCES, PLANNERS, PROJECTS, V1, folder, saved, workbook
from tests.formats.test_benchmarks import SAMPLES

WORDS = [
    "",
    "0",
    "-1",
    "1e999",
    "nan",
    "9" * 30,
    "x",
    "1,5",
    "1.234",
    "03/04/2027",
    "9999-12-31",
    "0001-01-01",
]
WORDS += ["25:61", "[", '["', "true", "job", "stop", "transfer", "maintenance", "\u0663", "\xb2", "#"]
BYTES = [word.encode() for word in [*WORDS, "\n", " ", '"', ",", ":", "{", "&a", "*a", "\0"]] + [b"\xff"]
VALUES = [*WORDS, None, True, -1, 0.0001, 1e300, 10**400, [], {}, [[]], {"a": {}}, [None], "\ud800"]


def survives(path, problem=None):
    try:
        outcome = read_result(path, problem) if problem else read(path)
    except InputError as error:
        assert error.faults
        assert all(fault.startswith(f"{path}: ") and fault.isprintable() for fault in error.faults)
    else:
        assert outcome.version == 1


def problem_of(name):
    return read(V1 / f"{name.partition('-')[0]}.json") if "result" in name else None


FILES = {f"{layout}.txt": text.encode() for layout, text in SAMPLES.items()}
FILES |= {path.name: path.read_bytes() for path in sorted(V1.glob("[sb]*.*"))}
FILES |= {
    path.name: path.read_bytes() for path in [*sorted(PROJECTS.iterdir()), PLANNERS / "multi-instance.txt"]
}
FILES["orders.csv"] = (INSTANCES / "orders.csv").read_bytes()


@pytest.mark.parametrize("name", FILES)
def test_changed_bytes(tmp_path, name):
    rng, problem, data = random.Random(name), problem_of(name), FILES[name]
    for _ in range(10 if name.endswith("xlsx") else 100):
        at = rng.randrange(len(data))
        rest = data[at + rng.choice([0, 1, 3, 20, len(data)]) :]
        survives(saved(tmp_path / name, data[:at] + rng.choice(BYTES) + rest), problem)


def places(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


@pytest.mark.parametrize("name", [name for name in FILES if name.endswith(".json")])
def test_changed_values(tmp_path, name):
    rng, problem = random.Random(name), problem_of(name)
    for _ in range(300):
        document = json.loads(FILES[name])
        for owner, key in rng.sample(list(places(document)), rng.choice([1, 1, 3])):
            owner[key] = rng.choice(VALUES)
        survives(saved(tmp_path / name, json.dumps(document)), problem)


@pytest.mark.parametrize("name", [name for name in FILES if name.endswith(".xlsx")])
def test_changed_cells(tmp_path, name):
    rng, problem = random.Random(name), problem_of(name)
    original = {page.title: list(page.values) for page in load_workbook(V1 / name)}
    typed = [value for rows in original.values() for row in rows for value in row]
    for turn in range(75):
        sheets = {title: [list(row) for row in rows] for title, rows in original.items()}
        cells = [(row, at) for rows in sheets.values() for row in rows for at in range(len(row))]
        for row, at in rng.sample(cells, rng.choice([1, 1, 4])):
            row[at] = rng.choice(rng.choice([WORDS, typed]))
        if turn % 25 == 0:
            survives(workbook(tmp_path / name, **sheets), problem)
            continue
        lines = {
            title: (";".join(str(v or "") for v in row) for row in rows) for title, rows in sheets.items()
        }
        survives(folder(tmp_path / "p", **{title: "\n".join(rows) for title, rows in lines.items()}), problem)
