"""The cases of `childlessness_backtest`."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from assets.backtests._driver import Cases, distinct_surfaces, run, untested
from assets.measures._parities import ages_of, seen_by_order
from assets.runtime._mapping import Mapper
from estimators import tempered
from estimators.backtests._childlessness import cases, origins
from estimators.backtests._completions import without_bounds
from estimators.parity.intervals import women_per_age
from estimators.parity.orders import Orders
from estimators.surface import Surface, UnusableInputError
from estimators.tempered.fit import learn
from estimators.tempered.model import Parameters
from warehouse.tables.parity_backtest import CHILDLESSNESS_BACKTEST


class _Trial(NamedTuple):
    population: str
    period: Surface
    seen: Orders
    learned: Mapping[int, Parameters | None]
    """By origin: the parameters of the headline forecast from the data up to it, or None."""

    def forecast_at(self, origin: int) -> Surface | None:
        if self.learned[origin] is not None and origin in self.period.years:
            with suppress(UnusableInputError):
                return tempered.forecast(self.period.between(None, origin), self.learned[origin]).rates
        return None


def _cases(trial: _Trial) -> Cases:
    found = list(cases(trial.seen, trial.forecast_at, women_per_age(trial.period)))
    if not found:
        return untested(trial.population, trial.period, ["shared_out"], last_age=30, horizon="finished")
    origin, last_age, horizon, truth, forecasts, bounds = zip(*found, strict=True)
    estimates = {method: without_bounds(np.array([each[method] for each in forecasts])) for method in forecasts[0]}
    ends = {name: np.array([each[name] for each in bounds]) for name in bounds[0]}
    estimates["shared_out"] = estimates["shared_out"]._replace(**ends)
    keys = {"origin": origin, "last_age": last_age, "horizon": horizon}
    return Cases(trial.population, keys, np.array(truth), estimates)


def childlessness_backtest(
    rates: pd.DataFrame, rates_by_order: pd.DataFrame, cohort_rates_by_order: pd.DataFrame, mapper: Mapper = map
) -> pd.DataFrame:
    surfaces, seen = distinct_surfaces(rates), {}
    for name in surfaces:
        period, cohort = (frame[frame["population"] == name] for frame in (rates_by_order, cohort_rates_by_order))
        if found := seen_by_order(period, cohort, ages_of(period, cohort)):
            seen[name] = found[0]
    years = {name: origins(orders).tolist() for name, orders in seen.items()}
    learned = learn(surfaces.values(), sorted(set().union(*years.values()))) if seen else {}
    trials = [_Trial(name, surfaces[name], seen[name], {year: learned[year] for year in years[name]}) for name in seen]
    return run(CHILDLESSNESS_BACKTEST, trials, _cases, mapper)
