"""The five backtests: the trials of each, and how a trial becomes the cases that the driver scores."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from assets.backtests._driver import Cases, Row, distinct_surfaces, era_of, run, score, scored_table, untested
from assets.measures._parities import ages_of, seen_by_order
from assets.runtime._mapping import Mapper
from estimators import tempered
from estimators.backtests import _childlessness, _nowcast
from estimators.backtests._completions import LAST_AGES, Trial, cases, complete, trials, without_bounds
from estimators.backtests._paths import forecast_paths, path_cases, path_trials
from estimators.backtests._period import PeriodTrial, forecast_periods, period_trials
from estimators.curves.gompertz import INFERTILITY_AGES
from estimators.parity.intervals import women_per_age
from estimators.parity.orders import Orders
from estimators.pooled import Estimate
from estimators.surface import Surface, UnusableInputError
from estimators.tempered.fit import learn
from estimators.tempered.model import Parameters
from warehouse.tables._period_backtest import ERAS as PERIOD_ERAS
from warehouse.tables._period_backtest import PERIOD_BACKTEST
from warehouse.tables._schema import Table
from warehouse.tables.backtest import BACKTEST_RESULTS
from warehouse.tables.nowcast import NOWCAST_BACKTEST
from warehouse.tables.parity_backtest import CHILDLESSNESS_BACKTEST
from warehouse.tables.path_backtest import ERAS, PATH_BACKTEST


def period_cases(trial: PeriodTrial) -> Cases:
    tested, forecasts = forecast_periods(trial)
    row, step = seen = np.nonzero(np.isfinite(tested.outcomes))
    keys = {"origin": tested.origin[row], "era": era_of(tested.origin[row], PERIOD_ERAS), "horizon": step + 1}
    estimates = {method: Estimate(*(field[seen] for field in each)) for method, each in forecasts.items()}
    return Cases(trial.population, keys, tested.outcomes[seen], estimates)


def period_backtest(rates: pd.DataFrame, mapper: Mapper = map) -> pd.DataFrame:
    return run(PERIOD_BACKTEST, period_trials(distinct_surfaces(rates), PERIOD_ERAS[0]), period_cases, mapper)


def _path_cases(trial: Trial) -> Cases:
    tested = path_cases(trial.surface, ERAS[0])
    keys = {"origin": tested.origin, "last_age": tested.last_age, "horizon": tested.horizon}
    keys["era"] = era_of(tested.origin, ERAS)
    return Cases(trial.population, keys, tested.truth, forecast_paths(trial, tested))


def path_backtest(rates: pd.DataFrame, mapper: Mapper = map) -> pd.DataFrame:
    return run(PATH_BACKTEST, path_trials(distinct_surfaces(rates), ERAS[0]), _path_cases, mapper)


def _completion_cases(trial: Trial, infertility_ages: tuple[float, float]) -> Cases:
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
    return score(BACKTEST_RESULTS, _completion_cases(trial, infertility_ages))


def backtest_results(
    rates: pd.DataFrame, infertility_ages: tuple[float, float] = INFERTILITY_AGES, mapper: Mapper = map
) -> pd.DataFrame:
    estimate = partial(_completion_cases, infertility_ages=infertility_ages)
    return run(BACKTEST_RESULTS, trials(distinct_surfaces(rates)), estimate, mapper)


def _nowcast_cases(population: str, method: str, rows: pd.DataFrame) -> Cases:
    origin, lag, outcome, value, lower, upper = (
        rows[name].to_numpy() for name in ("origin", "lag", "outcome", "estimate", "lower_80", "upper_80")
    )
    estimate = without_bounds(value)._replace(lower_80=lower, upper_80=upper)
    return Cases(population, {"origin": origin, "lag": lag}, outcome, {method: estimate})


def nowcast_backtest(rates: pd.DataFrame, mapper: Mapper = map) -> pd.DataFrame:
    """The nowcast learns from the other populations' own cuts, so `mapper` makes the cuts and all else is done here."""
    surfaces, found = distinct_surfaces(rates), []
    with suppress(UnusableInputError):
        groups = pd.DataFrame(_nowcast.backtest(surfaces, mapper)).groupby(["population", "method"])
        found = [_nowcast_cases(str(population), str(method), rows) for (population, method), rows in groups]
    tested = {each.population for each in found}
    found += [untested(name, surfaces[name], ["nowcast"], lag=0) for name in surfaces.keys() - tested]
    rows = [row for each in found for row in score(NOWCAST_BACKTEST, each)]
    for row in rows:
        if row["method"].startswith("nowcast") and row["intervals"] < row["cases"]:
            row["status"] = "not_learned"
    return scored_table(NOWCAST_BACKTEST, [rows])


class _OrdersTrial(NamedTuple):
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


def _childlessness_cases(trial: _OrdersTrial) -> Cases:
    found = list(_childlessness.cases(trial.seen, trial.forecast_at, women_per_age(trial.period)))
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
    years = {name: _childlessness.origins(orders).tolist() for name, orders in seen.items()}
    learned = learn(surfaces.values(), sorted(set().union(*years.values()))) if seen else {}
    work = (_OrdersTrial(name, surfaces[name], seen[name], {at: learned[at] for at in years[name]}) for name in seen)
    return run(CHILDLESSNESS_BACKTEST, work, _childlessness_cases, mapper)


BACKTESTS: dict[Table, Callable[..., pd.DataFrame]] = {
    PERIOD_BACKTEST: period_backtest,
    PATH_BACKTEST: path_backtest,
    BACKTEST_RESULTS: backtest_results,
    NOWCAST_BACKTEST: nowcast_backtest,
    CHILDLESSNESS_BACKTEST: childlessness_backtest,
}
"""Each function's parameters are named after its parent tables, after settings, and `mapper`."""
