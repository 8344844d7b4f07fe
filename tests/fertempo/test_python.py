"""`import fertempo` gives the warehouse's answers."""

import asyncio
import subprocess
import sys
from dataclasses import replace

import duckdb
import numpy as np
import pandas as pd
import pytest

import fertempo as api
from assets.measures.base import Measure
from assets.runtime._tabulate import follows_from_rates
from tests.driver import PLACES, simulated_release
from tests.real import shared
from warehouse.tables.inputs import INPUT_TABLES
from warehouse.tables.registry import TABLES

RESULTS = [name for name, table in TABLES.items() if follows_from_rates(name) and table not in INPUT_TABLES]
SIMULATED = replace(PLACES[0], first_year=1985, last_year=2019).rows()
OWN = SIMULATED.rename(columns={"time": "Year", "age": "Age", "value": "ASFR"})[["Year", "Age", "ASFR"]]


def published(home, table, population):
    query = f"from {table} where population = ? order by {', '.join(TABLES[table].key_names)}"
    with duckdb.connect(home.home.published, read_only=True) as connection:
        return connection.execute(query, [population]).df()


def assert_same(ours, theirs):
    ours, theirs = (each.astype(object).where(each.notna(), np.nan).infer_objects() for each in (ours, theirs))
    pd.testing.assert_frame_equal(ours, theirs, check_dtype=False, rtol=0, atol=1e-12)


@pytest.fixture(scope="module")
def sweden():
    return api.read([shared("hfd/2025-07"), shared("hfd/nordic-2023")], population="SWE")


@pytest.mark.parametrize("table", RESULTS)
def test_every_table_of_results_equals_the_warehouses(main_job, sweden, table):
    assert_same(api.compute(sweden, table), published(main_job, table, "SWE"))


def test_a_file_is_read_into_plain_columns(tmp_path):
    folder = simulated_release(tmp_path, 2020)
    rates = api.read(folder / "asfrRR.txt")
    assert list(rates.columns) == ["population", "year", "age", "asfr"]
    assert rates.query("population == 'North'")["asfr"].tolist() == pytest.approx(
        replace(PLACES[0], last_year=2019).rows()["value"].tolist(), abs=1e-5
    )
    assert list(api.read(folder / "asfrRRbo.txt").columns[4:]) == ["asfr1", "asfr2", "asfr3", "asfr4", "asfr5p"]
    assert set(api.read(folder, "rates_by_order")["birth_order"]) == {1, 2, 3, 4, 5}


def test_rates_by_order_may_come_in_columns_in_rows_or_as_a_path(two_places, tmp_path):
    folder = simulated_release(tmp_path, 2020)
    expected, total = published(two_places, "tfr_star", "North"), api.read(folder / "asfrRR.txt")
    assert expected["tfr_star"].notna().sum() > 30
    for by_order in (api.read(folder, "rates_by_order"), folder / "asfrRRbo.txt"):
        assert_same(api.compute(total, "tfr_star", rates_by_order=by_order, population="North"), expected)
    assert_same(api.compute(api.read(folder), "tfr_star", population="North"), expected)


def test_conversions_stay_with_the_frame_and_lower_its_grades(caplog):
    groups = OWN[OWN["Age"].between(15, 49)].assign(Age=lambda rows: rows["Age"] // 5 * 5)
    groups = groups.groupby(["Year", "Age"], as_index=False).mean()
    groups["Age"] = [f"{age}-{age + 4}" for age in groups["Age"]]
    rates = api.read(groups)
    assert "Note:" in caplog.text
    assert "firm" in set(api.compute(OWN, "period_shifts")["grade"])
    for frame in (groups, rates, rates.query("year >= 1990")):
        assert set(api.compute(frame, "period_shifts")["grade"]) == {"provisional", "none"}


def test_a_setting_is_given_by_population_or_for_all():
    results = [api.compute(OWN, "cohort_shifts", break_years=each) for each in ([2000], {"unnamed": np.int64(2000)})]
    assert set(results[0]["segment"]) == {1985, 2000}
    pd.testing.assert_frame_equal(*results)


def test_only_the_measures_that_are_needed_run(monkeypatch):
    calls, rows = [], Measure.rows
    monkeypatch.setattr(Measure, "rows", lambda self, *given: calls.append(self.table.name) or rows(self, *given))
    api.compute(OWN, "tfr_star")
    assert calls == ["period_shifts", "tfr_star"]


@pytest.mark.parametrize(
    ("rates", "arguments", "words"),
    [
        (OWN.assign(ASFR=OWN["ASFR"].mask(OWN.index == 15, -0.1)), {}, "-0.1"),
        (OWN.assign(ASFR=OWN["ASFR"].mask(OWN.index == 15, 1.5)), {}, "year 1985, age 27: the rate is 1.5"),
        (OWN.assign(ASFR=OWN["ASFR"].mask(OWN.index == 15, np.inf)), {}, "inf"),
        (pd.concat([OWN, OWN.iloc[[15]].assign(ASFR=0.2)]), {}, "27"),
        (OWN.drop(index=15), {}, "27"),
        (OWN.drop(columns="Age"), {}, "(?i)age"),
        (OWN.iloc[:0], {}, "DataFrame"),
        (OWN, {"table": "period_fertilty"}, "Did you mean 'period_fertility'"),
        (OWN, {"table": "revisions"}, "needs a home"),
        (OWN, {"break_year": 2000}, "Did you mean 'break_years'"),
        (OWN, {"break_years": {"Unnamed": 2000}}, "Did you mean 'unnamed'"),
        (OWN, {"infertility_ages": (45, 33)}, "infertility_ages must be"),
        (OWN.assign(Code="AAA"), {"population": "BBB"}, "only AAA"),
    ],
)
def test_what_cannot_be_used_is_a_value_error_that_says_why(rates, arguments, words):
    with pytest.raises(ValueError, match=words):
        api.compute(rates, **arguments)


def test_computing_needs_no_home_dagster_or_great_expectations(tmp_path):
    OWN.to_csv(tmp_path / "own.csv", index=False)
    program = (
        "import sys, fertempo; print(len(fertempo.compute(fertempo.read('own.csv'), 'period_fertility')),"
        "{'dagster', 'great_expectations'} & set(sys.modules))"
    )
    printed = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert printed.stdout == "35 set()\n"
    assert [path.name for path in tmp_path.iterdir()] == ["own.csv"]


def test_refresh_and_sql_work_inside_a_notebooks_event_loop(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    OWN.rename(columns={"Year": "When"}).to_csv("-own.csv", index=False)

    async def cell():
        api.refresh("-own.csv", population="Mine", years=(1990, None), columns={"year": "When"})
        return api.sql("from period_fertility")

    assert_same(asyncio.run(cell()), api.compute(OWN.query("Year >= 1990"), population="Mine"))
    assert "Published 1 population" in capsys.readouterr().out
    with pytest.raises(api.FertempoError, match="only reads"):
        api.sql("delete from rates")
    with pytest.raises(api.FertempoError, match="No such option"):
        api.refresh(colour="red")
