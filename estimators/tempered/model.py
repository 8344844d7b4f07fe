"""The equations of `tempered`. With p the rate that `pooled` forecasts for age a, h years ahead,

    trend = level(a) + min(h, 5) · slope(a); at least level/5, and from age 38 at most max(level(a), record(a))
    f = min(p, trend) + room · tanh(w · max(p − trend, 0) / room),    room = max(record(a) − trend, 0)

The recovery weight w falls from 1 to 0.2 as the mean age at birth rises from 27 to 31, and record(a) is the highest
rate at that age in the last 30 years of the populations learned from. A cohort's births C in the next h years have
the bounds

    (C^¼ ± q·σ/4)⁴,    σ² = (spread(x, h) · m)² + sampling variance + the variance of single years' shocks

where the spread is learned from past errors at last age x, and its multiplier m from the population's own history.
"""

from typing import NamedTuple

import numpy as np

from estimators._revisions import QUANTILES
from estimators.cohorts._extrapolation import TREND_YEARS
from estimators.pooled.fit import FINISHED_AGE
from estimators.pooled.model import HORIZONS, KNOTS, conditions, slope
from estimators.pooled.smoothing import AGES, RECENT_YEARS, History
from estimators.surface import Bools, Floats, Ints

_FAMILIAR_TFR, _FAMILIAR_MEAN_AGE = (1.0, 3.0), (23, 34)
"""About the range of the populations learned from since 1970. The highest TFR is that of the last ten years."""

_RECOVERY_AGES, _LEAST_RECOVERY = (27, 31), 0.2
_CAPPED_FROM = 38
_LONG_RANGE, _LONG_RANGE_YEARS = 0.3, (10, 15)
"""Hardly a forecast for a late population has been followed for over ten years, so its spread grows by up to this."""
_POWER = 0.25
"""Errors in this power of the births are about as large for many births as for few."""
_QUANTILES = np.array(list(QUANTILES.values()))
_SHOCK = 0.03
"""A year's rates may jump by about this share, as in 2021 and 2022. The spread is learned mostly from calmer years."""
_BY_VOLATILITY, _BY_TFR, _BY_LATENESS, _LATE_AGES = 0.3, 1.0, 0.45, (30, 33)


class Parameters(NamedTuple):
    """All that is learned across populations."""

    coefficients: Floats
    """Those of `pooled`."""
    records: Floats
    """By age in `AGES`."""
    spread: Floats
    """By last age in `KNOTS` and horizon in `HORIZONS`; NaN where too few forecasts had been judged."""


class Situation(NamedTuple):
    """What the equations take from a population's history, with a row for each origin."""

    level: Floats
    """By age in `AGES`, like the next."""
    slope: Floats
    hope: Floats
    """The released name of `recovery_weight`."""
    unrest: Floats
    """The released name of `spread_multiplier`."""
    noise: Floats
    familiar: Bools
    """Whether the TFR and the mean age lie in the range of the populations learned from."""

    @property
    def recovery_weight(self) -> Floats:
        """The share that is kept of what `pooled` adds above the trend."""
        return self.hope

    @property
    def spread_multiplier(self) -> Floats:
        """How much larger than usual the errors are expected to be."""
        return self.unrest

    def rows(self, keep: Bools | Ints) -> "Situation":
        return Situation._make(term[keep] for term in self)


def situation(history: History) -> Situation:
    """Forecasts err more after volatile years, at a high TFR, and where births come later than they have before."""
    level, tfr = history.rates[:, :, 0], history.rates.sum(axis=1)
    mean_age = level @ (AGES + 0.5) / tfr[:, 0]
    volatility, log_tfr, _ = conditions(history).T
    lateness = np.interp(mean_age, _LATE_AGES, (0, 1))
    return Situation(
        level=level,
        slope=slope(history.rates, TREND_YEARS),
        hope=np.interp(mean_age, _RECOVERY_AGES, (1, _LEAST_RECOVERY)),
        unrest=np.exp(_BY_VOLATILITY * volatility + _BY_TFR * log_tfr + _BY_LATENESS * lateness),
        noise=history.noise,
        familiar=(tfr[:, 0] >= _FAMILIAR_TFR[0])
        & (tfr[:, :RECENT_YEARS].max(axis=1) <= _FAMILIAR_TFR[1])
        & (mean_age == mean_age.clip(*_FAMILIAR_MEAN_AGE)),
    )


def temper(pooled: Floats, ages: Ints, now: Situation, records: Floats) -> Floats:
    """`pooled` is by origin, row and years ahead, and `ages` gives the age of each row and year among `AGES`."""
    at, steps = ages - AGES[0], np.arange(1, pooled.shape[-1] + 1)
    level = now.level[:, at]
    trend = np.maximum(level + np.minimum(steps, TREND_YEARS) * now.slope[:, at], level / 5)
    trend = np.minimum(trend, np.where(ages >= _CAPPED_FROM, np.maximum(records[..., at], level), np.inf))
    room = np.maximum(records[..., at] - trend, 1e-12)
    recovery = now.recovery_weight[:, None, None] * np.maximum(pooled - trend, 0)
    return np.minimum(pooled, trend) + room * np.tanh(recovery / room)


def at_knots(pooled: Floats, now: Situation, records: Floats) -> Floats:
    """The rates of the cohorts aged `KNOTS` by origin, last age and horizon; 0 past age 49."""
    return temper(pooled, np.minimum(KNOTS[:, None] + HORIZONS, AGES[-1]), now, records)


def _scaled(births: Floats) -> Floats:
    return births**_POWER / _POWER


def _sampling_variance(births: Floats, now: Situation) -> Floats:
    """That of the births to come, and 0.8 as much for the past births that the forecast rests on."""
    noise = now.noise[:, None, None]
    return 1.8 * noise * (births + noise) ** (2 * _POWER - 1)


def misses(rates: Floats, outcomes: Floats, now: Situation) -> Floats:
    """By origin, last age and horizon: the absolute error less its sampling noise, in the unit of the spread."""
    births = rates.cumsum(axis=-1)
    squares = (_scaled(outcomes.cumsum(axis=-1)) - _scaled(births)) ** 2 - _sampling_variance(births, now)
    return np.sqrt(np.maximum(squares, 0) * np.pi / 2) / now.spread_multiplier[:, None, None]


def longest_horizon(last_ages: Ints) -> Ints:
    """The spread grows no further once the cohort has all but finished."""
    return np.clip(FINISHED_AGE - last_ages, np.clip(AGES[-1] - last_ages, 1, TREND_YEARS), FINISHED_AGE - KNOTS[0])


def bound_rates(rates: Floats, last_ages: Ints, now: Situation, spread: Floats) -> Floats:
    """For each bound, rates like `rates` (by origin, last age and horizon) that sum to it at every horizon."""
    steps = np.minimum(np.arange(1, rates.shape[-1] + 1), longest_horizon(last_ages)[:, None])
    spread = spread[..., np.arange(last_ages.size)[:, None], steps - 1]
    births = rates.cumsum(axis=-1)
    long_range = np.multiply.outer(1 - now.recovery_weight, np.interp(steps, _LONG_RANGE_YEARS, (0, _LONG_RANGE)))
    shocks = _SHOCK**2 * (rates**2).cumsum(axis=-1) * np.maximum(births, 1e-12) ** (2 * _POWER - 2)
    noise = _sampling_variance(births, now) + shocks
    sigma = np.sqrt((spread * now.spread_multiplier[:, None, None] * (1 + long_range)) ** 2 + noise)
    ends = np.maximum(_POWER * (_scaled(births) + np.multiply.outer(_QUANTILES, sigma)), 0) ** (1 / _POWER)
    widths = np.diff(np.maximum.accumulate(np.abs(ends - births), axis=-1), prepend=0)
    # An interval never narrows with age, the outer one holds the inner one, and a lower path cannot go below 0.
    widths[2:] = np.maximum(widths[2:], widths[:2])
    return np.maximum(rates + np.sign(_QUANTILES)[:, None, None, None] * widths, 0)
