"""Earlier releases: what they forecast beside what happened, and their history when their files change."""

from dataclasses import replace

import pytest

import fertempo as api
from tests.driver import PLACES, edited, simulated_release
from tests.real import hfd_frame, shared


def children(folder, code, cohort, age):
    """Of the women born in that year, by the end of that age: the mean of two diagonals of the file itself."""
    rows = hfd_frame(f"{folder}/asfrRR.txt").query("Code == @code and Age <= @age")
    return rows.loc[(rows["Year"] - rows["Age"]).isin([cohort, cohort + 1]), "ASFR"].sum() / 2


def test_the_record_sets_a_releases_own_forecast_beside_the_newest_file(three_releases):
    last_years = [
        hfd_frame(f"{each}/asfrRR.txt").query("Code == 'SWE'")["Year"].max() for each in ("2020-06", "2025-07")
    ]
    last_age, age = (year - 1990 - 1 for year in last_years)
    paths = api.compute(shared("hfd/2020-06"), "cohort_paths", population="SWE")
    then = paths.query("cohort == 1990 and age == @age").iloc[0]
    observed = children("2025-07", "SWE", 1990, age)
    revision = children("2025-07", "SWE", 1990, last_age) - children("2020-06", "SWE", 1990, last_age)
    (row,) = three_releases.rows(
        "select last_age, age, forecast, lower_80, observed, error, revision, inside_80, hindsight "
        "from forecast_record where population = 'SWE' and release = '2020-06-11' and cohort = 1990"
    )
    inside = then["lower_80"] <= observed <= then["upper_80"]
    forecast = then["cumulative"]
    assert row == pytest.approx(
        (last_age, age, forecast, then["lower_80"], observed, forecast - observed, revision, inside, True), abs=1e-9
    )


def test_firm_forecasts_lie_inside_their_intervals_despite_revisions(three_releases):
    for cases, inside_80, inside_95 in three_releases.rows(
        "select count(*), avg(inside_80::int), avg(inside_95::int) from forecast_record where grade = 'firm' "
        "group by release"
    ):
        assert cases > 250
        assert inside_80 >= 0.75
        assert inside_95 >= 0.9


def test_a_refresh_says_first_how_far_the_adjusted_tfr_moved(three_releases):
    lines = three_releases.printed[-1].out.partition("since the release before:\n")[2].splitlines()
    assert [line.split()[1] == "adjusted_tfr" for line in lines[:8]] == [True] * 4 + [False] * 4


def test_only_earlier_releases_have_a_record(three_releases, two_places):
    assert three_releases.rows("select distinct release from forecast_record order by all") == [
        ("2014-09-25",),
        ("2020-06-11",),
    ]
    assert two_places.rows("from forecast_record") == []


def test_an_earlier_release_gets_an_edition_when_its_files_or_their_options_change(loaded, tmp_path):
    whole = simulated_release(tmp_path / "old", 2015, [replace(PLACES[1], first_year=1990)]) / "asfrRR.txt"
    early = edited(whole, tmp_path / "early.txt", lambda row: row if int(row[1]) < 2000 else None)
    late = edited(whole, tmp_path / "late.txt", lambda row: row if int(row[1]) >= 2000 else None)
    for arguments in ([late], [early], [early, "--years", "1995:"]):
        loaded.ok("refresh", *arguments)
    assert loaded.rows(
        "select edition, min(year), bool_and(latest) from period_fertility_history where release = '2015-07-01' "
        "group by all order by all"
    ) == [(1, 2000, False), (2, 1990, False), (3, 1995, True)]
