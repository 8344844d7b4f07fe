"""Awkward paths, and what Windows does differently, imitated here."""

import io
import os
import subprocess
import sys
from pathlib import Path

import dagster as dg
import pytest
import yaml

from pipelines import instance
from pipelines.console import print_rows
from tests.driver import Fertempo
from warehouse import files
from warehouse.storage._archive import Manifest, Source, find_source
from warehouse.storage._home import Home

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("name", ["why?", "caf\udce9"])
def test_a_home_that_duckdb_cannot_use_is_refused_before_it_is_made(tmp_path, name):
    assert "Name another --home" in Fertempo(tmp_path / name, None).refused("refresh")
    assert list(tmp_path.iterdir()) == []


def test_dagsters_settings_hold_in_a_home_with_brackets_or_escapes(tmp_path):
    home = Home(tmp_path / "x [1] %41")
    with home.writing():
        with instance.open_instance(home) as opened:
            assert (opened.telemetry_enabled, opened.nux_enabled) == (False, False)
        with dg.DagsterInstance.from_ref(dg.deserialize_value(instance.served_instance(home))) as served:
            assert (served.telemetry_enabled, served.nux_enabled) == (False, False)
    assert list(tmp_path.iterdir()) == [home.root]
    assert (home.dagster / "history" / "runs.db").stat().st_size


def test_dagsters_settings_are_the_same_wherever_they_stand():
    for path in (ROOT / "dagster.yaml", ROOT / "pipelines" / "dagster.yaml"):
        assert not path.is_symlink()
        assert yaml.safe_load(path.read_text(encoding="utf-8")) == instance._SETTINGS


@pytest.mark.parametrize("held_for", [0, 2, 99])
def test_replacing_a_file_that_is_read_only_or_open_as_on_windows(tmp_path, monkeypatch, held_for):
    path, tries, rename = tmp_path / "fertility.duckdb", [], Path.replace
    path.write_text("old")
    path.chmod(0o444)

    def as_windows(draft, target):
        tries.append(target)
        if not target.stat().st_mode & 0o200 or len(tries) <= held_for:
            raise PermissionError(13, "Access is denied")
        return rename(draft, target)

    monkeypatch.setattr(Path, "replace", as_windows)
    monkeypatch.setattr(files.time, "sleep", lambda _: None)
    if held_for < 99:
        files.write_whole(path, "new")
        assert path.read_text() == "new"
    else:
        with pytest.raises(PermissionError, match="Close any program"):
            files.write_whole(path, "new")
        assert (path.read_text(), path.stat().st_mode & 0o222, list(tmp_path.iterdir())) == ("old", 0, [path])


def test_csv_is_utf_8_whatever_the_consoles_code_page(monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", newline="\r\n", write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    print_rows("csv", ["name"], [["Łódź"]])
    assert console.buffer.getvalue() == "name\nŁódź\n".encode()


def test_no_file_is_read_in_the_machines_own_encoding(loaded):
    strict = {**os.environ, "PYTHONWARNDEFAULTENCODING": "1", "PYTHONWARNINGS": "error::EncodingWarning"}
    for arguments in (("status",), ("refresh",), ("--help",)):
        done = subprocess.run(
            loaded.command(*arguments), env=strict | {"PYTHONIOENCODING": "cp1252"}, capture_output=True
        )
        assert done.returncode == 0, done.stderr


def test_a_source_is_found_however_its_name_is_spelt():
    source = Source("0" * 64, "inbox/Co\u0302te.csv", "")
    for name in ("Côte.csv", "inbox\\Côte.csv"):
        assert find_source(Manifest((source,)), name) is source
