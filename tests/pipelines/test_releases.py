"""Releases arrive, are revised and are withdrawn; none is lost."""

import shutil
from dataclasses import replace

import pytest

from assets.measures.base import Measure
from tests.driver import PLACES, edited, simulated_release
from tests.real import hfd_frame, shared

RELEASES = {"2014-09-25": "2014-09", "2020-06-11": "2020-06", "2025-07-24": "2025-07"}


@pytest.fixture
def computed(monkeypatch):
    """The name of the table, each time that a population's rows of a measure are computed."""
    calls, rows = [], Measure.rows
    monkeypatch.setattr(Measure, "rows", lambda self, *given: calls.append(self.table.name) or rows(self, *given))
    return calls


def test_revisions_are_the_cells_that_differ_between_the_real_files(three_releases):
    old, new = (hfd_frame(f"{folder}/asfrRR.txt") for folder in ("2020-06", "2025-07"))
    both = old.merge(new, on=["Code", "Year", "Age"]).query("ASFR_x != ASFR_y")
    ours = three_releases.rows(
        "select population, year, age, old_asfr, new_asfr from revisions where old_release = '2020-06-11'"
    )
    assert len(ours) > 1000
    assert sorted(ours) == sorted(both.itertuples(index=False, name=None))
    printed = three_releases.printed[-1].out
    assert f"Revised: {len(ours):,} rates" in printed
    assert "New: rates of 2025-07-24" in printed
    assert "moved most" in printed


def test_the_first_release_agrees_with_hfds_own_figures(homes):
    fertempo = homes()
    fertempo.ok("refresh", shared("hfd/2014-09"))
    checks = "select check_name, passed, rows_checked > 400 from quality_results where check_name like '%hfd'"
    assert {name: (passed, checked) for name, passed, checked in fertempo.rows(checks)} == {
        "tfr_matches_hfd": (True, True),
        "mean_age_matches_hfd": (True, True),
        "ccf_matches_hfd": (True, True),
        "adj_tfr_matches_hfd": (True, False),  # no rates by order to compute it from
    }


def test_an_earlier_releases_results_stay_as_they_were(three_releases):
    for release, folder in RELEASES.items():
        kept = (
            f"select tfr from period_fertility_history where population = 'USA' and release = '{release}' order by year"
        )
        tfr = hfd_frame(f"{folder}/asfrRR.txt").query("Code == 'USA'").groupby("Year")["ASFR"].sum()
        assert [value for (value,) in three_releases.rows(kept)] == pytest.approx(tfr.tolist(), abs=1e-9)


def test_any_order_of_loading_gives_the_same_warehouse(three_releases, fertempo):
    for folder in ("2025-07", "2014-09", "2020-06"):
        fertempo.ok("refresh", shared(f"hfd/{folder}"))
    headline = [f"{name}_fertility_history" for name in ("period", "cohort")]
    assert fertempo.contents(*headline) == three_releases.contents(*headline)
    for table in headline:
        query = f"select * exclude (edition, kept_at, checksums) from {table} where latest order by all"
        assert fertempo.rows(query) == three_releases.rows(query)


def test_the_archive_alone_rebuilds_the_warehouse(loaded, fertempo, tmp_path):
    loaded.ok("refresh", simulated_release(tmp_path / "second", 2023))
    shutil.copytree(loaded.home.archive, fertempo.home.archive)
    fertempo.ok("refresh")
    assert fertempo.contents() == loaded.contents()
    assert fertempo.rows("from period_fertility_history") == loaded.rows("from period_fertility_history")


def test_a_damaged_archive_is_refused_until_the_file_is_given_again(loaded, tmp_path):
    expected = loaded.contents()
    (loaded.home.archive / "sources" / loaded.one("select min(checksum) from sources")).write_text("rot")
    loaded.home.report.unlink()
    assert "no longer matches its checksum" in loaded.refused("refresh")
    loaded.ok("refresh", simulated_release(tmp_path / "first", 2020))
    assert loaded.contents() == expected


def test_a_lost_manifest_never_costs_the_published_releases(loaded, tmp_path):
    (loaded.home.archive / "manifest.json").unlink()
    assert "manifest.json is missing" in loaded.refused("refresh", simulated_release(tmp_path / "new", 2023))


def test_a_newer_release_that_lacks_years_is_pointed_out(loaded, tmp_path):
    files = simulated_release(tmp_path / "new", 2023, [replace(PLACES[0], first_year=2020)])
    printed = loaded.ok("refresh", files / "asfrRRbo.txt")
    assert "Lacks years that the release before had: rates_by_order of North (2020-2022)" in printed.out
    assert "North has rates to 2019 only, but by order to 2022" in printed.err


def test_nothing_new_starts_no_run_even_under_another_name(loaded, tmp_path):
    folder = simulated_release(tmp_path / "renamed", 2020)
    before = loaded.home.published.stat().st_mtime_ns
    loaded.ok("report")
    for arguments in ((), (folder,), (folder / "asfrRR.txt",)):
        assert loaded.ok("refresh", *arguments).out.startswith("Nothing new")
    assert (len(loaded.runs()), loaded.home.published.stat().st_mtime_ns) == (1, before)


def test_only_the_updated_population_is_recomputed_and_equals_a_full_rebuild(loaded, fertempo, tmp_path, computed):
    update = simulated_release(tmp_path / "update", 2023, PLACES[1:])
    loaded.ok("refresh", update)
    assert "tfr_dagger" in computed
    assert len(computed) == len(set(computed))
    fertempo.ok("refresh", simulated_release(tmp_path / "first", 2020), update)
    assert loaded.contents() == fertempo.contents()


def test_a_setting_recomputes_what_it_touches_and_keeps_the_earlier_figures(loaded, computed):
    query = "select tfr_dagger from {} where population = 'North' and year = 1994 {}"
    before = loaded.one(query.format("period_fertility", ""))
    loaded.home.settings_file.write_text("break_years = { North = 1995 }")
    loaded.ok("refresh")
    assert computed.count("cohort_shifts") == 1
    assert "gompertz_fits" not in computed
    after = loaded.one(query.format("period_fertility", ""))
    assert after != before
    assert loaded.rows(query.format("period_fertility_history", "order by edition")) == [(before,), (after,)]
    assert loaded.one("select max(edition) from period_fertility_history where population = 'South'") == 1


def test_new_code_recomputes_everything(loaded, computed, monkeypatch):
    monkeypatch.setattr("assets.version.code_version", lambda: "newer")
    for module in ("compute", "io", "publishing"):
        monkeypatch.setattr(f"assets.{module}.code_version", lambda: "newer")
    loaded.ok("refresh")
    assert computed.count("gompertz_fits") == 2
    assert loaded.one("select max(edition) from period_fertility_history") == 1


def test_full_fits_stay_for_as_long_as_they_hold(loaded, tmp_path):
    full = "select distinct population from model_fits where fit = 'full' and sse is not null order by 1"
    assert loaded.rows(full) == []
    loaded.ok("refresh", "--full-fits")
    assert loaded.rows(full) == [("North",), ("South",)]
    assert loaded.ok("refresh", "--full-fits").out.startswith("Nothing new")
    loaded.ok("refresh", simulated_release(tmp_path / "update", 2023, PLACES[1:]))
    assert loaded.rows(full) == [("North",)]


def test_forget_undoes_a_load_and_the_inbox_does_not_bring_it_back(loaded):
    before = loaded.contents()
    simulated_release(loaded.home.inbox / "new", 2023, PLACES[1:])
    loaded.ok("refresh")
    assert loaded.one("select max(year) from rates") == 2022
    assert "fits 2 sources" in loaded.refused("forget", "asfrRR.txt")
    assert "Gone: rates of 2023-07-01: South" in loaded.ok("forget", "inbox/new/asfrRR.txt").out
    assert loaded.contents() == before
    assert loaded.ok("refresh").out.startswith("Nothing new")
    assert len(list((loaded.home.archive / "sources").iterdir())) == 3
    loaded.ok("refresh", loaded.home.inbox / "new")
    assert loaded.one("select max(year) from period_fertility_history") == 2022


def test_forgetting_every_source_leaves_an_empty_warehouse(loaded):
    loaded.ok("forget", *(checksum[:8] for (checksum,) in loaded.rows("select checksum from sources")))
    assert loaded.one("select count(*) from period_fertility") == 0
    assert "No loaded source" in loaded.refused("forget", "asfrRR.txt")


def test_two_files_that_disagree_on_one_release_are_refused(loaded, tmp_path):
    original = simulated_release(tmp_path / "first", 2020) / "asfrRR.txt"
    other = edited(
        original, tmp_path / "other.txt", lambda row: [*row[:3], "0.2"] if row[:3] == ["South", "2000", "30"] else row
    )
    message = loaded.refused("refresh", other)
    assert all(part in message for part in ("other.txt", "first/asfrRR.txt", "South", "year 2000, age 30", "0.2"))


def test_a_bad_file_in_the_inbox_does_not_block_the_next_refresh(loaded, tmp_path):
    good = simulated_release(loaded.home.inbox / "good", 2023, PLACES[:1])
    bad = simulated_release(tmp_path / "bad", 2023, [replace(PLACES[1], name="West")]) / "asfrRR.txt"
    edited(bad, loaded.home.inbox / "per-1000.txt", lambda row: [*row[:3], f"{float(row[3]) * 1000:.2f}"])
    (loaded.home.inbox / "login.txt").write_text("<!DOCTYPE html><html><form action='/Account/Login'></form></html>")
    assert "login.txt" in loaded.refused("refresh")
    assert "per-1000.txt" in loaded.refused("refresh")
    assert loaded("status").status == 1
    assert "per-1000.txt is passed over" in loaded.ok("refresh").err
    assert loaded.rows("select population, last_year from populations") == [("North", 2022), ("South", 2019)]
    assert "login.txt is passed over" in loaded.ok("status").out
    assert all(path.exists() for path in (good, loaded.home.inbox / "per-1000.txt"))


def test_an_older_release_is_checked_too(loaded, tmp_path):
    older = simulated_release(tmp_path / "older", 2015, PLACES[1:]) / "asfrRR.txt"
    bad = edited(older, tmp_path / "old.txt", lambda row: [*row[:3], "7"] if row[1:3] == ["1990", "25"] else row)
    assert "old.txt: population South (release 2015-07-01), year 1990, age 25: the rate is 7" in loaded.refused(
        "refresh", bad
    )
