"""A last year that breaks the trend may not last, as the rise of 2021 did not. The intervals leave room for that."""

from dataclasses import replace

import numpy as np

from estimators import pooled, tempered
from estimators._revisions import QUANTILES
from estimators.cohorts._extrapolation import TREND_YEARS
from estimators.pooled.smoothing import History
from estimators.surface import Floats


def trend_break(history: History) -> Floats:
    """By origin: the last yearly change of the smoothed TFR's logarithm, less the mean of the four before it."""
    changes = -np.diff(np.log(history.rates[:, :, : TREND_YEARS + 1].sum(axis=1) + 1e-6))
    return changes[:, 0] - changes[:, 1:].mean(axis=1)


def allow_for_reversal(forecast: tempered.Forecast) -> tempered.Forecast:
    """The same forecast, with the bounds on the side of the earlier trend widened by what the break has added to it.

    A break b moves the level by b, and the five-year slope by b/5. That much is added as one more standard error.
    """
    size = float(trend_break(pooled.latest_history(forecast.rates.between(last=forecast.origin)))[0])
    future = forecast.rates.between(first=forecast.origin + 1)
    rates, index = future.rates, future.cohort_index

    def along_cohorts(cells: Floats) -> Floats:
        return np.nancumsum(future.with_rates(cells).by_cohort().rates, axis=0)

    added = along_cohorts(rates * abs(size) * (1 + np.minimum((future.years - forecast.origin) / TREND_YEARS, 1)))
    factors, inner = forecast.factors.copy(), 0.0
    for bound, quantile in zip(factors[..., -future.years.size :], QUANTILES.values(), strict=True):
        if quantile * size < 0:
            width = np.hypot(along_cohorts(np.abs(bound - 1) * rates), quantile * added)
            steps = np.take_along_axis(np.diff(width, axis=0, prepend=0), index, axis=1)
            inner = np.maximum(steps / np.where(rates > 0, rates, 1), inner)  # The outer bound holds the inner one.
            bound[:] = np.maximum(1 + np.sign(quantile) * inner, 0)
    return replace(forecast, factors=factors)
