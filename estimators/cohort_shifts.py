"""Cohort shifts S′(c) and the shift-adjusted TFR† (Goldstein and Cassidy 2014, Eq. 4 and 9-12)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from estimators.stretches import MIN_YEARS, require_stretch, stretches
from estimators.surface import Floats, Ints, Labels, Surface

ROUNDS = 5
MIN_COHORT_SUM = 0.01
MIN_DENOMINATOR = 0.15


@dataclass(frozen=True, eq=False)
class CohortShifts:
    """S′ for each of `surface.cohorts`. It is always finite; `status` says where a rule stands in for Eq. 12."""

    cohorts: Ints
    s_prime: Floats
    status: Labels


def normalize(surface: Surface) -> Surface:
    """f̃(a, t) = f(a, t)/m(t), with m(t) the year's highest rate; NaN in a year with a missing rate or no births."""
    peak = surface.rates.max(axis=0)
    return surface.with_rates(surface.rates / np.where(peak > 0, peak, np.nan))


def _equation_12(surface: Surface, rates: Floats, trapezoid: bool) -> tuple[Floats, Floats]:
    n_ages, n_years = rates.shape
    diagonals = np.zeros((n_ages, n_ages + n_years - 1))
    np.put_along_axis(diagonals, surface.cohort_index, rates, axis=1)
    c = np.arange(1, diagonals.shape[1] - 1)
    low, high = np.maximum(n_ages - c, 0), np.minimum(n_ages + n_years - 3 - c, n_ages - 1)
    row = np.arange(n_ages)[:, None]
    weight = ((row >= low) & (row <= high)).astype(float)
    if trapezoid:
        weight -= 0.5 * (row == low) + 0.5 * (row == high)
    x = surface.midpoints
    trio = np.stack([diagonals[:, :-2], diagonals[:, 1:-1], diagonals[:, 2:]]) * weight
    with np.errstate(divide="ignore", invalid="ignore"):
        total = trio.sum(axis=1)
        mu = x @ trio / total
        ends = diagonals[high, c] * (mu[1] - x[high]) + diagonals[low, c] * (x[low] - mu[1])
        denominator = 1 + ends / total[1]
        slope = (mu[2] - mu[0]) / 2 / denominator
    whole = diagonals.sum(axis=0) >= MIN_COHORT_SUM
    slope[~(whole[:-2] & whole[1:-1] & whole[2:])] = np.nan
    return np.pad(slope, 1, constant_values=np.nan), np.pad(denominator, 1, constant_values=np.nan)


def peak_shifts(normalized: Surface) -> CohortShifts:
    """S′ by Eq. 12 from one stretch of normalized rates."""
    require_stretch(normalized)
    slope, denominator = _equation_12(normalized, normalized.rates, trapezoid=True)
    good = (denominator >= MIN_DENOMINATOR) & (np.abs(slope) < 1)
    cohorts = normalized.cohorts
    filled = np.interp(cohorts, cohorts[good], slope[good]) if good.any() else np.zeros(cohorts.size)
    return CohortShifts(cohorts, filled, np.where(good, "ok", "small_denominator"))


def iterated_shifts(surface: Surface) -> CohortShifts:
    """S′ by Eq. 12 from one stretch of rates, divided by TFR† of the round before."""
    require_stretch(surface)
    quantum = np.ones(surface.years.size)
    for _ in range(ROUNDS):
        slope, _ = _equation_12(surface, surface.rates / quantum, trapezoid=False)
        good = np.isfinite(slope)
        shifts = CohortShifts(surface.cohorts, np.where(good, slope, 0), np.where(good, "ok", "set_to_zero"))
        quantum = tfr_dagger(surface, shifts)
    return shifts


def tfr_dagger(surface: Surface, shifts: CohortShifts) -> Floats:
    """TFR†(t) = Σ f(a, t)(1 + S′(t − a)) by year (Eq. 4)."""
    return (surface.rates * (1 + shifts.s_prime[surface.cohort_index])).sum(axis=0)


def peak_tfr_dagger(surface: Surface, break_years: Iterable[int] = ()) -> Floats:
    """TFR† by the paper's method, each stretch alone; NaN in the years that belong to none of three years or more."""
    adjusted = np.full(surface.years.size, np.nan)
    for part in stretches(surface, break_years):
        if part.years.size >= MIN_YEARS:
            adjusted[part.years - surface.years[0]] = tfr_dagger(part, peak_shifts(normalize(part)))
    return adjusted
