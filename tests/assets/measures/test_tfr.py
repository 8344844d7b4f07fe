"""The TFR's interval and forecast, and how the cohorts' intervals carry its error."""

import numpy as np
import pandas as pd
import pytest

from assets.measures._tfr import period_forecast, tfr_intervals
from assets.measures.cohorts import acf, cohort_completions
from estimators.simulate import shifted_surface
from tests.cohort_tables import headline, run, tables_of
from tests.real import hfd_surfaces
from tests.shift_tables import long_rows
from warehouse.tables.registry import TABLES

AGES, YEARS = np.arange(12, 56), np.arange(1950, 2021)
STEADY = shifted_surface(AGES, YEARS, 1.7)


def caveats(code, years):
    return pd.DataFrame({"table_name": "rates", "caveat": code, "year": years, "note": ""})


def series_years(**last_bases):
    """The last years have these bases and level errors, in order."""
    rows = pd.DataFrame({"year": YEARS, "basis": "rates", "level_error": 0.0})
    rows.loc[rows.index[-len(last_bases) :], ["basis", "level_error"]] = list(last_bases.items())
    return rows


def intervals(surface=STEADY, **parents):
    return run(tfr_intervals, {"rates": long_rows(surface), **parents}).set_index("year")


@pytest.mark.parametrize("release", ["2014-09", "2020-06", "2023-11"])
def test_the_last_years_of_a_release_hold_todays_tfr(release):
    held = []
    for code, surface in hfd_surfaces(f"{release}/asfrRR.txt").items():
        if (today := hfd_surfaces()[code]).years[-1] > surface.years[-1]:
            rows = intervals(surface.between(surface.years[-3]))
            truth = today.between(*surface.years[[-3, -1]]).total()
            held += ((rows.lower_80 <= truth) & (truth <= rows.upper_80)).tolist()
    assert len(held) > 50
    assert 0.7 <= np.mean(held) <= 0.93


def test_only_the_last_years_are_provisional():
    rows = intervals()
    assert set(rows.grade.loc[:2015]) == {"firm"}
    assert (rows.status[2020], rows.grade[2020]) == ("revisable", "provisional")
    assert (rows.upper_95 - rows.tfr)[rows.grade == "firm"].max() <= 0.04


@pytest.mark.parametrize(
    ("caveat", "grades", "wider"),
    [
        ("estimated", ["firm", "provisional"], True),
        ("modelled", ["provisional", "provisional"], True),
        ("break_in_series", ["firm", "provisional"], False),
        ("sources_differ", ["firm", "provisional"], False),
        ("late_births", ["doubtful", "doubtful"], False),
    ],
)
def test_a_caveat_on_one_year(caveat, grades, wider):
    rows = intervals(caveats=caveats(caveat, [1990]))
    assert rows.grade[[1989, 1990]].tolist() == grades
    assert (rows.standard_error[1990] > 2 * intervals().standard_error[1990]) == wider


def test_years_from_totals_add_their_error_and_leave_the_years_before_them_open_to_revision():
    rows = intervals(series_years=series_years(births=0.01, partial_year=0.03))
    alone = intervals(STEADY.between(last=2018))
    np.testing.assert_allclose(rows.standard_error.loc[:2018], alone.standard_error)
    assert rows.standard_error[2020] == pytest.approx(np.hypot(alone.standard_error[2018], 0.03 * rows.tfr[2020]))
    assert rows.status.loc[2019:].tolist() == ["from_totals", "partial_year"]
    assert set(rows.grade.loc[2019:]) == {"provisional"}


def test_a_later_source_does_not_settle_the_first_sources_last_years():
    rows, alone = intervals(caveats=caveats("linked", YEARS[-4:])), intervals(STEADY.between(last=2016))
    np.testing.assert_allclose(rows.standard_error.loc[:2016], alone.standard_error)
    assert (rows.standard_error.loc[2017:] > 0.999 * alone.standard_error[2016]).all()


def test_the_forecast_follows_a_partial_year_with_a_wider_interval():
    rates = {"rates": long_rows(STEADY)}
    whole = run(period_forecast, rates)
    partial = run(period_forecast, rates | {"series_years": series_years(partial_year=0.02)})
    assert partial.year.tolist() == [2021, 2022, 2023, 2024, 2025]
    assert partial.tfr.equals(whole.tfr)
    assert (partial.lower_80 < whole.lower_80 - 0.01).all()


@pytest.mark.parametrize(
    ("surface", "status", "grade"),
    [
        (STEADY, "ok", "provisional"),
        (STEADY.with_rates(STEADY.rates * 3), "unfamiliar", "doubtful"),
        (STEADY.between(2018), "too_few_years", "none"),
        (STEADY.with_rates(STEADY.rates * 0), "no_births", "none"),
    ],
)
def test_the_forecast_says_why_it_is_missing_or_doubtful(surface, status, grade):
    rows = run(period_forecast, {"rates": long_rows(surface)})
    assert list(zip(rows.status, rows.grade, strict=True)) == [(status, grade)] * 5


def test_a_last_year_with_a_missing_rate_is_forecast():
    rates = STEADY.rates.copy()
    rates[15, -1] = np.nan
    assert intervals(STEADY.with_rates(rates)).grade[2020] == "none"
    assert run(period_forecast, {"rates": long_rows(STEADY.with_rates(rates))}).year[0] == 2020


@pytest.fixture(scope="module")
def steady():
    return tables_of(STEADY, until="acf")


def with_errors(tables, share, status="ok"):
    tables = tables | {
        "tfr_intervals": pd.DataFrame({"year": YEARS, "tfr": 1, "standard_error": share, "status": status})
    }
    tables["cohort_completions"] = run(cohort_completions, tables)
    return headline(tables), run(acf, tables).query("completion == 'tempered'").set_index("year")


def test_an_error_in_every_rate_is_the_same_error_in_a_finished_cohort_and_in_acf(steady):
    cohorts, years = with_errors(steady, 0.02)
    assert cohorts.upper_80[1950] / cohorts.completed[1950] == pytest.approx(1 + 1.28 * 0.02)
    assert years.lower_95[1980] / years.acf[1980] == pytest.approx(1 - 2.25 * 0.02)
    assert (cohorts.grade[1950], headline(steady).grade[1950]) == ("provisional", "firm")


def test_years_without_ages_widen_only_the_cohorts_that_lived_through_them(steady):
    (plain, plain_acf), (rows, rows_acf) = (
        with_errors(steady, 0.0, np.where(YEARS > 2017, status, "ok")) for status in ("ok", "from_totals")
    )
    assert (rows.lower_80 < plain.lower_80).loc[1975:1999].all()
    assert rows.lower_80.loc[:1960].equals(plain.lower_80.loc[:1960])
    assert rows_acf.upper_80[2020] > plain_acf.upper_80[2020]


def test_cohort_rates_alone_are_open_to_revision_too():
    rates = long_rows(STEADY.by_cohort().between(1940, 1960)).rename(columns={"year": "cohort"})
    nothing = pd.DataFrame(columns=TABLES["rates"].column_names[1:])
    tables = {
        "rates": nothing,
        "cohort_rates": rates,
        "pooled_rates": pd.DataFrame(columns=TABLES["pooled_rates"].column_names[1:]),
    }
    tables["tempered_rates"] = pd.DataFrame(columns=TABLES["tempered_rates"].column_names[1:])
    rows = headline({"cohort_completions": run(cohort_completions, tables)})
    assert (rows.upper_80 - rows.completed).between(0.003, 0.01).all()
