"""Forecast the TFR again from what was known at each past year."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from estimators._period_forecast.fit import Examples, examples, learn
from estimators._period_forecast.model import HORIZONS, Parameters, predict
from estimators.backtests._completions import without_bounds
from estimators.pooled import Estimate
from estimators.pooled._training import refit_at_origins
from estimators.surface import Surface


class PeriodTrial(NamedTuple):
    population: str
    surface: Surface
    learned: Mapping[str, Mapping[int, Parameters | None]]
    """By method and origin."""


def period_trials(surfaces: Mapping[str, Surface], first_origin: int) -> Iterator[PeriodTrial]:
    origins = {name: each.years[each.years >= first_origin].tolist() for name, each in surfaces.items()}
    return map(PeriodTrial, surfaces, surfaces.values(), refit_at_origins("trend", surfaces, origins, examples, learn))


def forecast_periods(trial: PeriodTrial) -> tuple[Examples, dict[str, Estimate]]:
    """The trial's origins, and each method's TFR by origin and horizon; NaN where nothing had been learned."""
    tested = examples([trial.surface])
    tested = tested.rows(np.isin(tested.origin, list(trial.learned["trend"])))
    last_tfr = trial.surface.total()[tested.origin - trial.surface.years[0]]
    forecasts = {"frozen": without_bounds(np.repeat(last_tfr[:, None], HORIZONS.size, axis=1))}
    for method, learned in trial.learned.items():
        fields = np.full((len(Estimate._fields), *tested.outcomes.shape), np.nan)
        if by_origin := [each for origin in tested.origin if (each := learned[origin])]:
            usable = np.array([learned[origin] is not None for origin in tested.origin])
            parameters = Parameters(*map(np.array, zip(*by_origin, strict=True)))
            fields[:, usable] = predict(tested.terms.rows(usable), parameters)
        forecasts[method] = Estimate(*fields)
    return tested, forecasts
