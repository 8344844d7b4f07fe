"""The cases of `path_backtest`: the next years' births of cohorts."""

import pandas as pd

from assets.backtests._driver import Cases, distinct_surfaces, era_of, run
from assets.runtime._mapping import Mapper
from estimators.backtests._completions import Trial
from estimators.backtests._paths import forecast_paths, path_cases, path_trials
from warehouse.tables.path_backtest import ERAS, PATH_BACKTEST


def _cases(trial: Trial) -> Cases:
    tested = path_cases(trial.surface, ERAS[0])
    keys = {"origin": tested.origin, "last_age": tested.last_age, "horizon": tested.horizon}
    keys["era"] = era_of(tested.origin, ERAS)
    return Cases(trial.population, keys, tested.truth, forecast_paths(trial, tested))


def path_backtest(rates: pd.DataFrame, mapper: Mapper = map) -> pd.DataFrame:
    return run(PATH_BACKTEST, path_trials(distinct_surfaces(rates), ERAS[0]), _cases, mapper)
