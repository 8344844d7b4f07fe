"""Whole refreshes: a failed check, awkward data, the demo and the slow extras."""

from dataclasses import replace

import pytest

from pipelines.simulated import Simulated
from tests.driver import PLACES, edited, simulated_release


def test_a_failed_check_names_the_place_and_publishes_nothing(fertempo, tmp_path):
    good = simulated_release(tmp_path / "good", 2020) / "asfrRR.txt"
    bad = edited(
        good, tmp_path / "bad.txt", lambda row: [*row[:3], "1.25"] if row[:3] == ["South", "1990", "25"] else row
    )
    assert "bad.txt: population South, year 1990, age 25: the rate is 1.25" in fertempo.refused("refresh", bad)
    assert not (fertempo.home.archive / "manifest.json").exists()
    assert [run.status.value for run in fertempo.runs()] == ["FAILURE"]
    assert "age 25" in fertempo("status").out
    fertempo.ok("refresh", bad, "--exclude", "South")
    assert fertempo.rows("select population from populations") == [("North",)]
    assert fertempo.ok("refresh").out.startswith("Nothing new")
    fertempo.ok("status")


def test_awkward_populations_get_reasons_and_stop_nothing(fertempo, tmp_path):
    base = replace(PLACES[0], first_year=1970)
    places = [
        replace(base, name="one", first_year=2019),
        replace(base, name="three", first_year=2017),
        replace(base, name="gap"),
        replace(base, name="holes"),
        replace(base, name="narrow"),
        replace(base, name="tiny", women=15),
        Simulated("zeros", 0.0, first_year=1990),
    ]

    def spoil(row):
        name, year, age = row[0], int(row[1]), int(row[2].rstrip("+-"))
        if (name == "gap" and 1990 <= year <= 1993) or (name == "narrow" and not 15 <= age <= 49):
            return None
        return (
            [*row[:3], *["."] * len(row[3:])]
            if (name, year, age) in {("holes", 2000, 28), ("holes", 2019, 30)}
            else row
        )

    for path in simulated_release(tmp_path / "files", 2020, places).iterdir():
        edited(path, path, spoil)
    fertempo.ok("refresh", tmp_path / "files")
    assert fertempo.one("select count(*) from populations") == len(places)
    three = """select count(tfr), count(tfr_star), count(tfr_dagger), count(acf)
        from period_fertility where population = 'three'"""
    assert fertempo.rows(three) == [(3, 1, 0, 0)]
    assert fertempo.rows("select year from period_fertility where population = 'holes' and tfr is null") == [
        (2000,),
        (2019,),
    ]
    assert (
        fertempo.one("select count(r_prime) from period_shifts where population = 'gap' and year in (1989, 1994)") == 0
    )
    adjusted = "select count(coalesce(tfr_star, tfr_dagger, acf)) from period_fertility where population = 'zeros'"
    assert fertempo.one(adjusted) == 0
    assert (
        fertempo.one("select count(*) from period_fertility where population = 'tiny' and tfr_dagger_status = 'ok'")
        == 0
    )
    warned = "select distinct check_name, population from quality_results where table_name = 'rates' and not passed"
    assert {("no_gaps", "gap"), ("no_missing_cells", "holes")} <= set(fertempo.rows(warned))


def test_the_demo_recovers_the_truth_and_says_that_it_is_simulated(fertempo, loaded):
    printed = fertempo.ok("demo")
    assert "SIMULATED" in printed.out
    assert "humanfertility.org" in printed.out
    assert "DEBUG" not in printed.err
    table = [line.split() for line in printed.out.splitlines()]
    cohortia, periodia = (
        next(row for row in table if len(row) == 8 and row[0] == name) for name in ("Cohortia", "Periodia")
    )
    assert float(cohortia[4]) == pytest.approx(float(cohortia[1]), abs=0.02)
    assert float(periodia[3]) == pytest.approx(float(periodia[1]), abs=0.05)
    assert float(cohortia[2]) < float(cohortia[1]) - 0.2
    childless = [[float(cell) for cell in row] for row in table if len(row) == 6 and row[0].isdigit()]
    assert [row[3] for row in childless] == pytest.approx([row[1] for row in childless], abs=0.015)
    assert childless[-1][4] < childless[-1][1] < childless[-1][5] < childless[-1][2]
    assert fertempo.one("select bool_and(simulated) from populations")
    assert fertempo.ok("demo").out == printed.out
    assert "holds other data" in loaded.refused("demo")


def test_a_backtest_and_full_fits_are_published_until_their_rates_change(loaded, tmp_path):
    full = "select distinct population from model_fits where fit = 'full' and sse is not null order by 1"
    assert "five_year" in loaded.ok("backtest").out
    assert loaded.one("select count(*) from nowcast_backtest where cases > 0") > 0
    assert [run.job_name for run in loaded.runs()] == ["refresh", "backtest"]
    assert loaded.rows(full) == []
    loaded.ok("refresh", "--full-fits")
    assert loaded.rows(full) == [("North",), ("South",)]
    assert loaded.one("select count(*) from backtest_summary where mape > 0") > 0
    assert loaded.ok("refresh", "--full-fits").out.startswith("Nothing new")
    loaded.ok("refresh", simulated_release(tmp_path / "update", 2023, PLACES[1:]))
    assert loaded.rows(full) == [("North",)]
    assert loaded.one("select (select count(*) from backtest_results) + (select count(*) from backtest_summary)") == 0
