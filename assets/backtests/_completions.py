"""The cases of `backtest_results`: finished cohorts."""

from functools import partial

import numpy as np
import pandas as pd

from assets.backtests._driver import Cases, Row, distinct_surfaces, run, score, untested
from assets.runtime._mapping import Mapper
from estimators.backtests._completions import LAST_AGES, Trial, cases, complete, trials
from estimators.curves.gompertz import INFERTILITY_AGES
from estimators.pooled import Estimate
from warehouse.tables.backtest import BACKTEST_RESULTS


def _cases(trial: Trial, infertility_ages: tuple[float, float]) -> Cases:
    tested, completions = cases(trial.surface), complete(trial, infertility_ages)
    if not (keep := np.isfinite(completions["five_year"].value)).any():
        return untested(trial.population, trial.surface, completions, last_age=LAST_AGES)
    return Cases(
        trial.population,
        {"origin": tested.origin[keep], "last_age": tested.last_age[keep]},
        tested.truth[keep],
        {method: Estimate(*(field[keep] for field in each)) for method, each in completions.items()},
        dict.fromkeys(completions.keys() - {*trial.learned, *trial.tempered}, "not_identified"),
    )


def population_rows(trial: Trial, infertility_ages: tuple[float, float]) -> list[Row]:
    return score(BACKTEST_RESULTS, _cases(trial, infertility_ages))


def backtest_results(
    rates: pd.DataFrame, infertility_ages: tuple[float, float] = INFERTILITY_AGES, mapper: Mapper = map
) -> pd.DataFrame:
    estimate = partial(_cases, infertility_ages=infertility_ages)
    return run(BACKTEST_RESULTS, trials(distinct_surfaces(rates)), estimate, mapper)
