"""What a refresh takes, what it refuses, and what it makes of awkward data."""

from dataclasses import replace
from datetime import date

import pytest

from pipelines.simulated import Simulated
from tests.driver import PLACES, edited, simulated_release
from tests.real import shared
from warehouse.hfd.write import write_table
from warehouse.reading.model import SourceTable


def nameless(folder, last_year=2019, seed=2):
    """A simulated table with no title, date or population."""
    rows = replace(PLACES[1], last_year=last_year, seed=seed).rows()
    path = folder / f"mine-{last_year}-{seed}.csv"
    rows[["time", "age", "value"]].to_csv(path, index=False, header=["Year", "Age", "ASFR"])
    return path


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


def test_options_stay_with_a_file_until_it_is_given_with_others(loaded, tmp_path):
    span = "select population, min(year), max(year) from rates group by 1 order by 1"
    folder = simulated_release(tmp_path / "first", 2020)
    loaded.ok("refresh", folder, "--years", "1980:2010", "--population", "South")
    assert loaded.rows(span) == [("South", 1980, 2010)]
    loaded.ok("refresh", folder)
    assert loaded.rows(span) == [("North", 1975, 2019), ("South", 1975, 2019)]
    loaded.ok("refresh", "--exclude", "South", "--years", "2000:")
    assert loaded.rows(span) == [("North", 2000, 2019)]
    assert "hold only North, South" in loaded.refused("refresh", folder, "--population", "Nroth")
    assert "leave nothing" in loaded.refused("refresh", folder, "--years", "1800:1810")


def test_a_file_that_names_no_population_takes_the_name_given(fertempo, tmp_path):
    mine = nameless(tmp_path)
    assert "--population" in fertempo.refused("refresh", mine)
    fertempo.ok("refresh", mine, simulated_release(tmp_path / "others", 2020, PLACES[:1]), "--population", "Côte d'Or")
    assert fertempo.rows("select population, release from populations") == [
        ("Côte d'Or", "undated-to-2019"),
        ("North", "2020-07-01"),
    ]
    assert fertempo.ok("refresh", mine).out.startswith("Nothing new")

    revised = nameless(tmp_path, seed=3)
    assert "--release" in fertempo.refused("refresh", revised, "--population", "Côte d'Or")
    assert "Revised:" in fertempo.ok("refresh", revised, "--population", "Côte d'Or", "--release", "2021-01-05").out
    fertempo.ok("refresh", nameless(tmp_path, 2022), "--population", "Côte d'Or")
    in_order = "select release from releases where population like 'C%' order by position"
    assert fertempo.rows(in_order) == [("undated-to-2019",), ("2021-01-05",), ("undated-to-2022",)]


def test_choosing_a_population_never_renames_another(loaded, tmp_path):
    folder = simulated_release(tmp_path / "files", 2023)
    rows = replace(PLACES[1], name="Newland").rows()[["population", "time", "age", "value"]]
    write_table(SourceTable("rates", "", date(2024, 1, 1), rows, simulated=True), folder / "new.txt", per_country=True)
    assert "titled 'Newland'" in loaded.refused("refresh", folder, "--population", "South")


@pytest.mark.parametrize(("table", "named"), [("asfrTR", "triangle"), ("cpfrRR", "cumulative")])
def test_another_table_given_alone_is_refused_by_name(loaded, table, named):
    assert named in loaded.refused("refresh", shared(f"hfd/germany-2019/DEUTE{table}.txt")).lower()


def test_wrong_calls_exit_2_and_missing_input_exits_1(fertempo, tmp_path):
    assert fertempo("refresh", "--years", "2008:1960").status == 2
    assert fertempo("export", tmp_path, "--format", "doc").status == 2
    assert "no such file" in fertempo.refused("refresh", tmp_path / "absent.txt")
    assert "holds no files" in fertempo.refused("refresh", tmp_path)
    assert "No fertility rates" in fertempo.refused("refresh")
    assert "Nothing is loaded" in fertempo.refused("backtest")
    assert "HFD_EMAIL" in fertempo.refused("download")
    for command in (("sql", "select 1"), ("report",), ("export", tmp_path)):
        assert "no warehouse" in fertempo.refused(*command)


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
    assert fertempo.one("select bool_and(simulated) from populations")
    assert fertempo.ok("demo").out == printed.out
    assert "holds other data" in loaded.refused("demo")


def test_a_backtest_is_published_until_the_rates_change(loaded, tmp_path):
    assert "five_year" in loaded.ok("backtest").out
    assert loaded.one("select count(*) from backtest_summary where mape > 0") > 0
    assert loaded.one("select count(*) from nowcast_backtest where cases > 0") > 0
    assert [run.job_name for run in loaded.runs()] == ["refresh", "backtest"]
    loaded.home.report.unlink()
    loaded.ok("refresh")
    assert loaded.one("select count(*) from backtest_summary") > 0
    loaded.ok("refresh", simulated_release(tmp_path / "update", 2023))
    assert loaded.one("select (select count(*) from backtest_results) + (select count(*) from backtest_summary)") == 0
