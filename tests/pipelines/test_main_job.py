"""Real HFD files through the whole pipeline."""

import json
import zipfile

import pandas as pd
import pytest

from tests.real import hfd_frame, shared
from warehouse.loading._request import Request
from warehouse.tables.registry import TABLES


def test_sweden_has_every_headline_measure(main_job):
    query = "select * from period_fertility where population = 'SWE' and year >= 2010"
    rows = json.loads(main_job.ok("sql", query, "--format", "json").out)
    assert [row["year"] for row in rows] == list(range(2010, 2025))
    rates = hfd_frame("2025-07/asfrRR.txt").query("Code == 'SWE' and Year >= 2010")
    assert [row["tfr"] for row in rows] == pytest.approx(rates.groupby("Year")["ASFR"].sum().tolist(), abs=1e-9)
    assert all(row["tfr"] < row["tfr_dagger"] < 2.2 for row in rows)
    assert all(1.7 < row["acf"] < 2 for row in rows if row["year"] <= 2018)
    assert all(row["tfr"] < row["acf"] < 2 for row in rows if row["year"] > 2018)  # over a fifth is forecast there
    assert [row["year"] for row in rows if row["tfr_star"]] == list(range(2010, 2022))  # the orders end in 2022
    assert [row["tfr_star_status"] for row in rows[-3:]] == ["no_neighbour", "no_birth_orders", "no_birth_orders"]


def test_the_newest_release_of_each_table_is_in_use(main_job):
    in_use = "select table_name, release from releases where population = 'FIN' and in_use order by 1"
    assert main_job.rows(in_use) == [("rates", "2025-07-24"), ("rates_by_order", "2023-09-06")]


def test_the_published_iterated_tfr_dagger_is_the_reference(main_job):
    reference = pd.read_csv(shared("reference/tfr-dagger-2025-07.csv")).sort_values(["population", "year"])
    ours = main_job.rows("select population, year, tfr_dagger from tfr_dagger where method = 'iterated' order by 1, 2")
    assert [row[:2] for row in ours] == list(zip(reference["population"], reference["year"], strict=True))
    assert [row[2] for row in ours] == pytest.approx(reference["tfr_dagger"].tolist(), abs=1e-5)


def test_us_acf_in_1976(main_job):
    assert main_job.one("select acf from period_fertility where population = 'USA' and year = 1976") == pytest.approx(
        2.111, abs=0.02
    )


def test_no_headline_is_wild(main_job):
    assert main_job.one("select count(*) from period_fertility where tfr_dagger / tfr not between 0.6 and 1.6") == 0
    low, high = main_job.rows("select min(completed), max(completed) from cohort_fertility")[0]
    assert 0.9 < low < high < 4
    assert (
        main_job.one("select count(*) from period_fertility where population = 'HRV' and tfr_dagger_status = 'ok'") == 0
    )


def test_every_table_and_column_is_published_with_its_comment(main_job):
    columns = "select table_name, column_name, data_type, comment from duckdb_columns() where not internal"
    assert set(main_job.rows(columns)) == {
        (table.name, column.name, column.type, column.comment) for table in TABLES.values() for column in table.columns
    }
    tables = """select table_name, comment from duckdb_tables()
        union select view_name, comment from duckdb_views() where not internal"""
    assert dict(main_job.rows(tables)) == {table.name: table.comment for table in TABLES.values()}


def test_known_shocks_are_warnings_that_name_their_place(main_job):
    jumps = main_job.rows("select population, year from quality_results where check_name = 'no_sudden_jumps'")
    assert {("DEUTE", 1991), ("JPN", 1966)} <= set(jumps)
    assert main_job.one("select count(*) from quality_results where blocking and not passed") == 0


def test_a_population_alone_has_the_results_that_it_has_among_others(main_job, fertempo):
    fertempo.ok("refresh", shared("hfd/2025-07"), "--population", "ISL")
    compared = [name for name, table in TABLES.items() if table.key_names[0] == "population" and name != "releases"]
    for name in (name for name in compared if not name.endswith("_history")):
        assert fertempo.rows(f"from {name} order by all") == main_job.rows(
            f"from {name} where population = 'ISL' order by all"
        )
    assert fertempo.one("select count(*) from cohort_fertility where lower_80 < upper_80") > 20


def test_a_zip_of_per_country_files_agrees_with_hfds_own_figures(fertempo, tmp_path):
    with zipfile.ZipFile(tmp_path / "download", "w") as archive:
        for path in shared("hfd/germany-2019").iterdir():
            archive.write(path, f"Files/DEU/20190204/{path.name}")
    result = fertempo.ok("refresh", tmp_path / "download")
    assert result.err.count("Skipped") == 1
    assert fertempo.rows("select name from populations order by 1") == [
        ("East Germany",),
        ("Germany",),
        ("West Germany",),
    ]
    worst = dict(fertempo.rows("select figure, max(abs(difference)) from hfd_comparison group by 1"))
    assert worst == pytest.approx({"tfr": 0, "mean_age": 0, "adj_tfr": 0, "ccf": 0, "patfr": 0}, abs=0.01)
    checks = "select check_name, passed from quality_results where check_name like '%hfd' and rows_checked > 0"
    assert dict(fertempo.rows(checks)) == {f"{figure}_matches_hfd": True for figure in worst}
    years = fertempo.rows("select year from tfr_star where population = 'DEUTE' and tfr_star is not null order by 1")
    assert [year for (year,) in years] == hfd_frame("germany-2019/DEUTEadjtfrRR.txt").dropna()["Year"].tolist()
    assert fertempo.one("select basis from cohort_fertility where population = 'DEUTW' and cohort = 1960") == "vh"


@pytest.fixture(scope="module")
def other_forms(homes):
    """Three kinds of input, each of populations of its own."""
    made = homes()
    made.take_in(Request(tuple(shared(f"hfd/germany-2019/DEUTE{table}.txt") for table in ("birthsRR", "exposRR"))))
    made.take_in(Request((shared("hfd/derived-by-order"),), exclude=("SWE", "USA")))
    made.ok("refresh", shared("hfd/as-saved"))
    return made


def test_births_with_exposures_give_hfds_rates(other_forms):
    assert other_forms.one("select rates_from from populations where population = 'DEUTE'") == "births"
    ours = [
        rate for (rate,) in other_forms.rows("select asfr from rates where population = 'DEUTE' order by year, age")
    ]
    assert ours == pytest.approx(hfd_frame("germany-2019/DEUTEasfrRR.txt")["ASFR"].tolist(), abs=1e-5)


def test_a_file_by_order_gives_the_rates(other_forms):
    chosen = "where population in ('CZE', 'NLD')"
    assert other_forms.rows(f"select rates_from from populations {chosen}") == [("rates_by_order",)] * 2
    theirs = hfd_frame("derived-by-order/asfrRRbo.txt").query("Code in ('CZE', 'NLD')")
    assert other_forms.one(f"select sum(asfr) from rates {chosen}") == pytest.approx(theirs["ASFR"].sum())


def test_cohort_rates_alone_still_complete_cohorts(fertempo):
    fertempo.ok("refresh", shared("hfd/germany-2019/DEUTWasfrVH.txt"))
    theirs = hfd_frame("germany-2019/DEUTWtfrVH.txt").dropna()
    ours = fertempo.rows("select cohort, completed from cohort_fertility where completed is not null")
    assert dict(ours) == pytest.approx(dict(zip(theirs["Cohort"], theirs["CCF"], strict=True)), abs=0.001)
    assert fertempo.one("select status from cohort_fertility where cohort = 1980") == "no_forecast"
    assert fertempo.rows("select method from cohort_completions where cohort = 1980 and completed > observed") == [
        ("gompertz_infertility",)
    ]


def test_files_as_people_saved_them_load_together(other_forms):
    saved = other_forms.rows("select population from populations where rates_from = 'rates' order by 1")
    assert saved == [("EST",), ("SVN",), ("SWE",), ("USA",)]
    clean = hfd_frame("2025-07/asfrRR.txt").query("Code == 'SVN'")["ASFR"].tolist()
    assert [rate for (rate,) in other_forms.rows("select asfr from rates where population = 'SVN'")] == clean
