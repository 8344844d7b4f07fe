"""Three real releases of the HFD, in any order."""

import pytest

from tests.real import hfd_frame, shared
from warehouse.tables.registry import TABLES

RELEASES = {"2014-09-25": "2014-09", "2020-06-11": "2020-06", "2025-07-24": "2025-07"}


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


def test_a_refresh_says_how_each_earlier_releases_forecasts_turned_out(three_releases):
    first, *_, last = (each.out for each in three_releases.printed)
    assert "turned out" not in first
    for release in list(RELEASES)[:2]:
        made = f"from forecast_record where release = '{release}' and last_age between 20 and 39"
        inside = [hit for (hit,) in three_releases.rows(f"select inside_80 {made}") if hit is not None]
        assert f"  {release}: {len(inside):,} forecasts, {sum(inside) / len(inside):.0%} inside the 80%" in last
    assert "made with hindsight" in last


def test_an_earlier_releases_results_stay_as_they_were(three_releases):
    for release, folder in RELEASES.items():
        kept = (
            f"select tfr from period_fertility_history where population = 'USA' and release = '{release}' order by year"
        )
        tfr = hfd_frame(f"{folder}/asfrRR.txt").query("Code == 'USA'").groupby("Year")["ASFR"].sum()
        assert [value for (value,) in three_releases.rows(kept)] == pytest.approx(tfr.tolist(), abs=1e-9)


@pytest.fixture(scope="module")
def oldest(homes):
    made = homes()
    made.ok("refresh", shared("hfd/2014-09"))
    return made


def test_the_first_release_agrees_with_hfds_own_figures(oldest):
    checks = "select check_name, passed, rows_checked > 400 from quality_results where check_name like '%hfd'"
    assert {name: (passed, checked) for name, passed, checked in oldest.rows(checks)} == {
        "tfr_matches_hfd": (True, True),
        "mean_age_matches_hfd": (True, True),
        "ccf_matches_hfd": (True, True),
        "adj_tfr_matches_hfd": (True, False),  # no rates by order to compute it from
        "patfr_matches_hfd": (True, False),
        "ccf1_matches_hfd": (True, False),
    }


def test_any_order_of_loading_gives_the_same_warehouse(three_releases, homes, oldest):
    """The later two are loaded for three populations only, which changes nothing in their results."""
    fertempo, chosen = homes(oldest), ("DEUTE", "SWE", "USA")
    for folder in ("2025-07", "2020-06"):
        fertempo.ok("refresh", shared(f"hfd/{folder}"), *(f"--population={code}" for code in chosen))
    for name, table in TABLES.items():
        if table.key_names[0] == "population":
            kept = " exclude (edition, kept_at, checksums)" if "edition" in table.column_names else ""
            query = f"select *{kept} from {name} where population in {chosen} {'and latest' * bool(kept)} order by all"
            assert fertempo.rows(query) == three_releases.rows(query), name
