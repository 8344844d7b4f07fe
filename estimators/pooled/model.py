"""The equations of `pooled`: a cohort seen to age x will have, at each later age a,

    f(a) = level(a) + 0.8 · min(a − x, 5) · slope(a) + Σ_k β_k(x, a − x) · z_k(x, a)

where level, slope and the predictors z come from the population's smoothed history and β is learned from many.
The bounds of its remaining fertility R = Σ f(a) are (√R ± q(x)·σ)², with

    σ² = (spread(x) · exp(Σ_j γ_j · u_j))² + sampling variance

where the conditions u come from the same history, and q, spread and γ are learned.
"""

from typing import NamedTuple

import numpy as np

from estimators.pooled.smoothing import AGES, LAGS, RECENT_YEARS, History, blur
from estimators.surface import Bools, Floats, Ints

KNOTS = np.arange(20, 50, 5)
"""The last ages seen at which β and the widths are learned; they are interpolated between."""
HORIZONS = np.arange(1, AGES[-1] - KNOTS[0] + 1)
PREDICTORS = ("slope_5", "smooth_slope_3", "shift_3", "shift_10", "shortfall", "quantum")
CONDITIONS = ("volatility", "tfr", "mean_age")
LEVELS = (0.8, 0.95)


class Parameters(NamedTuple):
    """All that is learned across populations."""

    coefficients: Floats
    """β by last age in `KNOTS`, horizon in `HORIZONS` and predictor in `PREDICTORS`."""
    spread: Floats
    """By last age in `KNOTS`; NaN where too few cohorts had finished to learn from."""
    elasticities: Floats
    """γ for each of `CONDITIONS`."""
    quantiles: Floats
    """q by level in `LEVELS` and last age in `KNOTS`."""


class Design(NamedTuple):
    """The terms of the equations, with a row for each origin."""

    level: Floats
    """By last age seen and horizon, like the next two; 0 where the horizon passes age 49."""
    baseline: Floats
    predictors: Floats
    """With a last axis for `PREDICTORS`."""
    conditions: Floats
    """A column for each of `CONDITIONS`."""
    noise: Floats

    def rows(self, keep: Bools | Ints | slice) -> "Design":
        return Design(*(term[keep] for term in self))


def slope(rates: Floats, years: int) -> Floats:
    """The least-squares slope of each age's rate over the last `years` years."""
    time = LAGS[:years].mean() - LAGS[:years]
    return rates[:, :, :years] @ time / (time @ time)


def _shift(level: Floats, change: Floats) -> Floats:
    """The yearly change of each rate if the whole schedule slid along the ages as fast as its mean age has moved."""
    total = level.sum(axis=1, keepdims=True) + 1e-3
    mean_age = (level * AGES).sum(axis=1, keepdims=True) / total
    pace = (change * (AGES - mean_age)).sum(axis=1, keepdims=True) / total
    return -pace * np.gradient(blur(level, 1.0), axis=1)


def _children_so_far(rates: Floats, last_ages: Ints, older_by: int) -> Floats:
    """Fertility up to each last age of the cohort now that old, or of one `older_by` years older."""
    ago = last_ages[:, None] - AGES
    return (rates[:, AGES - AGES[0], np.clip(ago + older_by, 0, LAGS[-1])] * (ago >= 0)).sum(axis=2)


def conditions(history: History) -> Floats:
    """Forecasts err more after volatile years, where fertility is high, and where births come early in life."""
    tfr = history.rates.sum(axis=1) + 0.01
    yearly_change = np.sqrt((np.diff(np.log(tfr[:, :7])) ** 2).mean(axis=1) + 0.01**2)
    # A short series hides some of its volatility.
    volatility = yearly_change * np.sqrt(RECENT_YEARS / history.years_seen)
    mean_age = history.rates[:, :, 0] @ AGES / tfr[:, 0]
    # The limits keep today's low and late fertility, whose cohorts have not finished, from narrowing the intervals.
    return np.column_stack(
        [np.log(volatility / 0.03), np.log(tfr[:, 0].clip(1.7, 4) / 1.8), (mean_age.clip(24, 28.3) - 27) / 5]
    )


def design(history: History, last_ages: Ints) -> Design:
    """The terms for the cohorts that have reached `last_ages` at each origin."""
    rates, level = history.rates, history.rates[:, :, 0]
    slope_3, slope_5 = slope(rates, 3), slope(rates, 5)
    growth = blur(slope_3, 2.0) / (blur(rates[:, :, :3].mean(axis=2), 2.0) + 0.002)
    by_age = np.stack([level, slope_5, growth * level, _shift(level, slope_3), _shift(level, slope(rates, 10))], -1)
    ahead = np.pad(by_age, ((0, 0), (0, HORIZONS.size), (0, 0)))[:, last_ages[:, None] + HORIZONS - AGES[0]]

    so_far = _children_so_far(rates, last_ages, 0)
    shortfall = (_children_so_far(rates, last_ages, 3) - so_far) / (level.sum(axis=1, keepdims=True) + 1e-3)
    at_frozen_rates = so_far + ahead[..., 0].sum(axis=2)
    # Both are held to about the range that they were learned on, so that a record low brings no record rebound.
    usual = np.interp(last_ages, [15, 20, 25], [0, 0.03, 0.12])
    by_cohort = np.stack([shortfall.clip(-usual, usual), np.log(at_frozen_rates.clip(1.7, 2.85) / 1.9)], axis=-1)
    predictors = np.concatenate([ahead[..., 1:], ahead[..., :1] * by_cohort[:, :, None, :]], axis=-1)
    return Design(
        level=ahead[..., 0],
        baseline=ahead[..., 0] + 0.8 * np.minimum(HORIZONS, 5) * ahead[..., 1],
        predictors=np.ascontiguousarray(predictors),
        conditions=conditions(history),
        noise=history.noise,
    )


def predict(terms: Design, coefficients: Floats) -> Floats:
    """The rates by origin, last age and horizon, held between a fifth of their level and five times it.

    The coefficients are one set, or a set for each origin.
    """
    rates = terms.baseline + np.einsum("...k,...k->...", terms.predictors, coefficients)
    return rates.clip(terms.level / 5, terms.level * 5)


def deviation(terms: Design, spread: Floats, elasticities: Floats) -> Floats:
    """σ by origin and last age.

    The root of a Poisson rate has variance noise/4 whatever its mean. That is the noise of the births to come;
    0.8 as much is added for the past births that the forecast rests on.
    """
    systematic = spread * np.exp(terms.conditions @ elasticities)[:, None]
    return np.sqrt(systematic**2 + 1.8 * terms.noise[:, None] / 4)


def bounds(remaining: Floats, sigma: Floats, quantiles: Floats) -> Floats:
    """Rows for the lower and upper bound at each of `LEVELS`; `remaining` and `sigma` are by last age."""
    steps = np.array([sign * quantile * sigma for quantile in quantiles for sign in (-1, 1)])
    return np.maximum(np.sqrt(remaining) + steps, 0) ** 2
