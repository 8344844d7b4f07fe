"""The ledger's guard, the settings and the stored format."""

import shutil
from datetime import UTC, datetime
from pathlib import Path

import pytest

from warehouse.errors import FertempoError
from warehouse.storage import _migrations as migrations
from warehouse.storage._archive import read_manifest, write_manifest
from warehouse.storage._home import Home
from warehouse.storage._publish import publishable
from warehouse.storage._settings import TEMPLATE, Settings, read_settings
from warehouse.storage._state import read_state, update_state
from warehouse.storage._store import Entry

PARENT = Entry("recipe", {}, {"North": "1"}, "passed")
RECIPES = {"rates": "recipe", "acf": "recipe"}


@pytest.mark.parametrize(
    ("child", "objection"),
    [
        (None, "has not been built"),
        (Entry("recipe", {"rates": PARENT.version}, {}, "failed"), "failed a blocking check"),
        (Entry("recipe", {"rates": PARENT.version}, {}, "pending"), "has not been checked"),
        (Entry("older", {"rates": PARENT.version}, {}, "passed"), "other code or settings"),
        (Entry("recipe", {"rates": "earlier"}, {}, "passed"), "is stale: rates has changed"),
    ],
)
def test_the_ledger_refuses_a_table_unless_it_is_optional(child, objection):
    ledger = {"rates": PARENT} | ({"acf": child} if child else {})
    with pytest.raises(FertempoError, match=f"acf .*{objection}"):
        publishable(RECIPES, ledger)
    assert publishable(RECIPES, ledger, optional=["acf"]) == {"rates"}


def test_the_template_shows_valid_settings(tmp_path):
    path = tmp_path / "fertempo.toml"
    path.write_text(TEMPLATE)
    assert read_settings(path) == Settings()
    path.write_text("\n".join(line[2:] for line in TEMPLATE.splitlines() if " = " in line))
    assert read_settings(path) == Settings(
        fit_spans=((1960, 2008), (1975, 2008)),
        break_years={"CZE": (1990,)},
        quantum_path={"ITA": ((2030, 1.3), (2045, 1.6))},
    )


@pytest.mark.parametrize(
    "line",
    [
        'cron = "yearly"',
        'cron = "0 0 31 2 *"',
        'timezone = "Mars/Olympus"',
        "grace_hours = -1",
        "infertility_ages = [45, 33]",
        "infertility_ages = [0, 1]",
        "infertility_ages = [0, 45]",
        'providers = ["wpp"]',
        "quantum_path = { ITA = { 2030 = 0 } }",
        "fit_spans = [1960, 2008]",
        "break_years = [1990]",
        "break_year = { CZE = 1990 }",
    ],
)
def test_a_wrong_setting_names_the_file_and_itself(tmp_path, line):
    (tmp_path / "fertempo.toml").write_text(line)
    with pytest.raises(FertempoError, match=f"fertempo.toml: .*{line.split()[0]}"):
        Home(tmp_path).settings()


def test_the_due_time_is_in_the_time_zone():
    settings = Settings(cron="0 6 1 9 *", timezone="Asia/Tokyo")
    assert settings.last_due(datetime(2026, 8, 31, 20, 59, tzinfo=UTC)) == datetime(2025, 8, 31, 21, tzinfo=UTC)
    assert settings.last_due(datetime(2026, 8, 31, 21, 1, tzinfo=UTC)) == datetime(2026, 8, 31, 21, tzinfo=UTC)


def test_every_older_format_has_its_step():
    assert sorted(migrations.MIGRATIONS) == list(range(1, migrations.FORMAT_VERSION))


def test_only_a_migration_raises_the_format_and_it_keeps_what_was_written_meanwhile(tmp_path):
    home = Home(tmp_path)
    shutil.copytree(Path(__file__).with_name("archives") / "1", home.archive)
    (tmp_path / "state.json").write_text('{"succeeded_at": "2020-01-01 00:00:00"}')
    theirs = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    fewer = read_manifest(home).with_sources([])
    with home.writing():
        write_manifest(home, fewer)
        update_state(home, failure="No.")
    assert {path: path.read_bytes() for path in theirs} == theirs

    (home.archive / "FORMAT").write_text(f"{migrations.FORMAT_VERSION}\n")  # as a kill in a migration leaves it
    assert (read_manifest(home), read_state(home).failure) == (fewer, "No.")
    with home.writing():
        assert (read_manifest(home), read_state(home).succeeded_at) == (fewer, "2020-01-01 00:00:00")
    assert not list(tmp_path.rglob("*.after-*"))
    path = home.archive / "manifest.json"
    path.write_text(path.read_text().replace("2016", "2017"))
    with pytest.raises(FertempoError, match="no longer matches"):
        read_manifest(home)


def test_what_the_earlier_release_writes_after_a_failed_upgrade_counts(tmp_path):
    home = Home(tmp_path)
    shutil.copytree(Path(__file__).with_name("archives") / "1", home.archive)
    write_manifest(home, read_manifest(home).with_sources([]))
    path = home.archive / "manifest.json"
    path.write_text(path.read_text().replace('"file": "', '"file": "theirs-'))
    migrations.migrate(home.archive)
    assert [source.file[:7] for source in read_manifest(home).sources] == ["theirs-"] * 3
