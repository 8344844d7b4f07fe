"""The cases of `period_backtest`: the TFR of the next years."""

import numpy as np
import pandas as pd

from assets.backtests._driver import Cases, distinct_surfaces, era_of, run
from assets.runtime._mapping import Mapper
from estimators.backtests._period import PeriodTrial, forecast_periods, period_trials
from estimators.pooled import Estimate
from warehouse.tables._period_backtest import ERAS, PERIOD_BACKTEST


def period_cases(trial: PeriodTrial) -> Cases:
    tested, forecasts = forecast_periods(trial)
    row, step = seen = np.nonzero(np.isfinite(tested.outcomes))
    keys = {"origin": tested.origin[row], "era": era_of(tested.origin[row], ERAS), "horizon": step + 1}
    estimates = {method: Estimate(*(field[seen] for field in each)) for method, each in forecasts.items()}
    return Cases(trial.population, keys, tested.outcomes[seen], estimates)


def period_backtest(rates: pd.DataFrame, mapper: Mapper = map) -> pd.DataFrame:
    return run(PERIOD_BACKTEST, period_trials(distinct_surfaces(rates), ERAS[0]), period_cases, mapper)
