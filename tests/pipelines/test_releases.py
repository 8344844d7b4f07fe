"""Releases arrive, are revised and are withdrawn; none is lost."""

import shutil
import sys
from dataclasses import replace

from assets.runtime._version import code_version
from tests.driver import LOGIN_PAGE, PLACES, edited, simulated_release
from warehouse.storage._archive import read_manifest


def test_nothing_new_starts_no_run_even_under_another_name(loaded, tmp_path):
    folder = simulated_release(tmp_path / "renamed", 2020)
    before = loaded.home.published.stat().st_mtime_ns
    loaded.ok("report")
    for arguments in ((), (folder,), (folder / "asfrRR.txt",)):
        assert loaded.ok("refresh", *arguments).out.startswith("Nothing new")
    assert (len(loaded.runs()), loaded.home.published.stat().st_mtime_ns) == (1, before)


def test_a_setting_recomputes_what_it_touches_and_keeps_the_earlier_figures(loaded, computed):
    query = "select tfr_dagger from {} where population = 'North' and year = 1994 {}"
    before = loaded.one(query.format("period_fertility", ""))
    loaded.home.settings_file.write_text("break_years = { North = 1995, south = 1995 }")
    assert "no effect on 'south'" in loaded.ok("refresh").err
    loaded.ok("status")
    assert computed.count("cohort_shifts") == 1
    assert "gompertz_fits" not in computed
    after = loaded.one(query.format("period_fertility", ""))
    assert after != before
    assert loaded.rows(query.format("period_fertility_history", "order by edition")) == [(before,), (after,)]
    assert loaded.one("select max(edition) from period_fertility_history where population = 'South'") == 1


def test_new_code_recomputes_everything(loaded, computed, monkeypatch):
    for module in [each for each in sys.modules.values() if vars(each).get("code_version") is code_version]:
        if module.__name__.startswith(("assets", "pipelines")):
            monkeypatch.setattr(module, "code_version", lambda: "newer")
    assert "another version of fertempo" in loaded.ok("status").out
    loaded.ok("refresh")
    assert computed.count("gompertz_fits") == 2
    assert loaded.one("select max(edition) from period_fertility_history") == 1


def test_an_older_release_is_checked_too(loaded, tmp_path):
    older = simulated_release(tmp_path / "older", 2015, PLACES[1:]) / "asfrRR.txt"
    bad = edited(older, tmp_path / "old.txt", lambda row: [*row[:3], "7"] if row[1:3] == ["1990", "25"] else row)
    assert "old.txt: population South (release 2015-07-01), year 1990, age 25: the rate is 7" in loaded.refused(
        "refresh", bad
    )


def test_an_update_computes_its_population_alone_equals_a_rebuild_and_is_undone_by_forget(loaded, fertempo, computed):
    before = loaded.contents()
    simulated_release(loaded.home.inbox / "new", 2023, PLACES[1:])
    assert "New years: South to 2022" in loaded.ok("refresh").out
    assert "tfr_dagger" in computed
    assert len(computed) == len(set(computed))

    shutil.copytree(loaded.home.archive, fertempo.home.archive)
    fertempo.ok("refresh")
    assert fertempo.contents() == loaded.contents()
    assert fertempo.rows("from period_fertility_history") == loaded.rows("from period_fertility_history")

    assert "fits 2 sources" in loaded.refused("forget", "asfrRR.txt")
    assert "Gone: rates of 2023-07-01: South" in loaded.ok("forget", "inbox/new/asfrRR.txt").out
    assert loaded.contents() == before
    assert len(list((loaded.home.archive / "sources").iterdir())) == 3
    assert loaded.ok("refresh").out.startswith("Nothing new")  # the inbox does not bring it back
    loaded.ok("status")
    assert loaded.would_run("refresh", loaded.home.inbox / "new")


def test_forgetting_every_source_and_a_lost_file_of_results_leaves_an_empty_warehouse(loaded):
    manifest = read_manifest(loaded.home)
    (loaded.home.archive / "results" / manifest.results[0]).unlink()
    loaded.ok("forget", manifest.results[0], *(source.checksum[:8] for source in manifest.sources))
    assert loaded.one("select count(*) from period_fertility") == 0
    assert read_manifest(loaded.home).results == manifest.results[1:]
    assert loaded("status").out.startswith("MISSING: every source is withdrawn")
    assert "No loaded source" in loaded.refused("forget", "asfrRR.txt")


def test_bad_files_in_the_inbox_block_no_other_and_lost_years_are_named(loaded, tmp_path):
    good = simulated_release(loaded.home.inbox / "good", 2023, [replace(PLACES[0], first_year=2000)])
    bad = simulated_release(tmp_path / "bad", 2023, [replace(PLACES[1], name="West")]) / "asfrRR.txt"
    edited(bad, loaded.home.inbox / "west.txt", lambda row: [*row[:3], "1.25"] if row[1:3] == ["1990", "25"] else row)
    (loaded.home.inbox / "login.txt").write_text(LOGIN_PAGE)
    assert "login.txt" in loaded.refused("refresh")
    assert "west.txt" in loaded.refused("refresh")
    printed = loaded.ok("refresh")
    assert "west.txt is passed over" in printed.err
    assert "had: rates of North (1975-1999), rates_by_order of North (1975-1999)." in printed.out
    assert loaded.rows("select population, last_year from populations") == [("North", 2022), ("South", 2019)]
    assert loaded("status").out.startswith("FAILED: not loaded: inbox/login.txt, inbox/west.txt.")
    assert all(path.exists() for path in (good, loaded.home.inbox / "west.txt"))
