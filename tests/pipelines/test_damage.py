"""Damage to any file of a home is noticed, and the next refresh heals it or names the remedy."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from benchmarks.faults import DAMAGE, damage
from pipelines import ui
from tests.driver import simulated_release
from warehouse.errors import FertempoError
from warehouse.loading._request import Request
from warehouse.storage._archive import read_manifest
from warehouse.storage._integrity import archive_faults
from warehouse.storage._state import update_state
from warehouse.storage._store import Store
from warehouse.tables.registry import TABLES

each_kind = pytest.mark.parametrize("kind", DAMAGE)
HISTORY = ("history/runs.db", "history/runs/index.db", "schedules/schedules.db")


@each_kind
def test_damage_to_each_file_of_the_archive_is_told_with_its_remedy(loaded, kind):
    for path in sorted(path for path in loaded.home.archive.rglob("*") if path.is_file() and path.name != "FORMAT"):
        whole = path.read_bytes()
        damage(path, kind)
        status = loaded("status")
        assert (status.status, status.out[:7]) == (1, "DAMAGED"), path
        with pytest.raises(FertempoError, match=f"{path.name[:8]}.*[Rr]estore .* from a backup"):
            loaded.take_in(Request())
        path.write_bytes(whole)
    loaded.ok("status")


def test_a_refresh_with_nothing_new_still_looks_at_the_archive(loaded):
    lost = next((loaded.home.archive / "results").iterdir())
    lost.unlink()
    assert f"fertempo forget {lost.name}" in loaded.refused("refresh")


def test_a_manifest_that_is_still_valid_json_is_damaged_too(loaded):
    path = loaded.home.archive / "manifest.json"
    path.write_text(path.read_text().replace('"options": {}', '"options": {"years": [1990, 2000]}', 1))
    assert "no longer matches its checksum" in loaded("status").out


def test_a_damaged_format_marker_may_be_deleted(loaded):
    marker = loaded.home.archive / "FORMAT"
    expected = marker.read_text()
    damage(marker, "junk")
    assert "delete it" in loaded.refused("refresh")
    marker.unlink()
    assert loaded.ok("refresh").out.startswith("Nothing new")
    assert marker.read_text() == expected


@each_kind
@pytest.mark.parametrize("name", ["fertility.duckdb", "report.html", "state.json"])
def test_damage_to_what_is_made_again_is_told_and_starts_a_run(loaded, name, kind):
    damage(loaded.home.root / name, kind)
    if (name, kind) != ("state.json", "overwritten"):  # one byte of it may mean nothing
        status = loaded("status")
        assert status.status == 1
        assert status.out.startswith(("DAMAGED", "MISSING", "UNKNOWN"))
        assert loaded.would_run("refresh")
    assert loaded("status").err == ""


def test_a_warehouse_without_a_recorded_checksum_is_read_through(loaded):
    update_state(loaded.home, outputs={})  # as an earlier version left it
    loaded.ok("status")
    damage(loaded.home.published, "overwritten")
    assert loaded("status").out.startswith("DAMAGED")
    assert "`fertempo refresh` makes it again" in loaded.refused("sql", "from period_fertility")


@each_kind
@pytest.mark.parametrize("left_open", [False, True])
def test_a_damaged_build_database_opens_empty(loaded, kind, left_open):
    damage(loaded.home.work / "build.duckdb", kind)
    if left_open:
        (loaded.home.work / "build.sha256").unlink()
    with closing(Store(loaded.home)) as store:
        assert store.ledger == {}


def test_a_sound_build_database_that_a_kill_left_open_is_kept(loaded):
    (loaded.home.work / "build.sha256").unlink()
    with closing(Store(loaded.home)) as store:
        assert len(store.read(TABLES["rates"]).frame) == loaded.one("select count(*) from rates")


@pytest.mark.parametrize(("name", "kind"), list(zip(HISTORY, ("cut", "zeroed", "junk"), strict=True)))
def test_the_ui_starts_on_a_new_history_if_the_old_is_damaged(loaded, name, kind, capsys):
    damage(loaded.home.dagster / name, kind)
    ui._instance(loaded.home)
    assert "history of runs was damaged" in capsys.readouterr().err
    assert loaded.runs() == []


def test_junk_inside_a_sound_history_is_set_aside_by_the_run_that_meets_it(loaded, tmp_path):
    with closing(sqlite3.connect(loaded.home.dagster / HISTORY[0])) as database, database:
        database.execute("update runs set status = 'STARTED', run_body = 'junk'")
    result = loaded("refresh", tmp_path / "absent")
    assert "history of runs was damaged" in result.err
    assert "no such file" in result.err  # the run itself went ahead
    assert len(loaded.runs()) == 1


def test_one_refresh_heals_all_that_can_be_made_again(loaded, two_places, tmp_path):
    home = loaded.home
    original = simulated_release(tmp_path / "first", 2020) / "asfrRR.txt"
    shutil.copy(original, home.inbox)
    source = next(source for source in read_manifest(home).sources if source.file.endswith("/asfrRR.txt"))
    for path in (home.work / "build.duckdb", home.report, home.archive / "sources" / source.checksum):
        damage(path, "overwritten")
    for path in (home.published, home.root / "state.json", *(home.dagster / name for name in HISTORY)):
        damage(path, "zeroed")
    damage(home.dagster / "dagster.yaml", "junk")
    loaded.ok("refresh")
    assert loaded.contents() == two_places.contents()
    assert archive_faults(home, read_manifest(home)) == []
    loaded.ok("status")
