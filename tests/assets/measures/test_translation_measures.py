import numpy as np
import pytest

from estimators.cohorts.translation import translate_series
from estimators.surface import Surface
from tests.cohort_tables import tables_of
from tests.real import hfd_surfaces

TABLE_4 = [2.024, 2.07, 2.076, 2.022, 1.946, 1.87, 1.828, 1.809, 1.782, 1.782, 1.758, 1.73, 1.669, 1.629, 1.599]


@pytest.fixture(scope="module")
def usa():
    return tables_of(hfd_surfaces()["USA"].between(None, 2019))


def test_table_4(usa):
    rows = usa["translated_fertility"].query("trajectory == 'cubic' and status == 'forward_projection'")
    assert rows.year.tolist() == list(range(2005, 2020))
    np.testing.assert_allclose(rows.cfr, TABLE_4, atol=0.006)


def test_the_us_errors_are_the_papers(usa):
    rows = usa["translated_fertility"].query("1948 <= year <= 2004")
    errors = (rows.cfr - rows.observed_cfr).abs().groupby(rows.trajectory).mean(skipna=False)
    assert errors["linear"] == pytest.approx(0.196, abs=0.015)
    assert 0.144 <= errors["cubic"] <= 0.157


def test_observed_cfr_stops_at_the_last_cohort_seen_to_35(usa):
    assert usa["translated_fertility"].dropna(subset="observed_cfr").year.max() == 2013


def test_ryders_factor_brings_cohort_fertility_closer_to_the_tfr(usa):
    rows = usa["ryder_translation"].query("status == 'ok'")
    assert (rows.translated_tfr - rows.observed_tfr).abs().mean() < 0.6 * (rows.cfr - rows.observed_tfr).abs().mean()


def test_normal_schedules_keep_the_tfr_and_fit_1975_best_as_in_figure_4(usa):
    cells = usa["normal_schedules"].merge(usa["rates"])
    totals = cells.groupby("year")[["asfr", "normal_asfr"]].sum()
    np.testing.assert_allclose(totals.normal_asfr, totals.asfr)
    misfit = (cells.normal_asfr - cells.asfr).abs().groupby(cells.year).sum() / totals.asfr
    assert misfit[1975] < misfit[1950] < 0.25


def test_births_at_one_age_have_no_normal_curve():
    ages = np.arange(15, 50)
    rows = tables_of(Surface((ages == 30)[:, None] * 0.5, ages, [2000]))["normal_schedules"]
    assert set(rows.status) == {"no_spread"}
    assert rows.normal_asfr.isna().all()


def test_no_projection_from_a_past_cut_off_is_wild():
    for surface in hfd_surfaces().values():
        for last_year in surface.years[30::3]:
            series = translate_series(surface.between(None, last_year))
            assert 0.6 < np.nanmin(series.cfr) <= np.nanmax(series.cfr) < 4.8
            assert 18 < np.nanmin(series.cohort_mean_age) <= np.nanmax(series.cohort_mean_age) < 38
