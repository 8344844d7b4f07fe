import pickle

import duckdb
import numpy as np
import pandas as pd
import pytest

from assets.backtest import backtest_results
from tests.real import hfd_frame
from warehouse.tables.backtest import BACKTEST_RESULTS, BACKTEST_SUMMARY

POOLED = ["pooled", "pooled_left_out"]


def rates(*codes, years=(0, 9999)):
    frame = hfd_frame("2025-07/asfrRR.txt").set_axis(["population", "year", "age", "asfr"], axis=1)
    return frame[frame.population.isin(codes or frame.population.unique()) & frame.year.between(*years)]


def assert_well_formed(results):
    assert list(results) == BACKTEST_RESULTS.column_names
    assert not results.duplicated(BACKTEST_RESULTS.key_names).any()
    for column in BACKTEST_RESULTS.columns:
        assert not column.values or set(results[column.name]) <= set(column.values)
    for name in BACKTEST_RESULTS.explained:
        assert (np.isfinite(results[name]) == (results.status == "ok")).all()


@pytest.fixture(scope="module")
def results():
    return backtest_results(rates())


@pytest.fixture(scope="module")
def summary(results):
    with duckdb.connect() as connection:
        connection.register("backtest_results", results)
        rows = connection.execute(BACKTEST_SUMMARY.query).df()
    assert list(rows) == BACKTEST_SUMMARY.column_names
    return rows[rows.last_age.isin([25, 30, 35])].set_index(["method", "last_age"])


@pytest.mark.parametrize("method", POOLED)
@pytest.mark.parametrize("ratio", ["ratio", "ratio_fitted"])
def test_pooled_beats_five_year_by_the_target(summary, method, ratio):
    assert summary.loc[method, ratio].mean() <= 0.75
    assert summary.loc[method, ratio].max() <= 0.85
    assert summary.loc[method, "not_completed"].sum() == 0


@pytest.mark.parametrize("method", POOLED)
def test_intervals_hold_at_each_last_age(summary, method):
    assert summary.loc[method, "coverage_80"].between(74, 86).all()
    assert summary.loc[method, "coverage_95"].between(90, 98).all()


def test_plain_methods_match_an_independent_trial(summary):
    assert summary.loc["frozen", "mape"].tolist() == pytest.approx([8.3, 4.1, 1.1], abs=0.12)
    assert summary.loc["five_year_fitted", "mape"].tolist() == pytest.approx([7.5, 2.7, 0.61], rel=0.02)


def test_a_small_population_gets_wider_intervals(results):
    rows = results.query("method == 'pooled' and last_age == 35 and decade == 2000").set_index("population")
    assert rows.width_80["ISL"] > 1.5 * rows.width_80["FRATNP"]


def test_every_method_meets_the_same_cohorts(results, summary):
    assert_well_formed(results)
    assert (summary.groupby("last_age").cohorts.nunique() == 1).all()
    assert summary.loc[("gompertz", 25), "not_completed"] == summary.loc[("gompertz", 25), "cohorts"]


def test_a_whole_is_dropped_when_its_parts_are_loaded(results):
    assert set(rates().population) - set(results.population) == {"DEUTNP", "GBR_NP"}


def test_a_short_series_says_so(results):
    assert set(results.query("population == 'HRV'").status) == {"too_few_years"}


def test_one_population_learns_from_its_own_past_only():
    results = backtest_results(rates("DEUTNP"))
    assert_well_formed(results)
    assert set(results.query("method == 'pooled_left_out'").status) == {"not_learned"}
    status = results.query("method == 'pooled' and last_age == 30").groupby("decade").status.agg(set)
    assert (status[1970], status[2000]) == ({"not_learned"}, {"ok"})


def test_gaps_zeros_and_noise_give_statuses():
    tiny = rates("SWE", years=(1950, 2020)).query("15 <= age <= 49")
    tiny = tiny.assign(asfr=np.random.default_rng(0).poisson(5 * tiny.asfr) / 5 * (tiny.year != 2000))
    gappy = rates("AUT").query("year != 1990")
    empty = rates("FIN", years=(1980, 2020)).assign(asfr=0.0)
    results = backtest_results(pd.concat([tiny, gappy, empty, rates("ITA", years=(2000, 2000))]))
    assert_well_formed(results)
    assert set(results.query("status == 'too_few_years'").population) == {"FIN", "ITA"}
    assert results.query("method == 'pooled'").mape.max() < 100


def test_no_rates_give_no_rows():
    assert backtest_results(rates(years=(0, 0))).empty


def test_the_work_can_go_to_other_processes_and_come_back_in_any_order():
    def elsewhere(function, items):
        return [pickle.loads(pickle.dumps(function))(pickle.loads(pickle.dumps(item))) for item in reversed(items)]

    few = rates("AUT", "ITA", years=(1970, 2020))
    pd.testing.assert_frame_equal(backtest_results(few, mapper=elsewhere), backtest_results(few))


def test_the_infertility_ages_reach_their_method_only():
    few = rates("AUT", years=(1985, 2020))
    usual, other = (backtest_results(few, ages).query("last_age == 35") for ages in ((33, 45), (38, 50)))
    assert set(usual.method[(usual.mape - other.mape).abs() > 0]) == {"gompertz_infertility"}
