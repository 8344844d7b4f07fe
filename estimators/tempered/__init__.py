"""`tempered`: the headline forecast. It is `pooled`, with a weaker recovery and with intervals at every age.

    result = forecast(surface)                      # one population's period rates; raises UnusableInputError
    result.rates                                    # the period surface, extended until every cohort is complete
    rest = result.remaining(cohorts, last_ages)     # Estimate of each cohort's fertility after its last age seen

It needs the same data as `pooled`. The equations are in `model`, and `fit` learns their parameters.
"""

from dataclasses import dataclass

import numpy as np

from estimators import pooled
from estimators.cohorts._extrapolation import extended
from estimators.pooled.smoothing import AGES
from estimators.surface import Floats, Surface
from estimators.tempered.model import Parameters, Situation, bound_rates, situation, temper
from estimators.tempered.parameters import learned_to, shipped

__all__ = ["Forecast", "forecast", "learned_to"]


@dataclass(frozen=True, eq=False)
class Forecast(pooled.Forecast):
    """Here `factors` are by bound, age and year: along a cohort, the rates times them sum to its bound at every age."""

    familiar: bool
    """Whether the last years lie within what the method is known to hold for."""

    def _scenarios(self) -> list[Surface]:
        return [self.rates, *(self.rates.with_rates(rates) for rates in self.factors * self.rates.rates)]


def _factors(surface: Surface, future: Floats, now: Situation, spread: Floats) -> Floats:
    """By bound, age and forecast year: the bound's rate over the forecast's. It is 1 outside ages 16-49."""
    rows = AGES[:, None] + np.arange(1, future.shape[1] + 1) - surface.ages[0]
    years = np.broadcast_to(np.arange(future.shape[1]), rows.shape)
    inside = rows <= AGES[-1] - surface.ages[0]
    cells = rows[inside], years[inside]
    by_cohort = np.zeros(rows.shape)
    by_cohort[inside] = future[cells]
    bounds = bound_rates(by_cohort[None], AGES, now, pooled.between_knots(spread))[:, 0]
    factors = np.ones((len(bounds), *future.shape))
    factors[:, *cells] = bounds[:, inside] / future[cells]
    # The cohorts not yet 15 take, at each age, the factor of the cohort that is.
    younger = surface.ages[:, None] - np.arange(1, future.shape[1] + 1) < AGES[0]
    eldest = np.clip(surface.ages - AGES[0] - 1, 0, future.shape[1] - 1)
    return np.where(younger, factors[:, np.arange(surface.ages.size), eldest, None], factors)


def forecast(surface: Surface, parameters: Parameters | None = None) -> Forecast:
    """Forecast every age for as many years as the youngest cohort needs, by default with the shipped parameters."""
    coefficients, records, spread = shipped() if parameters is None else parameters
    known = pooled.latest_history(surface)
    now, future, main = situation(known), pooled.future_rates(surface, known, coefficients), AGES - surface.ages[0]
    future[main] = np.maximum(temper(future[None, main], AGES[:, None], now, records)[0], pooled.LEAST_RATE)
    factors = np.pad(
        _factors(surface, future, now, spread), ((0, 0), (0, 0), (surface.years.size, 0)), constant_values=1
    )
    return Forecast(extended(surface, future), int(surface.years[-1]), factors, bool(now.familiar[0]))
