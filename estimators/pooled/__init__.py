"""`pooled`: a forecast, learned across populations, of the rates that cohorts have still to live through.

    result = forecast(surface)                      # one population's period rates; raises UnusableInputError
    result.rates                                    # the period surface, extended until every cohort is complete
    rest = result.remaining(cohorts, last_ages)     # Estimate of each cohort's fertility after its last age seen
    completed, lower_80 = observed + rest.value, observed + rest.lower_80
    acf = result.interval(lambda rates: ...)        # Estimate of ACF, given as a function of an extended surface

It needs the last year and four more of the last ten (status `too_few_years`), births in the last (`no_births`),
and rates no rougher than those of four women per age (`too_noisy`).
The equations are in `model`, and `fit` learns their parameters.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from estimators.cohorts._extrapolation import TREND_YEARS, extended
from estimators.pooled.model import HORIZONS, KNOTS, Parameters, bounds, design, deviation, predict
from estimators.pooled.parameters import shipped
from estimators.pooled.smoothing import AGES, MINIMUM_YEARS, MOST_NOISE, RECENT_YEARS, History, at_main_ages, history
from estimators.surface import Floats, Surface, UnusableInputError

LEAST_RATE = 1e-6
"""Keeps a forecast above 0, so that its upper bounds can be multiples of it."""
_WEIGHTS = np.column_stack([np.interp(AGES, KNOTS, unit) for unit in np.eye(KNOTS.size)])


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


def between_knots(by_knot: Floats) -> Floats:
    """Values by last age in `KNOTS` and horizon, for each of `AGES`: on the line between the neighbouring knots."""
    # A knot's longest horizon, which reaches age 49, stands in for the longer ones that younger cohorts need.
    longest = np.minimum(HORIZONS, AGES[-1] - KNOTS[:, None]) - 1
    return np.tensordot(_WEIGHTS, by_knot[np.arange(KNOTS.size)[:, None], longest], axes=1)


def _spread_by_last_age(spread: Floats) -> Floats:
    """Below the first knot the spread goes on growing at the pace that it has between the first two."""
    log_spread = np.log(spread)
    growth = np.maximum(KNOTS[0] - AGES, 0) / (KNOTS[1] - KNOTS[0]) * max(log_spread[0] - log_spread[1], 0)
    return np.exp(_WEIGHTS @ log_spread + growth)


def _recent_mean(surface: Surface) -> Floats:
    """Each age's mean over those of the last five years that have it; 0 if none has."""
    recent = surface.rates[:, -5:]
    return np.nansum(recent, axis=1) / np.maximum(np.isfinite(recent).sum(axis=1), 1)


def latest_history(surface: Surface) -> History:
    """The smoothed years up to the last one; raises UnusableInputError if they do not allow a forecast."""
    origin = int(surface.years[-1])
    if not at_main_ages(surface)[:, -1].any():
        raise UnusableInputError("no_births", f"{origin}, the last year, has no births to forecast from")
    known = history(surface, surface.years[-1:])
    if not known.origins.size:
        raise UnusableInputError(
            "too_few_years",
            f"the pooled forecast needs {MINIMUM_YEARS} of the last {RECENT_YEARS} years, {origin} among them",
        )
    if known.noise[0] > MOST_NOISE:
        raise UnusableInputError(
            "too_noisy", f"the rates are as rough as those of {1 / known.noise[0]:.1f} women per age"
        )
    return known


def future_rates(surface: Surface, known: History, coefficients: Floats) -> Floats:
    """The rates by age for as many years as the youngest cohort needs, with β at `KNOTS`.

    The few births before 15 and after 49 stay at their recent mean. Too few cohorts have been followed from their
    teens to learn from, so an age's rate stays as it is once five years and the cohort now aged 20 have passed.
    """
    ahead = np.column_stack([known.rates[0, :, 0], predict(design(known, AGES), between_knots(coefficients))[0]])
    steps = np.arange(1, surface.ages.size)
    youngest = np.clip(AGES - TREND_YEARS, AGES[0], KNOTS[0])
    reached = np.maximum(AGES[:, None] - steps, youngest[:, None])
    future = np.repeat(_recent_mean(surface)[:, None], steps.size, axis=1)
    future[AGES - surface.ages[0]] = np.maximum(ahead[reached - AGES[0], AGES[:, None] - reached], LEAST_RATE)
    return future


def forecast(surface: Surface, parameters: Parameters | None = None) -> Forecast:
    """Forecast every age for as many years as the youngest cohort needs, by default with the shipped parameters."""
    coefficients, spread, elasticities, quantiles = shipped() if parameters is None else parameters
    known = latest_history(surface)
    future = future_rates(surface, known, coefficients)
    unfinished = AGES[:-1] - surface.ages[0]
    remaining = np.array([np.trace(future, offset=-row - 1) for row in unfinished])
    sigma = deviation(design(known, KNOTS[:1]), _spread_by_last_age(spread), elasticities)[0, :-1]
    factors = np.ones((len(Estimate._fields) - 1, surface.ages.size))
    factors[:, unfinished] = bounds(remaining, sigma, (quantiles @ _WEIGHTS.T)[:, :-1]) / remaining
    factors[:, : unfinished[0]] = factors[:, unfinished[:1]]
    return Forecast(extended(surface, future), int(surface.years[-1]), factors)
