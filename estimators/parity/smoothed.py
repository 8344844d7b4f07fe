"""A TFR* that is steadier than Bongaarts and Feeney's own and reaches the last year: TFR/(1 − R′), with R′ smoothed."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from estimators.stretches import runs
from estimators.surface import Bools, Floats, Ints

BANDWIDTH = 1.5
"""The standard deviation, in years, of the weights of the line that is fitted to the mean ages around each year."""
MIN_YEARS = 3
EDGE_YEARS = 3
"""The years at either end of a stretch in which the line is lopsided enough for further years to move it."""
_REACH = 6
"""Years further away than this have no weight to speak of."""
_USUAL_REVISION = np.array([0.04, 0.022, 0.01])
"""The root mean square by which R′ of the last year, and of the two before it, is revised in the HFD."""
_USUAL_WEIGHT, _RECORD_YEARS = 6, 20
_Z_80 = 1.3


@lru_cache(maxsize=256)
def _slope_weights(size: int) -> Floats:
    """W such that `W @ y` is the slope, at each of `size` consecutive years, of the local line through y."""
    distance = np.arange(size) - np.arange(size)[:, None]
    weights = np.exp(-((distance / BANDWIDTH) ** 2) / 2)
    centred = distance - np.average(distance, axis=1, weights=weights, keepdims=True)
    return weights * centred / (weights * centred**2).sum(axis=1, keepdims=True)


@dataclass(frozen=True, eq=False)
class Pace:
    """By year; NaN in a stretch of fewer than three years."""

    r_prime: Floats
    one_sided: Bools
    """Whether the year is one of the first or last three of its stretch."""
    margin: Floats
    """In the series' last three years, how far later years will move R′ at most, four times in five; NaN elsewhere."""


def _margins(mean_age: Floats) -> Floats:
    """For the last years of a stretch, oldest first: from the revisions that its own last 20 years have had."""
    size, squares, count = 2 * _REACH + 1, np.zeros(EDGE_YEARS), 0
    if mean_age.size >= size:
        windows = sliding_window_view(mean_age, size)[-_RECORD_YEARS:]
        final, count = windows @ _slope_weights(size)[_REACH], len(windows)
        for lag in range(EDGE_YEARS):
            known = _REACH + 1 + lag
            squares[lag] = ((windows[:, :known] @ _slope_weights(known)[_REACH] - final) ** 2).sum()
    return _Z_80 * np.sqrt((squares + _USUAL_WEIGHT * _USUAL_REVISION**2) / (count + _USUAL_WEIGHT))[::-1]


def smoothed_pace(mean_age: Floats, years: Ints, break_years: Iterable[int] = ()) -> Pace:
    """R′ as the slope of a local line through the mean ages, each stretch between gaps and breaks alone."""
    slope, margin = np.full((2, years.size), np.nan)
    one_sided, spans = np.ones(years.size, dtype=bool), runs(np.isfinite(mean_age), years, break_years)
    for span in spans:
        if (size := span.stop - span.start) >= MIN_YEARS:
            slope[span] = _slope_weights(size) @ mean_age[span]
            one_sided[span][EDGE_YEARS:-EDGE_YEARS] = False
            if span is spans[-1]:
                margin[span][-EDGE_YEARS:] = _margins(mean_age[span])
    return Pace(slope, one_sided, margin)
