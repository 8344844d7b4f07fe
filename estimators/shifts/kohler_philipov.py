"""The TFR adjusted for a changing mean and variance of the schedule (Kohler and Philipov 2001)."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from estimators.shifts._local_quadratic import local_quadratic
from estimators.shifts.period import MAX_R_PRIME, ByOrder, adjusted_tfr
from estimators.stretches import stretches, year_status
from estimators.surface import Floats, Labels, Surface

MIN_YEARS = 5
BANDWIDTH = 2.0
"""In years: the reach of the local parabolas that smooth the moments."""
MAX_ROUNDS = 40
TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class VarianceShifts:
    """By year: γ, the rise of the adjusted mean age; δ, the growth rate of the standard deviation."""

    gamma: Floats
    delta: Floats
    status: Labels


@lru_cache(maxsize=32)
def _smoothers(n_years: int) -> tuple[Floats, Floats]:
    """The matrices that give a yearly series smoothed, and the centred difference of that."""
    smooth = local_quadratic(np.arange(n_years), np.arange(n_years), BANDWIDTH)[0]
    return smooth, np.gradient(smooth, axis=0)


def _solve(stretch: Surface) -> tuple[Floats, Floats]:
    """γ and δ in each year of one stretch; γ is NaN where the rounds do not settle."""
    mean = stretch.mean_age()
    deviation, share = stretch.midpoints[:, None] - mean, stretch.rates / stretch.total()
    squares = deviation**2 * share
    smooth, smooth_slope = _smoothers(stretch.years.size)
    # The variance within a single year of age keeps the logarithm finite when all births fall at one age.
    log_variance = smooth @ np.log(np.maximum(squares.sum(axis=0), 1 / 12))
    variance, third_moment = np.exp(log_variance), smooth @ (squares * deviation).sum(axis=0)
    delta = np.gradient(log_variance) / 2
    # Bounds keep a year that has no solution from carrying its neighbours off; it ends on a bound, and so as NaN.
    limit = np.sqrt(variance)
    gamma, s2 = smooth_slope @ mean, variance
    for _ in range(MAX_ROUNDS):
        k = delta / (1 - np.minimum(gamma, MAX_R_PRIME))
        s2 = variance + np.minimum((k * s2) ** 2, variance) + k * third_moment
        correction = np.minimum(np.maximum(k * s2, -limit), limit)
        step = (smooth_slope @ (mean + correction) - gamma) / 2
        gamma = gamma + step
        if np.abs(step).max() < TOLERANCE / 10:
            break
    settled = (np.abs(step) < TOLERANCE) & (np.abs(correction) < limit) & (gamma < MAX_R_PRIME) & (s2 > 0)
    beside_unsettled = np.convolve(~settled, np.ones(5), "same") > 0
    return np.where(beside_unsettled, np.nan, gamma), delta


def variance_shifts(surface: Surface, break_years: Collection[int] = ()) -> VarianceShifts:
    """γ and δ from the smoothed mean m, variance V and third central moment K of each year's schedule.

    δ = ln(V(t + 1)/V(t − 1))/4. From γ = R′ and s² = V, repeat with k = δ/(1 − γ): s² ← V + (k s²)² + k K;
    ā ← m + k s²; γ moves halfway to the centred difference of the smoothed ā.
    """
    gamma, delta = np.full((2, surface.years.size), np.nan)
    status = year_status(surface).astype(object)
    for part in stretches(surface, break_years):
        columns = part.years - surface.years[0]
        if columns.size < MIN_YEARS:
            status[columns] = "too_few_years"
            continue
        inner = columns[1:-1]
        gamma[inner], delta[inner] = (values[1:-1] for values in _solve(part))
        status[inner[np.isnan(gamma[inner])]] = "not_converged"
        status[columns[[0, -1]]] = "no_neighbour"
    return VarianceShifts(gamma, delta, status.astype(str))


def kohler_philipov_tfr(surfaces: ByOrder, break_years: Collection[int] = ()) -> Floats:
    """Σ TFR/(1 − γ) over birth orders, by year; NaN where there is no estimate or an implausible one."""
    return adjusted_tfr(surfaces, lambda order: variance_shifts(order, break_years).gamma)
