"""`tempered`: the headline forecast of the rates that cohorts have still to live through, with intervals."""

from dataclasses import dataclass

import numpy as np

from estimators import pooled
from estimators.extrapolation import extended, five_year, frozen
from estimators.pooled.model import Parameters
from estimators.surface import Surface


@dataclass(frozen=True, eq=False)
class Forecast(pooled.Forecast):
    """`factors` are by bound, age and year: along a cohort, the rates times them sum to its bound at every age."""

    familiar: bool
    """Whether the last years lie within what the method was learned on."""

    def _scenarios(self) -> list[Surface]:
        return [self.rates, *(self.rates.with_rates(rates) for rates in self.factors * self.rates.rates)]


def forecast(surface: Surface, parameters: Parameters | None = None) -> Forecast:
    """Forecast every age for as many years as the youngest cohort needs."""
    learned, years = pooled.forecast(surface, parameters), surface.ages.size - 1
    lower = frozen(surface, years).rates
    if surface.years.size > 4 and np.isfinite(surface.rates[:, -5:]).all():
        lower = np.minimum(lower, five_year(surface, years).rates)
    lower = np.where(np.isnan(lower), learned.rates.rates, lower)
    rates = extended(surface, (0.7 * learned.rates.rates + 0.3 * lower)[:, -years:])
    factors = np.where(rates.years > learned.origin, np.array([0.85, 1.15, 0.75, 1.3])[:, None, None], 1.0)
    return Forecast(rates, learned.origin, factors, bool(np.nansum(surface.rates[:, -1]) < 3.5))
