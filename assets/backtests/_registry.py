"""Each table of `fertempo backtest`, and its function, whose parameters are its parents, settings and `mapper`."""

from assets.backtests._childlessness import childlessness_backtest
from assets.backtests._completions import backtest_results
from assets.backtests._nowcast import nowcast_backtest
from assets.backtests._paths import path_backtest
from assets.backtests._period import period_backtest
from warehouse.tables.registry import TABLES

BACKTESTS = {
    TABLES[function.__name__]: function
    for function in (backtest_results, nowcast_backtest, childlessness_backtest, path_backtest, period_backtest)
}
