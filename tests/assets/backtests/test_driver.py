import duckdb
import numpy as np
import pandas as pd
import pytest

from assets.backtests._driver import Cases, distinct_surfaces, score
from assets.backtests._registry import period_backtest
from estimators.backtests._completions import without_bounds
from estimators.pooled import Estimate
from tests.assets.backtests.test_completions import assert_well_formed, rates
from warehouse.tables._period_backtest import PERIOD_BACKTEST, SUMMARY
from warehouse.tables.registry import TABLES


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("path_backtest", {"mape": 15, "bias": -5, "frozen_mape": 50, "coverage_80": 50, "width_80": 30, "cohorts": 3}),
        ("period_backtest", {"mean_absolute_error": 0.3, "bias": -0.1, "coverage_80": 50, "not_completed": 1}),
        ("nowcast_backtest", {"mean_absolute_error": 0.3, "coverage_80": 0.5, "intervals": 2}),
        ("childlessness_backtest", {"mean_absolute_error": 30, "coverage_80": 50, "coverage_95": 100}),
    ],
)
def test_each_table_gets_its_scores_in_its_own_units(table, expected):
    value = np.array([2.2, 1.6, np.nan])
    estimates = {
        "ours": Estimate(value, value - 0.3, value + 0.3, value - 0.5, value + 0.5),
        "frozen": without_bounds(np.array([1.0, 3.0, 9.0])),
    }
    keys = {"origin": np.array([2001, 2002, 2003]), "era": 2000, "horizon": 5, "last_age": 30, "lag": 0}
    _, ours = score(TABLES[table], Cases("A", keys, np.full(3, 2.0), estimates))
    assert {name: ours[name] for name in expected} == pytest.approx(expected)


def test_nothing_is_learned_from_a_joined_population():
    loaded = pd.DataFrame({"population": ["CZE", "latest:CZE", "latest:ESP"], "year": 2000, "age": 30, "asfr": 0.1})
    assert list(distinct_surfaces(loaded)) == ["CZE"]


def test_the_tfrs_forecast_beats_the_frozen_tfr_and_its_interval_holds():
    results = period_backtest(rates())
    assert_well_formed(results, PERIOD_BACKTEST)
    rows = duckdb.query_df(results, "period_backtest", SUMMARY).df()
    assert rows.ratio.max() < 1
    eras = rows[rows.years == "all"].set_index("origins_from")
    assert eras.cases[[2005, 2019]].sum() > 1800
    assert eras.ratio.max() < 0.87
    assert eras.coverage_80.between(70, 93).all()


def test_short_or_empty_series_give_the_tfrs_backtest_a_status_or_no_rows():
    empty = rates("FIN", years=(1980, 2020)).assign(asfr=0.0)
    results = period_backtest(pd.concat([rates("AUT", years=(2000, 2012)), empty, rates("ITA", years=(2000, 2000))]))
    assert_well_formed(results, PERIOD_BACKTEST)
    assert set(results.population) == {"AUT"}
    assert set(results.query("method == 'trend'").status) == {"not_learned"}
    assert period_backtest(rates(years=(0, 0))).empty
