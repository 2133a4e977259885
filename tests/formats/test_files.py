"""Output paths, atomic writes and the commands."""

import json
import os
import shutil
from itertools import pairwise

import pytest

from cpmodels.base.errors import InputError
from cpmodels.cli.app import run
from cpmodels.formats.files import check_output, write_atomically
from cpmodels.formats.reading import read, read_result
from tests.formats.helpers import V1, faults, folder, saved


def test_a_missing_file_is_named(tmp_path):
    assert faults(tmp_path / "absent.json") == ["no such file or directory"]


def test_an_interrupted_write_leaves_the_old_file(tmp_path, monkeypatch):
    def interrupt(_descriptor):
        raise KeyboardInterrupt

    path = saved(tmp_path / "r.json", "old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_atomically(path, b"new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("r.json", "old")]


def test_a_write_keeps_links_and_permissions(tmp_path):
    path, link = saved(tmp_path / "r.json", "old"), tmp_path / "link.json"
    path.chmod(0o600)
    link.symlink_to(path)
    write_atomically(link, b"new")
    assert link.is_symlink() and path.read_text() == "new" and path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("p.json", "is an input"),
        ("sheets/../p.json", "is an input"),
        ("soft.json", "is an input"),
        ("hard.json", "is an input"),
        ("sheets/jobs.csv", "would change the input folder"),
        ("sheets/stops.csv", "would change the input folder"),
        ("other", "is a folder"),
        ("absent/r.json", "there is no folder"),
    ],
)
def test_an_output_that_must_not_be_written(tmp_path, output, cause):
    inputs = [saved(tmp_path / "p.json", "{}"), folder(tmp_path / "sheets", jobs="job")]
    (tmp_path / "soft.json").symlink_to(inputs[0])
    (tmp_path / "hard.json").hardlink_to(inputs[0])
    (tmp_path / "other").mkdir()
    check_output(tmp_path / "r.json", inputs)
    with pytest.raises(InputError, match=cause):
        check_output(tmp_path / output, inputs)


def convert(*arguments):
    return run(["convert", *map(str, arguments)])


@pytest.mark.parametrize("kind", ["shop", "brewery"])
def test_convert_goes_through_every_format(tmp_path, kind):
    chain = [V1 / f"{kind}.json", *(tmp_path / name for name in ("p.xlsx", "p", "p.yml", "p.json"))]
    assert [convert(source, "-o", target) for source, target in pairwise(chain)] == [0] * 4
    assert read(chain[-1]) == read(chain[0])


def test_convert_writes_minizinc_data(tmp_path):
    assert convert(saved(tmp_path / "p.fjs", "1 1\n1 1 1 4711"), "-o", tmp_path / "p.dzn") == 0
    assert "4711" in (tmp_path / "p.dzn").read_text()


def test_convert_spares_its_input(tmp_path, capsys):
    source = shutil.copy(V1 / "shop-sheets" / "operations.csv", tmp_path)
    assert convert(source, "-o", source) == convert(source, "-o", tmp_path) == 2
    assert "holds the input operations.csv" in capsys.readouterr().err


def test_convert_takes_a_result_only_if_it_passes(tmp_path):
    problem, text = V1 / "brewery.json", (V1 / "brewery-result.csv").read_bytes()
    assert convert(saved(tmp_path / "r.csv", text), "--problem", problem, "-o", tmp_path / "r.json") == 0
    assert read_result(tmp_path / "r.json").objective == 48
    saved(tmp_path / "r.csv", text.replace(b"T2", b"T1"))
    assert convert(tmp_path / "r.csv", "--problem", problem, "-o", tmp_path / "r.xlsx") == 1
    assert not (tmp_path / "r.xlsx").exists()


def test_schema_is_printed(capsys):
    assert run(["schema"]) == 0
    assert "yield" in json.loads(capsys.readouterr().out)["$defs"]["Brewhouse"]["properties"]
