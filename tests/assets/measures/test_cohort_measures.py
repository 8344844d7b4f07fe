import numpy as np
import pandas as pd
import pytest

from assets.measures import cohorts
from estimators import pooled, tempered
from estimators.simulate import shifted_surface, with_poisson_noise
from estimators.surface import Surface
from estimators.tempered._trend_break import allow_for_reversal
from tests.cohort_tables import acf, completions, headline, real, run, tables_of
from tests.real import hfd_frame, hfd_surfaces

AGES, YEARS = np.arange(12, 56), np.arange(1950, 2020)
STEADY = shifted_surface(AGES, YEARS)
BOUNDS = ["lower_80", "upper_80", "lower_95", "upper_95"]


@pytest.mark.parametrize(
    ("code", "last_age", "with_infertility", "plain"),
    [("FRATNP", 38, 2.013, 2.184), ("ITA", 39, 1.543, 1.728), ("JPN", 35, 1.676, 1.828)],
)
def test_the_1965_cohorts_of_goldstein_2010(code, last_age, with_infertility, plain):
    tables = real(code, 1965 + last_age)
    assert completions(tables, "gompertz_infertility").completed[1965] == pytest.approx(with_infertility, abs=0.002)
    assert completions(tables, "gompertz").completed[1965] == pytest.approx(plain, abs=0.002)
    unmet = tables["unmet_need"].set_index("cohort").unmet_need
    assert unmet[1965] == pytest.approx(plain - with_infertility, abs=0.002)
    assert np.isnan(unmet[1945])


def test_the_infertility_ages_are_a_setting():
    surface = hfd_surfaces()["ITA"].between(None, 2004)
    never = tables_of(surface, infertility_ages=(60.0, 70.0))
    pd.testing.assert_series_equal(*(completions(never, m).completed for m in ("gompertz", "gompertz_infertility")))


@pytest.mark.parametrize("completion", ["schoen", "gompertz", "gompertz_infertility", "pooled", "tempered"])
def test_us_acf_of_1976(completion):
    assert acf(real("USA"), completion).acf[1976] == pytest.approx(2.111, abs=0.02)


def hfd_cases():
    ccf = hfd_frame("2014-09/tfrVH.txt")
    for code, cohort_rates in hfd_surfaces("2014-09/asfrVH.txt").items():
        yield hfd_surfaces("2014-09/asfrRR.txt")[code], cohort_rates, ccf[ccf["Code"] == code]
    for code in ("DEUTE", "DEUTW", "DEUTNP"):
        period, cohort_rates = (hfd_surfaces(f"germany-2019/{code}asfr{shape}.txt")[""] for shape in ("RR", "VH"))
        yield period, cohort_rates, hfd_frame(f"germany-2019/{code}tfrVH.txt")


@pytest.fixture(scope="module")
def beside_hfd():
    return [
        (tables_of(period, cohort_rates, until="cohort_paths"), published.set_index("Cohort")["CCF"].dropna())
        for period, cohort_rates, published in hfd_cases()
    ]


def test_two_diagonals_come_far_closer_to_hfds_ccf_than_one(beside_hfd):
    gaps = {
        basis: pd.concat(
            (completions(tables, "tempered", basis).query("status == 'complete'").completed - ccf).abs().dropna()
            for tables, ccf in beside_hfd
        )
        for basis in ("rr", "paired")
    }
    assert len(gaps["paired"]) > 600
    assert gaps["paired"].mean() < 0.005 < 0.015 < gaps["rr"].mean()
    assert gaps["paired"].max() < 0.03


def test_hfds_cohort_rates_are_the_headline_and_the_paths_follow(beside_hfd):
    for tables, _ in beside_hfd:
        rows = headline(tables).dropna(subset="completed")
        ends = tables["cohort_paths"].groupby("cohort").last().loc[rows.index]
        assert set(rows.basis) | set(ends.basis) <= {"vh"}
        np.testing.assert_allclose(ends[["cumulative", *BOUNDS]], rows[["completed", *BOUNDS]])


def test_complete_cohorts_are_hfds_and_equal_its_ccf_by_every_method(beside_hfd):
    for tables, ccf in beside_hfd:
        rows = tables["cohort_completions"].query("basis == 'vh' and status == 'complete'")
        assert rows["cohort"].tolist() == np.repeat(ccf.index, 7).tolist()
        assert rows["completed"].equals(rows["observed"])
        np.testing.assert_allclose(rows["completed"], ccf[rows["cohort"]], atol=0.001)


def test_an_older_cohort_file_is_completed_with_the_period_rates_seen_since():
    later = hfd_surfaces("germany-2019/DEUTWasfrVH.txt")[""]
    period = hfd_surfaces("germany-2019/DEUTWasfrRR.txt")[""]
    older = later.with_rates(np.where(later.years + later.ages[:, None] < 1995, later.rates, np.nan))
    tables = tables_of(period, older)
    ours = completions(tables, "pooled", "vh").loc[1950:1967]
    ccf = hfd_frame("germany-2019/DEUTWtfrVH.txt").set_index("Cohort")["CCF"]
    assert ours.remaining.max() > 0.8
    assert headline(tables).basis[[1944, 1960]].tolist() == ["vh", "paired"]
    np.testing.assert_allclose(ours.completed, ccf[ours.index], atol=0.005)


def test_a_cohort_rate_is_forecast_from_both_of_its_years():
    period = shifted_surface(AGES, YEARS, quantum=lambda year: 1 + 0.02 * (year - 1950))
    year = (born := np.arange(1940, 1990)) + AGES[:, None]
    truth = STEADY.rates[:, :1] / 2 * (1 + 0.02 * (year + 0.5 - 1950))
    seen = Surface(np.where(year < 1995, truth, np.nan), AGES, born)
    assert completions(tables_of(period, seen), "frozen", "vh").completed[1960] == pytest.approx(truth[:, 20].sum())


def test_cohort_rates_beyond_the_period_rates_get_a_reason():
    young = STEADY.by_cohort().between(1990, None)
    rows = completions(
        tables_of(STEADY.between(None, 1980), Surface(young.rates[:20], AGES[:20], young.years)), "pooled", "vh"
    )
    assert set(rows.status) == {"no_forecast"}
    assert rows.completed.isna().all()


@pytest.mark.parametrize(
    ("method", "forecast"),
    [("pooled", pooled.forecast), ("tempered", lambda rates: allow_for_reversal(tempered.forecast(rates)))],
)
def test_learned_rows_are_the_estimators_with_its_intervals(method, forecast):
    surface, tables = hfd_surfaces()["SWE"], real("SWE")
    rows = completions(tables, method).query("20 <= last_age < 49")
    expected = forecast(surface).remaining(rows.index, rows.last_age)
    exact = {**tables, "tfr_intervals": pd.DataFrame({"year": [2024], "tfr": 1.4, "standard_error": 0, "status": "ok"})}
    exact["cohort_completions"] = run(cohorts.cohort_completions, exact)
    own = completions(exact, method).loc[rows.index, ["completed", *BOUNDS]]
    np.testing.assert_allclose(own.T, rows.observed.to_numpy() + np.array(expected))
    assert (rows.lower_80 < own.lower_80).all()
    assert (rows.upper_95 > own.upper_95).all()
    latest = acf(tables, method).loc[2024]
    assert latest.lower_95 < latest.lower_80 < latest.acf < latest.upper_80 < latest.upper_95
    exact["acf"] = run(cohorts.acf, exact)
    assert acf(exact, method).loc[1950, ["acf", *BOUNDS]].nunique() == 1
    early = acf(tables, method).loc[1950]
    assert early.upper_80 / early.acf - 1 == pytest.approx(1.28 * 0.0015, rel=0.01)


def test_acf_follows_the_completions_that_it_is_given():
    tables = real("USA")
    doubled = tables["cohort_completions"].eval("remaining = remaining * (1 + (method == 'gompertz'))")
    changed = {"acf": run(cohorts.acf, {**tables, "cohort_completions": doubled})}
    assert acf(changed, "gompertz").acf[2015] > acf(tables, "gompertz").acf[2015] + 0.05
    assert acf(changed, "schoen").equals(acf(tables, "schoen"))


def test_short_series_are_flagged_or_null():
    assert set(acf(real("HRV"), "tempered").status) == {"partly_imputed"}
    assert set(real("HRV", 2010)["acf"].status) >= {"mostly_imputed"}
    three_years = real("HRV", 2003)["acf"]
    assert three_years.acf.isna().all()
    assert set(three_years.status) == {"too_few_years"}
    assert (three_years.share_imputed > 0.75).all()


def test_real_series_have_no_wild_result():
    for code in ("ISL", "HRV", "DEUTE", "CHL", "JPN", "GBR_NIR"):
        tables = real(code)
        assert tables["cohort_completions"].completed.dropna().between(0.8, 3.6).all()
        assert tables["acf"].acf.between(1.1, 4).all()


def changed(rows, columns, value):
    rates = STEADY.rates.copy()
    rates[rows, columns] = value
    return STEADY.with_rates(rates)


EVERY = slice(None)
ODD = {
    "one year": STEADY.between(2019),
    "two years": STEADY.between(2018),
    "three years": STEADY.between(2017),
    "a gap": changed(EVERY, slice(30, 36), np.nan),
    "a gap near the end": changed(EVERY, slice(-9, -2), np.nan),
    "a missing cell": changed(15, 40, np.nan),
    "a missing last cell": changed(15, -1, np.nan),
    "a missing last year": changed(EVERY, -1, np.nan),
    "a missing age": changed(20, EVERY, np.nan),
    "nothing known": changed(EVERY, EVERY, np.nan),
    "ages 15-49": shifted_surface(np.arange(15, 50), YEARS),
    "ages 10-60": shifted_surface(np.arange(10, 61), YEARS),
}


@pytest.mark.parametrize("name", ODD)
def test_holes_never_lower_a_total(name):
    tables = tables_of(ODD[name])
    rows = tables["cohort_completions"]
    assert len(rows) == 2 * 7 * ODD[name].cohorts.size
    with_a_value = ["ok", "complete", "mostly_forecast", "heavy_tail", "outside_interval"]
    assert rows.completed.notna().equals(rows.status.isin(with_a_value))
    assert headline(tables).index.tolist() == ODD[name].cohorts.tolist()
    np.testing.assert_allclose(rows.query("method in ('frozen', 'five_year')").completed.dropna(), 2, atol=0.002)
    assert rows.completed.dropna().between(1.7, 2.5).all()
    np.testing.assert_allclose(acf(tables, "schoen").acf.dropna(), 2, atol=0.002)
    np.testing.assert_allclose(tables["translated_fertility"].cfr.dropna(), 2, atol=0.002)


def test_each_kind_of_hole_has_its_reason():
    rows = completions(tables_of(ODD["a missing cell"]), "pooled")
    assert rows.status[[1934, 1935, 1963, 1971]].tolist() == ["early_ages_missing", "complete", "missing_rates", "ok"]
    assert rows.observed[[1934, 1963]].isna().all()
    chosen = headline(tables_of(ODD["a missing cell"])).loc[1961:1964]
    assert chosen.basis.tolist() == ["paired", "rr", "paired", "paired"]
    assert chosen.status.tolist() == ["complete", "complete", "missing_rates", "complete"]
    latest = acf(tables_of(ODD["a gap near the end"]), "pooled").loc[2019]
    assert latest.status == "no_forecast"
    assert latest[BOUNDS].isna().all()


@pytest.mark.parametrize("years", [0, 35, -1, EVERY], ids=["first", "middle", "last", "all"])
def test_a_year_without_births_is_never_carried_forward(years):
    tables = tables_of(changed(EVERY, years, 0.0))
    assert set(acf(tables, "pooled").status.iloc[np.r_[:70][years].ravel()]) == {"no_births"}
    assert (completions(tables, "frozen").query("status == 'ok'").completed > 1.8).all()
    assert (acf(tables, "schoen").acf.dropna() > 1.8).all()


@pytest.mark.parametrize("women", [1, 5, 30])
def test_tiny_simulated_regions_stay_within_what_their_noise_allows(women):
    surface = with_poisson_noise(STEADY, women, np.random.default_rng(women))
    tables, most = tables_of(surface), 2 + 6 * np.sqrt(2 / women)
    for table, column in (("cohort_completions", "completed"), ("acf", "acf"), ("translated_fertility", "cfr")):
        assert tables[table][column].dropna().between(0, most).all(), table


def test_a_runaway_trend_is_withheld():
    collapse = shifted_surface(AGES, YEARS, quantum=lambda year: np.interp(year, [2015, 2019], [2, 0.8]))
    rows = completions(tables_of(collapse), "five_year")
    assert rows.status[[1980, 2005]].tolist() == ["ok", "implausible"]
