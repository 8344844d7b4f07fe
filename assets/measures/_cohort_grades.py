"""When a cohort's total, or a year's ACF, is doubtful, and when it is firm."""

import numpy as np

from estimators.surface import Bools, Floats, Surface

MOST_FORECAST = 2 / 3
"""The share of a total above which it is mostly assumption."""
FIRM_WITHIN = 0.04
"""A value is firm if the headline's 95% interval lies this close to it."""
FIRM_IMPUTED = 0.05
"""The share of a firm ACF that may be filled in."""
MOST_FLAGGED = 0.1
"""The share of a year's births that may be to cohorts with a doubtful rest before its ACF is doubtful too."""

_TAIL_FROM = 45
_LEAST_TAIL, _MOST_TAIL, _TAIL_FACTOR = 0.015, 0.03, 3


def mostly_forecast(observed: Floats, total: Floats) -> Bools:
    return total - observed > MOST_FORECAST * total


def heavy_tail(curve: Floats, unseen: Bools, cohorts: Surface) -> Bools:
    """By cohort: whether a curve adds over 0.03 after age 44, or over 0.015 and thrice the rates last seen there."""
    late = cohorts.ages >= _TAIL_FROM
    rates, added = cohorts.rates[late], np.where(unseen, curve, 0.0)[late].sum(axis=0)
    newest = rates.shape[1] - 1 - np.isfinite(rates)[:, ::-1].argmax(axis=1)
    usual = np.nansum(rates[np.arange(len(rates)), newest])
    return added > np.clip(_TAIL_FACTOR * usual, _LEAST_TAIL, _MOST_TAIL)


def settled(value: Floats, lower_95: Floats, upper_95: Floats) -> Bools:
    return np.maximum(value - lower_95, upper_95 - value) <= FIRM_WITHIN
