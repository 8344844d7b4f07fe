import pickle

import duckdb
import numpy as np
import pandas as pd
import pytest

from assets.backtests._driver import distinct_surfaces
from assets.backtests._registry import backtest_results, path_backtest
from tests.real import hfd_frame
from warehouse.tables.backtest import BACKTEST_RESULTS, BACKTEST_SUMMARY
from warehouse.tables.path_backtest import PATH_BACKTEST, PATH_BACKTEST_SUMMARY

POOLED = ["pooled", "pooled_left_out"]


def rates(*codes, years=(0, 9999)):
    frame = hfd_frame("2025-07/asfrRR.txt").set_axis(["population", "year", "age", "asfr"], axis=1)
    return frame[frame.population.isin(codes or frame.population.unique()) & frame.year.between(*years)]


def assert_well_formed(results, table=BACKTEST_RESULTS):
    assert list(results) == table.column_names
    assert not results.duplicated(table.key_names).any()
    for column in table.columns:
        assert not column.values or set(results[column.name]) <= set(column.values)
    for name in table.explained:
        assert (np.isfinite(results[name]) == (results.status == "ok")).all()


@pytest.fixture(scope="module")
def results():
    return backtest_results(rates())


def summarised(view, results):
    with duckdb.connect() as connection:
        connection.register(view.parents[0], results)
        rows = connection.execute(view.query).df()
    assert list(rows) == view.column_names
    return rows


@pytest.fixture(scope="module")
def eras():
    results = path_backtest(rates())
    assert_well_formed(results, PATH_BACKTEST)
    return summarised(PATH_BACKTEST_SUMMARY, results).query("cohorts >= 100").set_index(["method", "horizon", "era"])


@pytest.mark.parametrize("method", ["tempered", "tempered_left_out"])
def test_tempered_holds_in_every_era(eras, method):
    rows = eras.loc[method]
    assert len(rows) == 9
    assert rows.not_completed.sum() == 0
    assert rows.ratio.max() < 1
    assert rows.coverage_80.between(70, 93).all()
    assert rows.coverage_95.min() >= 88


def test_open_cohorts_show_where_pooled_fails(eras):
    assert eras.ratio["pooled", 5, 2014] > 1 > eras.ratio["pooled", 5, 2000]


@pytest.fixture(scope="module")
def summary(results):
    rows = summarised(BACKTEST_SUMMARY, results)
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


@pytest.mark.parametrize("method", ["tempered", "tempered_left_out"])
def test_tempered_gives_up_little_on_finished_cohorts(summary, method):
    assert (summary.loc[method, "ratio"] <= [0.65, 0.75, 0.85]).all()
    assert (summary.loc[method, ["coverage_80", "coverage_95"]] >= [80, 95]).all(axis=None)
    assert summary.loc[method, "not_completed"].sum() == 0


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


@pytest.mark.parametrize(
    ("kept", "dropped"),
    [
        ("DEUTW SWE eurostat:EL Mine", "eurostat:DE eurostat:SE eurostat:SE11 wpp:GRC wpp:NER"),
        ("eurostat:AT11 eurostat:AT12 eurostat:FR", "eurostat:AT eurostat:AT1 eurostat:FX"),
        ("wpp:NER wpp:SWE", ""),
    ],
)
def test_a_place_counts_once_whoever_provides_it(kept, dropped):
    loaded = pd.DataFrame({"population": f"{kept} {dropped}".split(), "year": 2000, "age": 30, "asfr": 0.1})
    assert set(distinct_surfaces(loaded)) == set(kept.split())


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
    odd = pd.concat([tiny, gappy, empty, rates("ITA", years=(2000, 2000))])
    assert_well_formed(path_backtest(odd), PATH_BACKTEST)
    results = backtest_results(odd)
    assert_well_formed(results)
    assert set(results.query("status == 'too_few_years'").population) == {"FIN", "ITA"}
    assert results.query("method == 'pooled'").mape.max() < 100


def test_no_rates_give_no_rows():
    assert backtest_results(rates(years=(0, 0))).empty
    assert path_backtest(rates(years=(0, 0))).empty


def test_the_work_can_go_to_other_processes_and_come_back_in_any_order():
    def elsewhere(function, items):
        return [pickle.loads(pickle.dumps(function))(pickle.loads(pickle.dumps(item))) for item in reversed(items)]

    few = rates("AUT", "ITA", years=(1970, 2020))
    pd.testing.assert_frame_equal(backtest_results(few, mapper=elsewhere), backtest_results(few))


def test_the_infertility_ages_reach_their_method_only():
    few = rates("AUT", years=(1985, 2020))
    usual, other = (backtest_results(few, ages).query("last_age == 35") for ages in ((33, 45), (38, 50)))
    assert set(usual.method[(usual.mape - other.mape).abs() > 0]) == {"gompertz_infertility"}
