import duckdb
import numpy as np
import pandas as pd
import pytest

from assets.backtests._registry import childlessness_backtest
from estimators.backtests._childlessness import cases
from estimators.cohorts._extrapolation import frozen
from estimators.parity.cohorts import paired
from estimators.parity.orders import Orders
from pipelines.simulated import Simulated
from tests.parity_tables import changed, hfd_cohort_orders, order_rows, real_orders, total_of
from tests.real import hfd_surfaces
from tests.shift_tables import long_rows
from warehouse.tables._frames import conform
from warehouse.tables.inputs import COHORT_RATES_BY_ORDER, RATES_BY_ORDER
from warehouse.tables.parity_backtest import CHILDLESSNESS_BACKTEST, SUMMARY

STEADY = Orders.of(Simulated("", 1.9).expected(np.arange(1970, 2011)))


def stacked(frames):
    return pd.concat(frame.assign(population=name) for name, frame in frames.items())


def frozen_cases(orders):
    found = cases(paired(orders), lambda origin: frozen(total_of(orders).between(None, origin), 43))
    return {case[:3]: case for case in found}


def test_a_forecast_knows_nothing_after_its_origin_and_all_of_that_year():
    steady = frozen_cases(STEADY)
    halved = frozen_cases(changed(STEADY, STEADY.rates * np.where(STEADY.years > 1995, 0.5, 1)))
    for case in steady.values():
        assert list(case.forecasts.values()) == pytest.approx([case.truth] * 3, abs=1e-3)
    assert halved[1995, 30, "ten_years"].forecasts == steady[1995, 30, "ten_years"].forecasts
    assert halved[1995, 30, "ten_years"].truth > steady[1995, 30, "ten_years"].truth + 0.01
    assert halved[1996, 30, "ten_years"].forecasts["frozen"] > steady[1996, 30, "ten_years"].forecasts["frozen"]


def test_childlessness_is_forecast_better_than_by_the_trend_and_within_its_intervals():
    rates = stacked({code: long_rows(surface) for code, surface in hfd_surfaces().items()})
    by_order = stacked({code: order_rows(real_orders(code)) for code in ("FIN", "SWE", "USA")})
    cohorts = {code: order_rows(hfd_cohort_orders(code), "cohort_rates_by_order") for code in ("CAN", "EST", "NLD")}
    rows = conform(CHILDLESSNESS_BACKTEST, childlessness_backtest(rates, by_order, stacked(cohorts)))
    summary = duckdb.query_df(rows, "childlessness_backtest", SUMMARY).df().query("last_age in (25, 30)")
    assert len(summary) == 6
    assert (summary["cohorts"] > 100).all()
    assert (summary["error"] < 0.9 * summary["five_year"]).all()
    assert summary["coverage_80"].between(70, 93).all()
    assert (summary["coverage_95"] > 90).all()


def test_a_short_series_has_a_status_and_one_without_orders_no_rows():
    short = STEADY.on(STEADY.ages, STEADY.years[-8:])
    rates, none = stacked({"Short": long_rows(total_of(short))}), conform(COHORT_RATES_BY_ORDER, [])
    rows = childlessness_backtest(rates, stacked({"Short": order_rows(short)}), none)
    assert rows[["population", "cohorts", "status"]].to_numpy().tolist() == [["Short", 0, "too_few_years"]]
    assert childlessness_backtest(rates, conform(RATES_BY_ORDER, []), none).empty
