"""Period shifts R′(t) and the Bongaarts-Feeney TFR* (Goldstein and Cassidy 2014, Eq. 1 and 5)."""

from collections.abc import Callable, Collection, Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from estimators.reliability import PLAUSIBLE_STAR, USUAL, within
from estimators.stretches import runs
from estimators.surface import Floats, Ints, Labels, Surface

MAX_R_PRIME = 0.8
"""From here on 1/(1 − R′) would multiply births by five or more, on its way to the pole at R′ = 1."""
MINOR_ORDER = 0.02
"""An order with at most this share of a year's births is counted as it stands if it has no usable R′."""

ByOrder = Surface | Mapping[int, Surface]
"""A surface for each birth order, all on the same years; or one surface, for a measure without orders."""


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


def sum_over_orders(tfr: Floats, slope: Floats) -> tuple[Floats, Labels]:
    """Σ TFR/(1 − R′) down the rows (orders) of each column (year), and its status. A wild sum is NaN."""
    total = tfr.sum(axis=0)
    usable = slope < MAX_R_PRIME
    unadjusted = ~usable & (tfr > 0)
    blocking = unadjusted & (tfr > MINOR_ORDER * total)
    adjusted = (tfr / (1 - np.where(usable, slope, 0))).sum(axis=0)
    void = {
        "missing_rates": np.isnan(total),
        "no_births": total == 0,
        "no_neighbour": (blocking & np.isnan(slope)).any(axis=0),
        "implausible": blocking.any(axis=0) | ~within(PLAUSIBLE_STAR, adjusted, total),
    }
    flags = void | {"large_adjustment": ~within(USUAL, adjusted, total), "order_unadjusted": unadjusted.any(axis=0)}
    status = np.select(list(flags.values()), list(flags), "ok")
    return np.where(np.any(list(void.values()), axis=0), np.nan, adjusted), status


def adjusted_tfr(surfaces: ByOrder, slope_of: Callable[[Surface], Floats]) -> Floats:
    """`sum_over_orders` by year, with each order's rate of postponement from `slope_of`."""
    orders = [surfaces] if isinstance(surfaces, Surface) else list(surfaces.values())
    if not orders or any(not np.array_equal(order.years, orders[0].years) for order in orders):
        raise ValueError("give at least one birth order, and the same years for all")
    tfr, slope = np.array([order.total() for order in orders]), np.array([slope_of(order) for order in orders])
    return sum_over_orders(tfr, slope)[0]


def tfr_star(surfaces: ByOrder, break_years: Collection[int] = ()) -> Floats:
    """TFR*(t) = Σ TFR/(1 − R′) by year; NaN in a year that lacks a neighbour or would be implausible."""
    return adjusted_tfr(surfaces, lambda order: r_prime(order, break_years))
