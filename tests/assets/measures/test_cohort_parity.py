from functools import cache

import numpy as np
import pandas as pd
import pytest

from estimators._revisions import QUANTILES
from estimators.parity.cohorts import paired
from estimators.parity.orders import Orders
from estimators.simulate import logistic, with_poisson_noise
from pipelines.simulated import Simulated
from tests.parity_tables import (
    Tables,
    changed,
    ending_at,
    hfd_cohort_orders,
    hfd_orders,
    order_rows,
    real_orders,
    total_of,
)
from tests.real import hfd_frame, hfd_surfaces
from tests.shift_tables import long_rows
from warehouse.tables.cohort_parity import SHARES

YEARS = np.arange(1960, 2021)
STEADY = Orders.of(Simulated("", 1.9).expected(YEARS))


@cache
def real(code):
    return Tables(real_orders(code), hfd_surfaces()[code])


def cohort_inputs(orders):
    return {
        "cohort_rates_by_order": order_rows(orders, "cohort_rates_by_order"),
        "cohort_rates": long_rows(total_of(orders)).rename(columns={"year": "cohort"}),
    }


def assert_coherent(tables):
    rows = tables.indexed("cohort_parity").dropna(subset="childless")
    shares = rows.filter(regex=f"^({'|'.join(SHARES)}|ppr)")
    assert ((shares >= 0) & (shares <= 1)).all(axis=None)
    np.testing.assert_allclose(rows[list(SHARES)].sum(axis=1, skipna=False), 1, atol=1e-12)
    rates = tables["tfr_intervals"].query("tfr > 0")
    revisions = QUANTILES["upper_95"] * (rates["standard_error"] / rates["tfr"]).max() * (1 - rows["childless"])
    assert (rows["childless_upper_95"] <= rows["childless_so_far"] + revisions + 1e-12).all()
    headline = tables["cohort_completions"].query("headline").set_index("cohort").loc[rows.index]
    summed = tables["cohort_by_order"].groupby("cohort")["completed"].sum()
    np.testing.assert_allclose(summed[rows.index], headline["completed"], atol=1e-9)
    return rows


@pytest.mark.parametrize("code", ["SWE", "USA"])
def test_finished_cohorts_from_period_rates_are_hfds(code):
    theirs = hfd_frame("by-parity/tfrVHbo.txt").query("Code == @code").set_index("Cohort").dropna(subset="CCF")
    ours = real(code).indexed("cohort_parity").loc[theirs.index]
    assert set(ours["status"]) == {"complete"}
    np.testing.assert_allclose(ours["childless"], 1 - theirs["CCF1"], atol=0.005)
    np.testing.assert_allclose(ours["two_children"], theirs["CCF2"] - theirs["CCF3"], atol=0.005)
    ratios = hfd_frame("by-parity/pprVHbo.txt").query("Code == @code").iloc[:, 2:]
    np.testing.assert_allclose(ours.filter(like="ppr_"), ratios, atol=0.006)


def test_cohort_rates_alone_give_the_finished_cohorts_and_no_forecast():
    rows = Tables(**cohort_inputs(hfd_cohort_orders("NLD"))).indexed("cohort_parity")
    theirs = hfd_frame("by-parity/tfrVHbo.txt").query("Code == 'NLD'").set_index("Cohort")["CCF1"].dropna()
    np.testing.assert_allclose(rows.loc[theirs.index, "childless"], 1 - theirs, atol=0.002)
    assert rows.loc[1975, ["basis", "status", "grade"]].tolist() == ["vh", "no_forecast", "none"]


def test_east_germanys_gap_voids_the_cohorts_that_cross_it():
    given = hfd_orders("germany-2019/DEUTEasfrVHbo.txt")
    total = hfd_surfaces("germany-2019/DEUTEasfrRR.txt")[""]
    rows = assert_coherent(
        tables := Tables(
            real_orders("DEUTE"), total, **{"cohort_rates_by_order": order_rows(given, "cohort_rates_by_order")}
        )
    )
    assert set(tables.indexed("cohort_parity").loc[1955:1992, "status"]) == {"missing_rates"}
    assert rows.loc[1948, ["basis", "status", "grade"]].tolist() == ["vh", "orders_end_early", "provisional"]
    by_40 = hfd_frame("germany-2019/DEUTEmabVHbo.txt").set_index("Cohort").loc[1941:1948]
    np.testing.assert_allclose(rows.loc[1941:1948, "mean_age_first"], by_40["CMAB40_1"], atol=0.1)
    np.testing.assert_allclose(rows.loc[1941:1948, "mean_age"], by_40["CMAB40"], atol=0.15)


@pytest.mark.parametrize("code", ["FIN", "SWE", "USA"])
def test_real_cohorts_are_coherent_and_graded_by_how_much_is_left(code):
    rows = assert_coherent(real(code))
    assert rows["last_age"].min() == 20
    assert set(rows.loc[rows["last_age"] < 25, "grade"]) == {"doubtful"}
    assert "firm" not in set(rows.loc[rows["last_age"] < 36, "grade"])
    assert set(rows.loc[rows["last_age"] > 45, "grade"]) == {"firm"}


@pytest.mark.parametrize("seed", range(3))
def test_small_populations_stay_coherent(seed):
    rng = np.random.default_rng(seed)
    orders = Simulated("", 1.7, cohort_shift=logistic(4, 1975, 7)).expected(YEARS)
    assert len(assert_coherent(Tables(Orders.of([with_poisson_noise(each, 800, rng) for each in orders])))) > 30


def test_orders_that_are_newer_or_older_than_the_total_add_up_to_it():
    for orders, total in ((2015, 2020), (2020, 2015)):
        own = STEADY.on(STEADY.ages, np.arange(1960, orders + 1))
        rows = assert_coherent(Tables(own, total_of(STEADY).between(None, total)))
        assert rows.loc[1985, "last_age"] == 29
        assert rows.loc[1985, "childless"] == pytest.approx(1 - 0.45 * 1.9, abs=0.01)


def test_period_rates_take_over_where_older_cohort_rates_end():
    older = paired(STEADY.on(STEADY.ages, np.arange(1960, 2011)))
    rows = assert_coherent(Tables(STEADY, **cohort_inputs(older)))
    assert rows.loc[[1955, 1985], "basis"].tolist() == ["vh", "paired"]
    assert rows.loc[1985, "last_age"] == 34


def test_postponed_first_births_are_not_taken_for_childlessness():
    place = Simulated("", 1.9, cohort_shift=logistic(4, 1985, 7))
    row = Tables(Orders.of(place.expected(YEARS))).indexed("cohort_parity").loc[1992]
    assert row["childless_so_far"] > place.true_childless(1992) + 0.15
    assert row["childless_lower_80"] < place.true_childless(1992) < row["childless_upper_80"]


@pytest.mark.parametrize(("last", "known"), [(4, 3), (3, 2)])
def test_orders_that_end_early_give_the_shares_that_they_can(last, known):
    row = Tables(ending_at(STEADY, last)).indexed("cohort_parity").loc[1960]
    expected = [1 - 0.45 * 1.9, 0.12 * 1.9, 0.19 * 1.9][:known] + [np.nan] * (5 - known)
    np.testing.assert_allclose(row[list(SHARES)].astype(float), expected, atol=0.001)
    assert row["status"] == "open_order"
    assert row[["ppr_0_1", "ppr_1_2", "ppr_2_3", "ppr_3_4"]].notna().sum() == known


@pytest.mark.parametrize(
    ("first_births", "status", "grade"), [(0.99, "few_childless", "doubtful"), (1.05, "impossible_shares", "none")]
)
def test_overcounted_first_births_get_a_status(first_births, status, grade):
    rates = STEADY.rates.copy()
    rates[0] *= first_births / rates[0, :, 0].sum()
    tables = Tables(changed(STEADY, rates))
    assert tables.indexed("cohort_parity").loc[1960, ["status", "grade"]].tolist() == [status, grade]
    assert set(assert_coherent(tables)["grade"]) == {"doubtful"}


def test_orders_that_miss_the_total_are_not_used():
    rows = Tables(changed(STEADY, 0.9 * STEADY.rates), total_of(STEADY)).indexed("cohort_parity")
    assert set(rows.loc[1950:1995, "status"]) == {"orders_incomplete"}
    assert rows.loc[1940, "status"] == "early_ages_missing"
    assert rows["childless"].isna().all()


def test_migration_lowers_the_grade_of_childlessness_and_widens_its_interval():
    growth = pd.DataFrame({"cohort": np.arange(1940, 2003), "growth": 0.0})
    growth.loc[growth["cohort"] == 1960, "growth"] = 0.27
    tables = Tables(STEADY, cohort_growth=growth)
    rows, plain = tables.indexed("cohort_parity"), Tables(STEADY).indexed("cohort_parity")
    assert rows.loc[[1959, 1960], ["status", "grade"]].to_numpy().tolist() == [
        ["complete", "firm"],
        ["much_migration", "provisional"],
    ]
    pd.testing.assert_series_equal(rows["childless"], plain["childless"])
    assert rows.loc[1960, "childless_upper_95"] > rows.loc[1960, "childless"] + 0.04
    years = Tables(STEADY, cohort_growth=growth.assign(growth=-0.2)).indexed("period_parity")
    assert years.loc[2010, ["status", "grade"]].tolist() == ["much_migration", "provisional"]
