import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from assets.backtests._registry import nowcast_backtest
from assets.measures import nowcast, shifts
from estimators.shifts.cohort import normalize, peak_shifts, peak_tfr_dagger
from estimators.simulate import gamma_schedule, logistic, shifted_surface, with_poisson_noise
from estimators.surface import Surface
from tests.real import hfd_frame, hfd_surfaces, shared
from tests.shift_tables import declared_frame, long_rows, run_measures
from warehouse.tables.nowcast import NOWCAST_BACKTEST

AGES, YEARS = np.arange(12, 56), np.arange(1960, 2021)
BOTH = (shifts, nowcast)
ADJUSTED = [
    ("tfr_dagger", "tfr_dagger", "status"),
    ("tfr_dagger_moments", "tfr_dagger_moments", "status"),
    ("tfr_dagger_nowcast", "estimate", "status"),
    ("tfr_star", "tfr_star", "status"),
    ("tfr_star", "tfr_star_no_order", "status_no_order"),
    ("tfr_kohler_philipov", "tfr_kohler_philipov", "status"),
    ("tfr_kohler_philipov", "tfr_kohler_philipov_no_order", "status_no_order"),
]


def real_orders(path):
    columns = ["ASFR1", "ASFR2", "ASFR3", "ASFR4", "ASFR5p"]
    return {order: hfd_surfaces(path, column)[""] for order, column in enumerate(columns, 1)}


def simulated_orders(years=YEARS, ages=AGES, levels=(0.9, 0.7, 0.25, 0.05, 0.02)):
    return {
        order: shifted_surface(ages, years, level, 0, logistic(3, 1990, 6), gamma_schedule(22 + 2 * order, 4))
        for order, level in enumerate(levels, 1)
    }


def total_of(orders):
    return orders[1].with_rates(sum(order.rates for order in orders.values()))


def assert_flagged_or_tame(tables, surface):
    """NULL always has a reason, and no value is far from its year's TFR."""
    for table, column, status in ADJUSTED:
        rows = tables[table]
        ratio = rows[column] / rows["year"].map(pd.Series(surface.total(), surface.years))
        assert ratio.dropna().between(0.5, 2).all()
        assert ratio[rows[status] == "ok"].between(0.75, 1.4).all()
    assert not (tables["cohort_shifts"]["s_prime"].abs() >= 2).any()


def test_tfr_and_mean_age_are_hfds():
    surfaces = hfd_surfaces("2014-09/asfrRR.txt")
    ours = pd.concat(run_measures(surface)["period_shifts"].assign(Code=code) for code, surface in surfaces.items())
    theirs = hfd_frame("2014-09/tfrRR.txt").merge(hfd_frame("2014-09/mabRR.txt"))
    both = theirs.merge(ours, left_on=["Code", "Year"], right_on=["Code", "year"])
    assert len(both) == len(theirs) == len(ours)
    np.testing.assert_allclose(both["tfr"], both["TFR"], rtol=0, atol=0.001)
    np.testing.assert_allclose(both["mean_age"], both["MAB"], rtol=0, atol=0.01)


@pytest.mark.parametrize("code", ["DEUTE", "DEUTW", "DEUTNP"])
def test_tfr_star_is_hfds_for_the_same_years(code):
    surface = hfd_surfaces(f"germany-2019/{code}asfrRR.txt")[""]
    rows = run_measures(surface, real_orders(f"germany-2019/{code}asfrRRbo.txt"))["tfr_star"].set_index("year")
    theirs = hfd_frame(f"germany-2019/{code}adjtfrRR.txt").set_index("Year")["adjTFR"].dropna()
    assert rows.index.tolist() == surface.years.tolist()
    assert rows["tfr_star"].dropna().index.tolist() == theirs.index.tolist()
    np.testing.assert_allclose(rows["tfr_star"].dropna(), theirs, rtol=0, atol=0.003)
    assert set(rows.loc[1990:2008, "status"]) == {"no_birth_orders"}
    assert rows["tfr_star_no_order"].iloc[1:-1].notna().all()


def test_every_real_population_keeps_the_references_values_and_has_a_nowcast():
    reference = pd.read_csv(shared("reference/tfr-dagger-2025-07.csv")).groupby("population")["tfr_dagger"]
    for code, surface in hfd_surfaces().items():
        tables = run_measures(surface, modules=BOTH)
        assert_flagged_or_tame(tables, surface)
        dagger, latest = tables["tfr_dagger"], tables["tfr_dagger_nowcast"]
        iterated = dagger.query("method == 'iterated'")["tfr_dagger"]
        np.testing.assert_allclose(iterated, reference.get_group(code), rtol=0, atol=1e-5)
        assert dagger["provisional"].tolist() == (dagger["year"] > surface.years[-1] - 12).tolist()
        assert (dagger["tfr_dagger"] - tables["tfr_dagger_moments"]["tfr_dagger_moments"]).abs().median() < 0.03
        assert latest["year"].tolist() == surface.years[-15:].tolist()
        np.testing.assert_allclose(latest["estimate"] - latest["expected_revision"], peak_tfr_dagger(surface)[-15:])


@pytest.mark.parametrize(("code", "status"), [("ISL", "noisy"), ("HRV", "short_series")])
def test_iceland_and_croatia_are_flagged(code, status):
    tables = run_measures(hfd_surfaces()[code], modules=BOTH)
    assert set(tables["tfr_dagger"]["status"]) == set(tables["tfr_dagger_nowcast"]["status"]) == {status}


def test_three_years_give_one_tfr_star_and_no_cohort_measure():
    tables = run_measures(hfd_surfaces()["SWE"].between(2022), modules=BOTH)
    for table, column in (
        ("cohort_shifts", "s_prime"),
        ("tfr_dagger", "tfr_dagger"),
        ("tfr_dagger_nowcast", "estimate"),
    ):
        assert tables[table][column].isna().all()
        assert set(tables[table]["status"]) == {"too_few_years"}
    assert tables["tfr_star"]["status_no_order"].tolist() == ["no_neighbour", "ok", "no_neighbour"]
    assert set(tables["tfr_kohler_philipov"]["status_no_order"]) == {"too_few_years"}


def test_kohler_philipov_sides_with_tfr_dagger_in_sweden_around_1990():
    """Goldstein and Cassidy 2014, Section 3.2, find the two nearly identical where TFR* falls to the TFR."""
    tables = run_measures(hfd_surfaces()["SWE"], real_orders("nordic-2023/SWE_ASFR_BO.txt"))
    dagger = tables["tfr_dagger"].query("method == 'peak'").set_index("year")["tfr_dagger"]
    star, variance = (
        (tables[name].set_index("year")[name] - dagger).loc[1987:1992].abs().mean()
        for name in ("tfr_star", "tfr_kohler_philipov")
    )
    assert variance < 0.6 * star


def test_a_break_gives_the_rows_of_either_side_alone():
    orders = simulated_orders()
    surface = total_of(orders)
    broken = run_measures(surface, orders, break_years=(1900, 1990, 2050), modules=BOTH)
    sides = [
        run_measures(surface.between(*span), {n: each.between(*span) for n, each in orders.items()}, modules=BOTH)
        for span in ((None, 1989), (1990, None))
    ]
    for name in ("cohort_shifts", "period_shifts", "tfr_dagger", "tfr_star", "variance_shifts", "tfr_kohler_philipov"):
        keys = [key for key in ("cohort", "year", "method", "birth_order", "segment") if key in broken[name]]
        expected = pd.concat([side[name] for side in sides]).sort_values(keys, ignore_index=True)
        pd.testing.assert_frame_equal(broken[name].select_dtypes("number"), expected.select_dtypes("number"))
    pd.testing.assert_frame_equal(broken["tfr_dagger_nowcast"], sides[1]["tfr_dagger_nowcast"])
    assert broken["tfr_dagger"].query("year == 1989")[["provisional", "status"]].iloc[0].tolist() == [
        False,
        "stretch_edge",
    ]


def test_the_rows_turn_back_into_each_stretchs_shifts():
    surface = shifted_surface(AGES, YEARS[YEARS != 1965], 2, logistic(3, 1960, 5))
    tables = run_measures(surface, break_years=(1990,))
    pairs = shifts.shifts_by_stretch(surface, tables["cohort_shifts"], "peak")
    assert [part.years[[0, -1]].tolist() for part, _ in pairs] == [[1966, 1989], [1990, 2020]]
    for part, found in pairs:
        np.testing.assert_allclose(found.s_prime, peak_shifts(normalize(part)).s_prime)
    assert set(tables["tfr_dagger"].query("year < 1965")["status"]) == {"too_few_years"}
    assert 1965 not in set(tables["period_shifts"]["year"])


def test_years_before_a_recent_break_have_no_nowcast():
    rows = run_measures(shifted_surface(AGES, YEARS), break_years=(2009,), modules=BOTH)["tfr_dagger_nowcast"]
    assert rows["status"].tolist() == ["before_break"] * 3 + ["short_series"] * 12
    assert rows["estimate"].isna().tolist() == [True] * 3 + [False] * 12


def test_an_order_without_births_does_not_void_the_sum():
    orders = simulated_orders(levels=(0.9, 0.7, 0.25, 0.05, 0))
    tables = run_measures(total_of(orders), orders)
    for name in ("tfr_star", "tfr_kohler_philipov"):
        np.testing.assert_allclose(tables[name][name][1:-1], 1.9, atol=0.01)


def test_an_absent_order_voids_the_sum():
    orders = simulated_orders()
    rows = run_measures(total_of(orders), {n: each for n, each in orders.items() if n != 2})["tfr_star"]
    assert set(rows["status"]) == {"orders_incomplete"}
    assert rows["tfr_star"].isna().all()


def test_orders_may_cover_other_years_than_the_total():
    orders = simulated_orders()
    later = {n: each.between(1980) for n, each in orders.items()}
    rows = run_measures(total_of(orders).between(None, 2000), later)["tfr_star"].set_index("year")
    assert rows["tfr_star"].dropna().index.tolist() == list(range(1981, 2020))
    assert rows.loc[[1970, 1980], "status"].tolist() == ["no_birth_orders", "no_neighbour"]
    assert rows.loc[2010, "status_no_order"] == "missing_rates"


def test_a_missing_cell_voids_its_year_and_never_lowers_a_tfr():
    surface = shifted_surface(AGES, YEARS)
    surface.rates[15, 30] = np.nan
    tables = run_measures(surface)
    for name, column in (
        ("period_shifts", "tfr"),
        ("tfr_dagger", "tfr_dagger"),
        ("normalized_rates", "normalized_asfr"),
    ):
        void = tables[name][tables[name][column].isna()]
        assert set(zip(void["year"], void["status"], strict=True)) == {(1990, "missing_rates")}


@pytest.mark.parametrize("women", [3, 30, 300])
@pytest.mark.parametrize("n_years", [1, 2, 3, 10, 20, 50])
def test_nothing_from_a_tiny_region_is_wild_or_unflagged(women, n_years):
    rng = np.random.default_rng(women + n_years)
    orders = {n: with_poisson_noise(each, women, rng) for n, each in simulated_orders(YEARS[-n_years:]).items()}
    tables = run_measures(total_of(orders), orders, modules=BOTH)
    assert_flagged_or_tame(tables, total_of(orders))
    assert not any((tables[table][status] == "ok").any() for table, _, status in ADJUSTED)


@given(
    st.sampled_from([(12, 55), (15, 49), (10, 60)]),
    st.integers(1, 40),
    st.sampled_from([0.0, 0.05, 0.5, 1.0]),
    st.sampled_from([1, 50, 100_000]),
    st.integers(0, 1000),
)
def test_damaged_rates_give_declared_rows(ages, n_years, damage, women, seed):
    rng = np.random.default_rng(seed)
    truth = simulated_orders(YEARS[:n_years], np.arange(ages[0], ages[1] + 1))
    orders = {n: with_poisson_noise(each, women, rng) for n, each in truth.items()}
    for each in orders.values():
        each.rates[:, rng.random(n_years) < damage] = 0
        each.rates[5, rng.random(n_years) < damage / 10] = np.nan
    tables = run_measures(total_of(orders), orders, break_years=(1960 + seed % 50,), modules=BOTH)
    assert_flagged_or_tame(tables, total_of(orders))
    assert len(tables["tfr_dagger"]) == 2 * len(tables["tfr_star"]) == 2 * n_years


def test_a_flat_schedule_shows_no_shift():
    rates = np.full((AGES.size, 20), 0.04)
    rows = run_measures(Surface(rates, AGES, YEARS[:20]), modules=BOTH)["tfr_dagger"]
    assert set(rows.query("method == 'peak'")["status"]) == {"not_identified"}
    assert "ok" not in set(rows["status"])


def rates_of(**years):
    shift = logistic(3, 1960, 5)
    return pd.concat(long_rows(shifted_surface(AGES, span, 2, shift), population=code) for code, span in years.items())


def test_overlapping_populations_are_tested_once():
    rows = nowcast_backtest(rates_of(**dict.fromkeys(["DEUTNP", "DEUTW", "DEUTE", "GBR_NP"], YEARS[:26])))
    assert set(rows["population"]) == {"DEUTE", "DEUTW", "GBR_NP"}


def test_the_backtest_says_when_it_has_too_few_populations_or_years():
    rows = declared_frame(NOWCAST_BACKTEST, nowcast_backtest(rates_of(LONG=YEARS, SHORT=YEARS[:24])))
    assert rows.query("population == 'SHORT'")["status"].tolist() == ["too_few_years"]
    last = rows.query("population == 'LONG' and lag == 0").groupby("method")
    assert last["cases"].sum().tolist() == [61 - 24] * 5
    assert {method for method, found in last["status"] if set(found) != {"ok"}} == {"nowcast", "nowcast_left_out"}
    assert nowcast_backtest(rates_of(SHORT=YEARS[:3]))["status"].tolist() == ["too_few_years"]
    assert nowcast_backtest(rates_of(SHORT=YEARS[:3]).iloc[:0]).empty
