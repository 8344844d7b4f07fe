"""The rows of `path_backtest`, from the rates of all populations."""

from itertools import product

import numpy as np
import pandas as pd

from assets.backtests._completions import Row, case_scores, distinct_surfaces, scored_table
from assets.runtime._mapping import Mapper
from estimators.backtests._completions import Trial
from estimators.backtests._paths import HORIZONS, LAST_AGES, forecast_paths, path_cases, path_trials
from warehouse.tables.path_backtest import ERAS, PATH_BACKTEST


def _population_rows(trial: Trial) -> list[Row]:
    tested = path_cases(trial.surface, ERAS[0])
    forecasts = forecast_paths(trial, tested)
    rivals = {method: forecasts[method] for method in ("frozen", "five_year")}
    eras = np.array(ERAS)[np.searchsorted(ERAS, tested.origin, side="right") - 1]
    rows = []
    for method, estimate in forecasts.items():
        scores = case_scores(tested.truth, estimate, rivals)
        for last_age, horizon, era in product(LAST_AGES.tolist(), HORIZONS.tolist(), ERAS):
            members = (tested.last_age == last_age) & (tested.horizon == horizon) & (eras == era)
            done = members & np.isfinite(estimate.value)
            if members.any():
                key = {"method": method, "last_age": last_age, "horizon": horizon, "era": era}
                means = {name: score[done].mean() for name, score in scores.items() if done.any()}
                counts = {"cohorts": members.sum(), "not_completed": members.sum() - done.sum()}
                rows.append({**key, **counts, **means, "status": "ok" if done.any() else "not_learned"})
    return [{"population": trial.population, **row} for row in rows]


def path_backtest(rates: pd.DataFrame, mapper: Mapper = map) -> pd.DataFrame:
    """The whole table in key order, NaN for NULL. `tempered` is refitted here; `mapper` scores each population."""
    return scored_table(PATH_BACKTEST, mapper(_population_rows, list(path_trials(distinct_surfaces(rates), ERAS[0]))))
