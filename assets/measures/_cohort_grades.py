"""When a cohort's total is doubtful, and when a value is firm."""

import numpy as np

from estimators.surface import Bools, Floats, Surface

_MOST_FORECAST = 2 / 3
_MATERIAL = 0.01
_FIRM_WITHIN, _FAR_OUTSIDE = 0.04, 0.05
_TAIL_FROM = 45
_LEAST_TAIL, _MOST_TAIL, _TAIL_FACTOR = 0.015, 0.03, 3


def mostly_forecast(rest: Floats, total: Floats) -> Bools:
    return rest > _MOST_FORECAST * total


def adds_births(rest: Floats) -> Bools:
    """Whether a forecast adds enough for doubts about it to count."""
    return rest > _MATERIAL


def heavy_tail(curve: Floats, unseen: Bools, cohorts: Surface) -> Bools:
    """By cohort: whether a curve adds over 0.03 after age 44, or over 0.015 and thrice the rates last seen there."""
    late = cohorts.ages >= _TAIL_FROM
    rates, added = cohorts.rates[late], np.where(unseen, curve, 0.0)[late].sum(axis=0)
    newest = rates.shape[1] - 1 - np.isfinite(rates)[:, ::-1].argmax(axis=1)
    usual = np.nansum(rates[np.arange(len(rates)), newest])
    return added > np.clip(_TAIL_FACTOR * usual, _LEAST_TAIL, _MOST_TAIL)


def far_outside(value: Floats, lower_95: Floats, upper_95: Floats) -> Bools:
    return np.maximum(lower_95 - value, value - upper_95) > _FAR_OUTSIDE


def is_precise(value: Floats, lower_95: Floats, upper_95: Floats) -> Bools:
    """Whether the whole of the headline's interval lies so close that later data will hardly move the value."""
    return np.maximum(value - lower_95, upper_95 - value) <= _FIRM_WITHIN
