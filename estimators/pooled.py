"""`pooled`: our own forecast of the rates that cohorts have still to live through, with intervals.

    result = forecast(surface)                      # one population's period rates; raises UnusableInputError
    result.rates                                    # the period surface, extended until every cohort is complete
    rest = result.remaining(cohorts, last_ages)     # Estimate of each cohort's fertility after its last age seen
    completed, lower_80 = observed + rest.value, observed + rest.lower_80
    acf = result.interval(lambda rates: ...)        # Estimate of ACF, given as a function of an extended surface

The statuses of `UnusableInputError` are the keys of `REFUSALS`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from estimators.extrapolation import extended, five_year, frozen
from estimators.surface import Floats, Surface, UnusableInputError

MINIMUM_YEARS = 5
REFUSALS = {
    "too_few_years": f"the series does not end in {MINIMUM_YEARS} years without a gap",
    "no_births": "the last years have too few births to forecast from",
}


class Estimate(NamedTuple):
    """Values with their 80% and 95% intervals, all of one shape. The fields are named as the tables' columns."""

    value: Floats
    lower_80: Floats
    upper_80: Floats
    lower_95: Floats
    upper_95: Floats


@dataclass(frozen=True, eq=False)
class Forecast:
    rates: Surface
    """The given rates as they were (missing cells too), then `ages.size - 1` forecast years without NaN."""
    origin: int
    """The last year seen."""
    factors: Floats
    """For each bound of `Estimate` and each age reached at the origin: that cohort's bound over its forecast."""

    def _scenarios(self) -> list[Surface]:
        ages, years = self.rates.ages, self.rates.years
        reached = np.clip(np.arange(ages.size)[:, None] - (years - self.origin), 0, ages.size - 1)
        scaled = np.where(years > self.origin, self.factors[:, reached], 1.0) * self.rates.rates
        return [self.rates, *(self.rates.with_rates(rates) for rates in scaled)]

    def remaining(self, cohorts: ArrayLike, last_ages: ArrayLike) -> Estimate:
        """Each cohort's fertility at the ages above its last age seen, summed along the diagonal.

        On period rates that age is `origin - cohort`; on HFD's cohort rates it is usually one less. The result is 0
        where no age is left, and NaN where the diagonal has a missing cell at those ages or leaves `rates`.
        """
        born, last = np.broadcast_arrays(np.asarray(cohorts, dtype=np.int64), np.asarray(last_ages))
        ages = self.rates.ages
        column = born[..., None] + ages - self.rates.years[0]
        inside = (column >= 0) & (column < self.rates.years.size)
        cells = np.stack([each.rates for each in self._scenarios()])[:, np.arange(ages.size), column * inside]
        return Estimate(*np.where(ages > last[..., None], np.where(inside, cells, np.nan), 0.0).sum(axis=-1))

    def interval(self, statistic: Callable[[Surface], Floats]) -> Estimate:
        """A statistic that rises with every cohort's completed fertility, such as ACF, with its intervals.

        `statistic` takes a surface like `rates`. Neighbouring cohorts err together, so each bound is the statistic
        with all cohorts at that bound at once. Years up to `origin` are never changed.
        """
        return Estimate(*(statistic(scenario) for scenario in self._scenarios()))


def forecast(surface: Surface) -> Forecast:
    """Forecast every age for as many years as the youngest cohort needs."""
    horizon = surface.ages.size - 1
    recent = surface.rates[:, -MINIMUM_YEARS:]
    if recent.shape[1] < MINIMUM_YEARS or np.isnan(recent).any():
        raise UnusableInputError("too_few_years", REFUSALS["too_few_years"])
    if not recent.any():
        raise UnusableInputError("no_births", REFUSALS["no_births"])
    blend = 0.7 * five_year(surface, horizon, fitted_slope=True).rates + 0.3 * frozen(surface, horizon).rates
    factors = np.exp(np.outer([-1.28, 1.28, -1.96, 1.96], np.full(surface.ages.size, 0.12)))
    return Forecast(extended(surface, blend[:, surface.years.size :]), int(surface.years[-1]), factors)
