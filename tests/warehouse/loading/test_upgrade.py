"""Files of an older format keep their rows and names. The homes are the releases' own work: never rewrite them."""

import re
import shlex
import tarfile
from pathlib import Path
from unittest import mock

import pytest

from benchmarks import upgrades
from warehouse.errors import FertempoError
from warehouse.loading._request import Request
from warehouse.releases._catalog import Catalog, Reader
from warehouse.storage._archive import archived_copy, find_source, read_manifest
from warehouse.storage._migrations import FORMAT_VERSION, stored_format

HOMES = Path(__file__).with_name("homes")
STOPPED = Path(__file__).parents[2] / "released" / "homes" / "7480210-stopped-by-405b6e5.tar.xz"
AS_LOADED = {"Fin", "Fir", "Mal", "Men", "NOR", "Orders", "Pro", "Reached", "SWE", "Unpaired"}


def unpack(fertempo, packed, only="home"):
    with tarfile.open(packed) as archive:
        members = [member for member in archive if member.name.startswith(only)]
        archive.extractall(fertempo.home.root.parent, members, filter="data")
    return fertempo


def caveats(home):
    """By population, from the kept readings alone."""
    with mock.patch("warehouse.releases._catalog.read_source", side_effect=AssertionError):
        catalog = Catalog.of(read_manifest(home).sources, Reader(home))
    return {code: {note.caveat for each in own for note in each.notes} for code, own in catalog.releases.items()}


def copy_of(home, name):
    manifest = read_manifest(home)
    return archived_copy(home, find_source(manifest.with_sources(manifest.sources + manifest.withdrawn), name).checksum)


@pytest.mark.parametrize("packed", [HOMES / "7480210.tar.xz", STOPPED], ids=["as written", "stopped"])
def test_the_archive_alone_gives_the_first_releases_names_and_only_misreads_are_marked(fertempo, packed):
    unpack(fertempo, packed, "home/archive").take_in(Request())
    found = caveats(fertempo.home)
    assert set(found) == AS_LOADED
    assert {code for code, own in found.items() if "misread" in own} == {"Men", "Reached"}


def test_what_the_second_release_published_stays_unless_it_renamed_a_population_wrongly(fertempo):
    told = unpack(fertempo, HOMES / "7480210-refreshed-by-405b6e5.tar.xz").take_in(Request())
    found = caveats(fertempo.home)
    assert set(found) == {"SWE", "Helsinki office", "Reached"}  # it loaded Helsinki itself
    assert "is SWE again, as it was loaded, and no longer Stockholm office" in told
    assert "age_reached" in found["Reached"]
    assert "misread" not in found["Reached"]


def test_a_withdrawn_file_comes_back_as_it_was_read(fertempo):
    home = unpack(fertempo, HOMES / "7480210.tar.xz").home
    fertempo.take_in(Request())
    with mock.patch("warehouse.releases._catalog.read_source", side_effect=AssertionError):
        fertempo.take_in(Request((copy_of(home, "withdrawn.csv"),)))
    assert set(caveats(home)) == {*AS_LOADED, "Gone"}


def test_a_reader_that_crashes_stops_no_upgrade(fertempo):
    unpack(fertempo, HOMES / "7480210.tar.xz")
    with mock.patch("warehouse.loading._upgrade.read_source", side_effect=IndexError):
        fertempo.take_in(Request())
    assert set(caveats(fertempo.home)) == AS_LOADED


def test_a_file_that_is_refused_when_read_anew_stays_as_it_was(fertempo):
    home = unpack(fertempo, HOMES / "7480210.tar.xz").home
    with pytest.raises(FertempoError, match="sex-male"):
        fertempo.take_in(Request((copy_of(home, "sex-male.csv"),), reread=True))
    fertempo.take_in(Request())
    assert "misread" in caveats(home)["Men"]


def test_a_stopped_home_is_raised_only_by_a_refresh_that_succeeds_and_the_advice_works(fertempo):
    home = unpack(fertempo, STOPPED).home
    theirs = [home.archive / "FORMAT", home.archive / "manifest.json", home.root / "state.json", home.settings_file]
    before = [path.read_bytes() for path in theirs]
    fertempo.ok("dismiss")
    fertempo.refused("download", "eurostat")
    fertempo.ok("dismiss")
    with mock.patch("assets.publishing.write_report", side_effect=OSError("No space left")):
        assert "disk is full" in fertempo("refresh").err
    assert [path.read_bytes() for path in theirs] == before

    warnings = fertempo.ok("refresh").err
    assert stored_format(home.archive) == FORMAT_VERSION
    grades = "select distinct tfr_grade from period_fertility where population = '{}'"
    assert fertempo.rows(grades.format("Men")) == fertempo.rows(grades.format("Unpaired")) == [("doubtful",)]
    assert ("doubtful",) not in fertempo.rows(grades.format("Pro"))
    assert "Unpaired, year 2015, age 26: the rate is 1.01" in warnings  # of files that the release never paired
    assert "sex-male.csv keeps the rows" in fertempo.ok("status").out
    assert "fertempo inspect" not in warnings  # the file may be gone from where it was loaded

    command = re.search(r"age-ardy-brackets.csv keeps the rows .*?`fertempo (refresh .*?)`", warnings)[1]
    assert "age-ardy" not in fertempo.ok(*shlex.split(command)).err.partition("Warning: f/sex-male")[2]
    assert ("age_reached",) in fertempo.rows("select distinct caveat from caveats where population = 'Reached'")
    assert fertempo.rows("select distinct population from caveats where caveat = 'misread' and population < 'U'") == [
        ("Men",)
    ]


def test_each_release_keeps_the_rows_of_the_samples_that_it_accepts(tmp_path):
    """The small version of `python -m benchmarks.faults upgrades`."""
    if not (upgrades.ROOT / ".git").exists():
        pytest.skip("needs the history in git")
    outcomes = list(upgrades.every_file(tmp_path, [Path(__file__).parents[1] / "reading" / "samples"]))
    assert [case for case, right in outcomes if not right] == []
    assert sum("stay the same" in case for case, _ in outcomes) == len(upgrades.RELEASES)
