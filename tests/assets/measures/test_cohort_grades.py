"""The headline rows, their paths by age, and the grades of the cohort tables."""

import numpy as np
import pandas as pd
import pytest

from estimators.simulate import shifted_surface
from tests.cohort_tables import acf, completions, headline, real, tables_of
from warehouse.tables.registry import TABLES

CODES = ("BLR", "CHL", "CZE", "EST", "FIN", "ISL", "JPN", "USA")
BOUNDS = ["lower_80", "upper_80", "lower_95", "upper_95"]


def test_the_headline_pairs_two_diagonals_from_age_20():
    tables = real("USA")
    rows, diagonals = headline(tables), completions(tables, "tempered").completed
    assert set(rows.basis) == {"paired"}
    np.testing.assert_allclose(rows.completed[[1950, 1990]], (diagonals + diagonals.shift(-1))[[1950, 1990]] / 2)
    assert rows.last_age[rows.completed.last_valid_index()] == 20
    young = rows.loc[rows.completed.last_valid_index() + 1 :]
    assert set(zip(young.status, young.grade, strict=True)) == {("too_young", "none")}
    assert young[["remaining", *BOUNDS]].isna().all(axis=None)


@pytest.mark.parametrize("code", ["CHL", "ISL", "USA"])
def test_a_path_is_seen_up_to_the_last_age_and_ends_at_the_headline(code):
    rows, paths = headline(real(code)).dropna(subset="observed"), real(code)["cohort_paths"]
    seen = paths[paths.status == "observed"]
    np.testing.assert_allclose(seen.groupby("cohort")[["age", "cumulative"]].last(), rows[["last_age", "observed"]])
    revision = (seen.upper_80 / seen.cumulative - 1).dropna() / 1.28
    assert revision.between(0.00149, 0.0151).all()  # from that of the oldest years to that of the last
    ends, total = paths.groupby("cohort").last(), rows.completed.notna()
    np.testing.assert_allclose(ends[["cumulative", *BOUNDS]][total], rows[["completed", *BOUNDS]][total])
    assert ends.grade[total].equals(rows.grade[total])
    assert set(ends.status[~total]) == {"observed"}
    assert (paths.groupby("cohort")[["cumulative", *BOUNDS]].diff().dropna() >= 0).all(axis=None)


def test_a_total_that_is_mostly_forecast_is_doubtful():
    rows = real("FIN")["cohort_completions"].dropna(subset="completed")
    mostly = rows.remaining > 2 / 3 * rows.completed
    assert set(zip(rows.status[mostly], rows.grade[mostly], strict=True)) == {("mostly_forecast", "doubtful")}
    assert headline(real("FIN")).grade[[1970, 1980, 1990, 2000]].tolist() == ["firm", "firm", "provisional", "doubtful"]


def test_a_heavy_tail_spoils_the_completion_and_all_that_is_built_on_it():
    tables = real("USA")
    k, modal_age, b = (
        tables["gompertz_fits"].query("method == 'gompertz' and cohort == 1983")[["k", "modal_age", "b"]].iloc[0]
    )
    assert k * (np.exp(-np.exp(-b * (56 - modal_age))) - np.exp(-np.exp(-b * (45 - modal_age)))) > 0.03
    for row in (
        completions(tables, "gompertz").loc[1983],
        completions(tables, "gompertz", "paired").loc[1983],
        tables["unmet_need"].set_index("cohort").loc[1983],
        acf(tables, "gompertz").loc[2010],
    ):
        assert (row.status, row.grade) == ("heavy_tail", "doubtful")
    assert acf(tables, "gompertz").grade[1970] == "firm"


def test_a_total_far_outside_the_headlines_interval_is_doubtful():
    tables = real("CZE", 2005)
    curve, ours = completions(tables, "gompertz_infertility").loc[1973], completions(tables, "tempered").loc[1973]
    assert curve.completed < ours.lower_95 - 0.05
    assert (curve.status, curve.grade) == ("outside_interval", "doubtful")


def test_forecasts_of_a_high_fertility_are_doubtful_but_its_past_is_not():
    tables = tables_of(shifted_surface(np.arange(12, 56), np.arange(1940, 2021), 7.0), until="acf")
    for method in ("pooled", "tempered"):
        rows = completions(tables, method, "paired")
        assert set(zip(rows.status.loc[1980:1999], rows.grade.loc[1980:1999], strict=True)) == {
            ("unfamiliar", "doubtful")
        }
        assert acf(tables, method).grade[[1980, 2015]].tolist() == ["firm", "doubtful"]
    assert headline(tables).grade[1960] == "firm"
    assert set(tables["tempered_rates"].grade) == {"doubtful"}
    assert set(tables["cohort_paths"].query("cohort == 1990").status) == {"observed", "unfamiliar"}


@pytest.mark.parametrize(
    ("table", "value"),
    [
        ("cohort_completions", "completed"),
        ("cohort_paths", "cumulative"),
        ("acf", "acf"),
        ("gompertz_fits", "modal_age"),
        ("hadwiger_fits", "k"),
    ],
)
def test_firm_values_have_hardly_moved_since_2005_and_2015(table, value):
    key = TABLES[table].key_names[1:]
    both = pd.concat(real(code, cut)[table].merge(real(code)[table], on=key) for code in CODES for cut in (2005, 2015))
    stood = ((both[f"{value}_x"] - both[f"{value}_y"]).abs() < 0.05).groupby(both.grade_x).agg(["mean", "size"])
    assert stood["mean"]["firm"] >= 0.98
    assert stood["mean"]["provisional"] < stood["mean"]["firm"]
    assert stood["size"]["firm"] > stood["size"]["provisional"]
