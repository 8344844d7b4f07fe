"""Period shifts R′(t) and the Bongaarts-Feeney TFR* (Goldstein and Cassidy 2014, Eq. 1 and 5)."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from estimators.stretches import runs
from estimators.surface import Floats, Ints, Surface


def centred_difference(values: Floats, years: Ints, break_years: Iterable[int] = ()) -> Floats:
    """(x(t + 1) − x(t − 1))/2; NaN unless all three years are known and on one side of every break."""
    slope = np.full(values.shape, np.nan)
    for span in runs(np.isfinite(values), years, break_years):
        slope[span][1:-1] = (values[span][2:] - values[span][:-2]) / 2
    return slope


def r_prime(surface: Surface, break_years: Iterable[int] = ()) -> Floats:
    """R′(t) by year: the centred difference of the mean age at birth, NaN without both neighbours."""
    return centred_difference(surface.mean_age(), surface.years, break_years)


def cumulative_shift(rate: ArrayLike) -> Floats:
    """R(t) from R′, or S(c) from S′, by the trapezoid rule.

    The shift is 0 at the first known rate, NaN where the rate is, and starts from 0 again after each NaN.
    """
    slope = np.asarray(rate, dtype=np.float64)
    shift = np.full(slope.shape, np.nan)
    for span in runs(np.isfinite(slope), np.arange(slope.size)):
        shift[span] = np.cumsum(slope[span]) - (slope[span][0] + slope[span]) / 2
    return shift


def tfr_star(surfaces: Surface | Mapping[int, Surface], break_years: Iterable[int] = ()) -> Floats:
    """TFR*(t) = Σ TFR/(1 − R′) by year, over surfaces by birth order on the same years, or for one surface."""
    orders = [surfaces] if isinstance(surfaces, Surface) else list(surfaces.values())
    slope = np.array([r_prime(order, break_years) for order in orders])
    return (np.array([order.total() for order in orders]) / np.where(slope < 1, 1 - slope, np.nan)).sum(axis=0)
