"""The rows of `childlessness_backtest`, from all populations' rates."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import pandas as pd

from assets.backtests._completions import distinct_surfaces
from assets.measures._parities import ages_of, seen_by_order
from assets.runtime._mapping import Mapper
from estimators import tempered
from estimators.backtests._childlessness import cases, origins
from estimators.parity.intervals import women_per_age
from estimators.parity.orders import Orders
from estimators.surface import Surface, UnusableInputError
from estimators.tempered.fit import learn
from estimators.tempered.model import Parameters
from warehouse.tables.parity_backtest import CHILDLESSNESS_BACKTEST as TABLE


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


def _scores(trial: _Trial) -> Iterator[dict[str, Any]]:
    for case in cases(trial.seen, trial.forecast_at, women_per_age(trial.period)):
        key = {"last_age": case.last_age, "horizon": case.horizon, "decade": case.origin // 10 * 10}
        held = {
            f"coverage_{level}": 100.0 * (case.bounds[f"lower_{level}"] <= case.truth <= case.bounds[f"upper_{level}"])
            for level in (80, 95)
        }
        for method, forecast in case.forecasts.items():
            error = 100 * (forecast - case.truth)
            scores = {"mean_absolute_error": abs(error), "bias": error, **(held if method == "shared_out" else {})}
            yield {"method": method, **key, **scores}


def _population_rows(trial: _Trial) -> pd.DataFrame:
    scores = pd.DataFrame(_scores(trial))
    if scores.empty:
        key = ("shared_out", 30, "finished", trial.period.years[-1] // 10 * 10)
        row = dict(zip(TABLE.key_names[1:], key, strict=True))
        return pd.DataFrame([row]).assign(population=trial.population, cohorts=0, status="too_few_years", grade="none")
    groups = scores.groupby(TABLE.key_names[1:])
    rows = groups.mean().assign(cohorts=groups.size()).reset_index()
    return rows.assign(population=trial.population, status="ok", grade="firm")


def childlessness_backtest(
    rates: pd.DataFrame, rates_by_order: pd.DataFrame, cohort_rates_by_order: pd.DataFrame, mapper: Mapper = map
) -> pd.DataFrame:
    """The whole table in key order, NaN for NULL. A population is left out if a part of it is loaded too."""
    surfaces, seen = distinct_surfaces(rates), {}
    for name in surfaces:
        period, cohort = (frame[frame["population"] == name] for frame in (rates_by_order, cohort_rates_by_order))
        if found := seen_by_order(period, cohort, ages_of(period, cohort)):
            seen[name] = found[0]
    years = {name: origins(orders).tolist() for name, orders in seen.items()}
    learned = learn(surfaces.values(), sorted(set().union(*years.values()))) if seen else {}
    trials = [_Trial(name, surfaces[name], seen[name], {year: learned[year] for year in years[name]}) for name in seen]
    frames = list(mapper(_population_rows, trials)) or [pd.DataFrame()]
    return pd.concat(frames).reindex(columns=TABLE.column_names).sort_values(TABLE.key_names, ignore_index=True)
