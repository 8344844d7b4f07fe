"""A TFR* that is steadier than Bongaarts and Feeney's own and reaches the last year: TFR/(1 − R′), with R′ smoothed."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from estimators.stretches import runs
from estimators.surface import Floats, Ints

BANDWIDTH = 1.5
"""The standard deviation, in years, of the weights of the line that is fitted to the mean ages around each year."""
MIN_YEARS = 3
EDGE_YEARS = 3
"""The years at either end of a stretch in which the line is lopsided enough for further years to move it."""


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
    years_before: Floats
    """How many years of the same stretch come before."""
    years_after: Floats


def smoothed_pace(mean_age: Floats, years: Ints, break_years: Iterable[int] = ()) -> Pace:
    """R′ as the slope of a local line through the mean ages, each stretch between gaps and breaks alone."""
    slope, before, after = np.full((3, years.size), np.nan)
    for span in runs(np.isfinite(mean_age), years, break_years):
        if (size := span.stop - span.start) >= MIN_YEARS:
            slope[span] = _slope_weights(size) @ mean_age[span]
            before[span], after[span] = np.arange(size), np.arange(size)[::-1]
    return Pace(slope, before, after)
