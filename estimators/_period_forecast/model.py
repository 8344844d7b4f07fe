"""The equations of the forecast of the TFR. With F the smoothed TFR and T the last year,

    ln TFR(T + h) = ln F(T) + β₁(h)·d(T) + β₂(h)·min(d(T), 0) + β₃(h)·d(T − 1) + β₄(h)·w·ln(F(T)/1.7)

d is the yearly change of ln F, levelling off at 4%. Falls have lasted longer than rises, hence β₂. The last term pulls
towards 1.7; w is the recovery weight of `tempered`, which is low where births already come late. The bounds are
symmetric in the logarithm, with

    σ² = (spread(h) · volatility^0.3)² + sampling variance + b²

where b is how far the last year broke the trend: one year cannot tell whether such a break will last.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from estimators._revisions import QUANTILES
from estimators.pooled import Estimate
from estimators.pooled.model import conditions
from estimators.pooled.smoothing import AGES, History
from estimators.surface import Bools, Floats, Surface
from estimators.tempered._trend_break import trend_break
from estimators.tempered.model import situation

HORIZONS = np.arange(1, 6)
_LARGEST_CHANGE = 0.04
_USUAL_TFR, _LARGEST_GAP = 1.7, 0.3
"""The pull is no stronger below a TFR of 1.26 or above 2.3, where there is little to learn from."""
_BY_VOLATILITY = 0.3


class Parameters(NamedTuple):
    """All that is learned across populations: one set, or with a first axis a set for each origin."""

    coefficients: Floats
    """β by horizon and predictor."""
    spread: Floats
    """By horizon."""


class Terms(NamedTuple):
    """What the equations take from a population's history, with a row for each origin."""

    level: Floats
    predictors: Floats
    spread_multiplier: Floats
    sampling_variance: Floats
    trend_break: Floats

    def rows(self, keep: Bools) -> "Terms":
        return Terms._make(term[keep] for term in self)


def terms(surface: Surface, known: History, log_offset: ArrayLike = 0.0) -> Terms:
    """`log_offset` is added to the logarithm of the last three TFRs, the latest first."""
    outer_ages = np.nansum(surface.rates[~np.isin(surface.ages, AGES)], axis=0)[known.origins - surface.years[0]]
    log_tfr = np.log(known.rates[:, :, :3].sum(axis=1) + outer_ages[:, None] + 1e-6) + log_offset
    last, before = _LARGEST_CHANGE * np.tanh(-np.diff(log_tfr).T / _LARGEST_CHANGE)
    gap = np.clip(log_tfr[:, 0] - np.log(_USUAL_TFR), -_LARGEST_GAP, _LARGEST_GAP)
    level = np.exp(log_tfr[:, 0])
    return Terms(
        level=level,
        predictors=np.column_stack([last, np.minimum(last, 0), before, situation(known).recovery_weight * gap]),
        spread_multiplier=np.exp(_BY_VOLATILITY * conditions(known)[:, 0]),
        # That of the births to come, and 0.8 as much for the past births that the forecast rests on.
        sampling_variance=1.8 * known.noise / level,
        trend_break=trend_break(known),
    )


def log_change(given: Terms, coefficients: Floats) -> Floats:
    """By origin and horizon."""
    return (coefficients * given.predictors[:, None, :]).sum(axis=-1)


def predict(given: Terms, parameters: Parameters, other_error: ArrayLike = 0.0) -> Estimate:
    """The TFR by origin and horizon. `other_error` is a further standard error of its logarithm."""
    tfr = given.level[:, None] * np.exp(log_change(given, parameters.coefficients))
    own = (given.sampling_variance + given.trend_break**2)[:, None]
    sigma = np.sqrt((parameters.spread * given.spread_multiplier[:, None]) ** 2 + own + np.square(other_error))
    return Estimate(tfr, **{name: tfr * np.exp(quantile * sigma) for name, quantile in QUANTILES.items()})
